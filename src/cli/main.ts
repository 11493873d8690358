import path from 'node:path';
import { parseArgs } from 'node:util';
import chalk from 'chalk';
import { projectOf } from '../disk/projectOf';
import { realPath, stat } from '../disk/read';
import { RunRecord } from '../history/RunRecord';
import { codeOf, messageOf, RemasterError } from '../model/errors';
import { visibleLines } from '../text/visible';
import { accept } from './accept';
import { Changer } from './Changer';
import { consolidate } from './consolidate';
import { prune } from './prune';
import { review } from './review';
import { undo } from './undo';
import { UsageError } from './UsageError';

interface Command {
  usage: string;
  /** The first line goes into the list of commands. */
  about: string[];
  operands: [least: number, most: number];
  run(changer: Changer, operands: string[], dimensions: string[]): number | Promise<number>;
}

const COMMANDS: Record<string, Command> = {
  review: {
    usage: 'review',
    about: [
      "Walk through the last run's changes, a group at a time.",
      'Keep (k) or revert (r) what was remastered; accept (a) or skip (s) what failed strict.',
      'With no terminal, it prints the changes.',
    ],
    operands: [0, 0],
    run: review,
  },
  accept: {
    usage: 'accept [report.json...]',
    about: [
      'Apply what failed strict, without running tests.',
      'Given JSON reports from shards or other platforms, it applies them together.',
    ],
    operands: [0, Infinity],
    run: accept,
  },
  undo: {
    usage: 'undo',
    about: ['Revert the last run or command that changed files.', 'A second undo brings the changes back.'],
    operands: [0, 0],
    run: undo,
  },
  prune: {
    usage: 'prune',
    about: ['Delete the obsolete files of the last run.', 'That run must have been complete.'],
    operands: [0, 0],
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
    run: (changer, [directory], dimensions) => consolidate(changer, directory!, dimensions),
  },
};

const OPTIONS = {
  'dry-run': { type: 'boolean' },
  project: { type: 'string' },
  dimension: { type: 'string', multiple: true },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean' },
} as const;

const OPTIONS_HELP = [
  'Options:',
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
    if (isUsage) console.error('See: npx jest-remaster --help');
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
  if (operands.length < least || operands.length > most || (values.dimension && name !== 'consolidate')) {
    throw new UsageError(`Usage: jest-remaster ${command.usage}`);
  }
  const start = path.resolve(values.project ?? '.');
  if (!stat(start)?.isDirectory()) throw new UsageError(`--project: ${values.project} is not a directory.`);
  const changer = new Changer(new RunRecord(projectOf(realPath(start))), values['dry-run'] ?? false);
  return command.run(changer, operands, values.dimension ?? []);
}

function helpOf(command: Command | undefined): string {
  const list = Object.entries(COMMANDS).map(([name, { about }]) => `  ${name.padEnd(13)}${about[0]}`);
  const source = "All but consolidate work on the record that 'jest-remaster/reporter' keeps of a run.";
  const body = command?.about ?? ['Commands:', ...list, '', source];
  return [`Usage: jest-remaster ${command?.usage ?? '<command>'} [options]`, '', ...body, '', ...OPTIONS_HELP].join(
    '\n',
  );
}
