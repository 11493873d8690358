import path from 'node:path';
import { parseArgs } from 'node:util';
import chalk from 'chalk';
import { commandLine, projectOf } from '../disk/project';
import { realPath, stat } from '../disk/read';
import { RunRecord } from '../history/RunRecord';
import { codeOf, messageOf, RemasterError, UsageError } from '../model/errors';
import { visibleLines } from '../text/strings';
import { accept } from './accept';
import { Changer } from './Changer';
import { consolidate } from './consolidate';
import { history, undo } from './history';
import { onlyMatcher } from './only';
import { prune } from './prune';
import { review, reviewSince } from './review';
import { keep, revert, status } from './unreviewed';

interface Command {
  usage: string;
  /** The first line goes into the list of commands. */
  about: string[];
  operands: [least: number, most: number];
  /** Those that it takes beside the common ones. */
  options: (keyof typeof OWN_OPTIONS)[];
  run(changer: Changer, operands: string[], values: { dimension?: string[]; html?: string }): number | Promise<number>;
}

const OWN_OPTIONS = {
  only: '  --only <glob>    Just the paths that match, or that lie in that folder. It can be repeated.',
  force: "  --force          Also act on files that were edited since, and after git's HEAD has moved.",
  html: '  --html <file>    Write the review as one page, in place of walking through it.',
  since: '  --since <ref>    Show what git says has changed since this branch parted from ref. It decides nothing.',
  dimension: undefined,
};

const COMMANDS: Record<string, Command> = {
  review: {
    usage: 'review',
    about: [
      'Walk through the unreviewed changes, edit by edit, the rarest first.',
      'Keep (k) or revert (r) what was remastered; accept (a) or skip (s) what failed strict.',
      'With no terminal, it prints the pages.',
    ],
    operands: [0, 0],
    options: ['only', 'force', 'html', 'since'],
    run: (changer, _, { html }) => review(changer, { html: html === undefined ? html : path.resolve(html) }),
  },
  status: {
    usage: 'status',
    about: [
      'List the files that Jest has rewritten, and that nobody has kept, reverted or committed.',
      'The exit code is 1 if there are any, so it serves as a pre-commit hook.',
    ],
    operands: [0, 0],
    options: ['only'],
    run: status,
  },
  keep: {
    usage: 'keep',
    about: ['Keep the unreviewed files as they are.'],
    operands: [0, 0],
    options: ['only'],
    run: keep,
  },
  revert: {
    usage: 'revert',
    about: ['Give the unreviewed files what they held before.', 'undo takes that back.'],
    operands: [0, 0],
    options: ['only'],
    run: revert,
  },
  accept: {
    usage: 'accept [report.json...]',
    about: [
      'Apply what failed strict, without running tests.',
      'Given JSON reports from shards or other platforms, it applies them together.',
    ],
    operands: [0, Infinity],
    options: ['only', 'force'],
    run: accept,
  },
  history: {
    usage: 'history',
    about: ['List the runs and commands that changed files, newest first.', 'Its numbers are those that undo takes.'],
    operands: [0, 0],
    options: ['only'],
    run: history,
  },
  undo: {
    usage: 'undo [n]',
    about: [
      'Revert the last run or command that changed files, or the last n.',
      'An undo is an entry of the history itself, so a second one brings the changes back.',
    ],
    operands: [0, 1],
    options: ['only', 'force'],
    run(changer, [count]) {
      if (count === undefined || /^[1-9]\d*$/.test(count)) return undo(changer, count ? Number(count) : undefined);
      throw new UsageError(`undo takes the number of an entry in the history, from 1, and not "${count}".`);
    },
  },
  prune: {
    usage: 'prune',
    about: ['Delete the obsolete files of the last run.', 'That run must have been complete.'],
    operands: [0, 0],
    options: ['only', 'force'],
    run: prune,
  },
  consolidate: {
    usage: 'consolidate <dir> --dimension <name>=<value>,<value>...',
    about: [
      'Rewrite overrides as the fewest files for a matrix.',
      "Give one --dimension for each, in the order of the tests' `dimensions`, with all of its values:",
      '  jest-remaster consolidate cases --dimension version=20,22 --dimension platform=linux,win32',
    ],
    operands: [1, 1],
    options: ['dimension'],
    run: (changer, [directory], { dimension = [] }) => consolidate(changer, directory!, dimension),
  },
};

const OPTIONS = {
  'dry-run': { type: 'boolean' },
  project: { type: 'string' },
  dimension: { type: 'string', multiple: true },
  only: { type: 'string', multiple: true },
  force: { type: 'boolean' },
  html: { type: 'string' },
  since: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean' },
} as const;

const COMMON_HELP = [
  '  --dry-run        Say what would change, and write nothing.',
  '  --project <dir>  The Jest project to act on. The default is the one around the current folder.',
  '  -h, --help       Show this help.',
  '',
  'A file that has changed since the run is named and left alone, and the exit code is 1. A usage error gives 2.',
];

/** Returns the exit code. */
export async function main(args: string[]): Promise<number> {
  try {
    return await dispatch(args);
  } catch (error) {
    const isUsage = error instanceof UsageError || String(codeOf(error)).startsWith('ERR_PARSE_ARGS');
    // A code marks the system's errors, such as a full disk. Anything else is a bug, and keeps its stack.
    if (!(error instanceof RemasterError) && codeOf(error) === undefined) throw error;
    console.error(visibleLines(messageOf(error)).replace(/^.*/, (title) => chalk.red(title)));
    if (isUsage) console.error(`See: ${commandLine(undefined, '--help')}`);
    return isUsage ? 2 : 1;
  }
}

function dispatch(args: string[]): number | Promise<number> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const [name, ...operands] = positionals;
  const command = name !== undefined && Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
  const choices = `Use one of: ${Object.keys(COMMANDS).join(', ')}.`;
  if (name !== undefined && !command) throw new UsageError(`Unknown command "${name}". ${choices}`);
  if (values.help || values.version) {
    console.log(values.help ? helpOf(command) : (require('../../package.json') as { version: string }).version);
    return 0;
  }
  if (!command) throw new UsageError(`No command was given. ${choices}`);

  const [least, most] = command.operands;
  if (operands.length < least || operands.length > most) {
    throw new UsageError(`Usage: jest-remaster ${command.usage}`);
  }
  const stray = Object.keys(OWN_OPTIONS).find(
    (option) => option in values && !command.options.some((own) => own === option),
  );
  if (stray) throw new UsageError(`${name} does not take --${stray}.`);

  const start = path.resolve(values.project ?? '.');
  if (!stat(start)?.isDirectory()) throw new UsageError(`--project: ${values.project} is not a directory.`);
  const project = projectOf(realPath(start));
  const selects = values.only && onlyMatcher(values.only, project);
  if (values.since !== undefined) {
    const html = values.html === undefined ? undefined : path.resolve(values.html);
    return reviewSince(values.since, { folder: realPath(start), selects, html, isDryRun: values['dry-run'] });
  }
  const changer = new Changer(new RunRecord(project), values['dry-run'] ?? false, {
    by: [name, ...(name === 'undo' ? operands : []), ...(values.force ? ['--force'] : [])].join(' '),
    isForced: values.force,
    isProjectGiven: values.project !== undefined,
    selects,
  });
  return command.run(changer, operands, values);
}

function helpOf(command: Command | undefined): string {
  const list = Object.entries(COMMANDS).map(([name, { about }]) => `  ${name.padEnd(13)}${about[0]}`);
  const source = "accept and prune work on the record that 'jest-remaster/reporter' keeps of a run.";
  const body = command?.about ?? ['Commands:', ...list, '', source];
  const own = (command?.options ?? (['only', 'force'] as const)).flatMap((option) => OWN_OPTIONS[option] ?? []);
  const usage = `Usage: jest-remaster ${command?.usage ?? '<command>'} [options]`;
  return [usage, '', ...body, '', 'Options:', ...own, ...COMMON_HELP].join('\n');
}
