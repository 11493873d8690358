import chalk from 'chalk';
import { relativeTo } from '../model/paths';
import { plural } from '../text/plural';
import { diffOf, showPath } from './changes';
import type { Group } from './groupChanges';
import { describeGroup, describeMember } from './groups';
import { summaryLines, type Summary } from './summary';

// GitHub shows 10 annotations of each level for a step, and refuses a step summary over 1 MiB.
const MAX_ANNOTATIONS = 10;
const MAX_MESSAGE = 4000;
export const MAX_STEP_SUMMARY_BYTES = 1024 * 1024;

const MAX_DETAILS = 50;
const MAX_NAMES = 20;
const LEVELS = { failed: 'error', remastered: 'notice', deduplicated: 'notice', obsolete: 'warning' } as const;
const plain = new chalk.Instance({ level: 0 });

/** Workflow commands, one for each group. Their paths start from the repository, which is `workspace`. */
export function annotations({ root, sections }: Summary, workspace: string): string[] {
  return (['error', 'warning', 'notice'] as const).flatMap((level) => {
    const groups = sections.flatMap(({ section, groups }) => (LEVELS[section] === level ? oddFirst(groups) : []));
    const shown = groups.length > MAX_ANNOTATIONS ? groups.slice(0, MAX_ANNOTATIONS - 1) : groups;
    const lines = shown.map((group) => {
      const { path, status, change } = group.members[0].entry;
      const existing = status === 'failed' ? (change?.basis?.path ?? path) : path;
      const properties = `file=${escapeProperty(relativeTo(workspace, existing))},title=Golden file ${status}`;
      return `::${level} ${properties}::${escapeData(detailsOf(root, group, 20).join('\n').slice(0, MAX_MESSAGE))}`;
    });
    const rest = groups.slice(shown.length).flatMap(({ members }) => members);
    const note = `::${level} title=Golden files::${plural(rest.length, 'more file')}: see the job summary.`;
    return rest.length > 0 ? [...lines, note] : lines;
  });
}

/** Markdown of at most `room` bytes. All that comes from users is inside code fences. */
export function stepSummary(summary: Summary, room: number): string {
  const groups = summary.sections.flatMap(({ section, groups }) => (section === 'obsolete' ? [] : oddFirst(groups)));
  const blocks = [
    `### Golden masters\n\n${fenced('text', summaryLines(summary, plain).slice(1))}`,
    ...groups.slice(0, MAX_DETAILS).map((group) => fenced('diff', detailsOf(summary.root, group, 40))),
  ];
  const note = 'More changes are in the job log and the JSON report.\n\n';
  let markdown = '';
  let isCut = groups.length > MAX_DETAILS;
  for (const block of blocks) {
    if (Buffer.byteLength(markdown + block + note) <= room) markdown += block;
    else isCut = true;
  }
  return isCut && markdown !== '' ? markdown + note : markdown;
}

function oddFirst(groups: Group[]): Group[] {
  const [largest, ...others] = groups;
  return largest ? [largest, ...others.toSorted((a, b) => a.members.length - b.members.length)] : [];
}

function detailsOf(root: string, group: Group, maxLines: number): string[] {
  const [first, ...others] = group.members;
  const names = others.slice(0, MAX_NAMES).map(({ entry }) => `also ${showPath(root, entry.path)}`);
  return [
    ...(others.length > 0 ? [describeGroup(group, plain)] : []),
    describeMember(root, first, plain),
    ...(first.entry.change ? diffOf(first.entry.change, { maxLines, colours: plain }) : []),
    ...names,
    ...(others.length > names.length ? [`… and ${others.length - names.length} more`] : []),
  ];
}

function fenced(language: string, lines: string[]): string {
  const text = lines.join('\n');
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}${language}\n${text}\n${fence}\n\n`;
}

function escapeData(text: string): string {
  return text.replace(/[%\r\n]/g, encodeURIComponent);
}

function escapeProperty(text: string): string {
  return text.replace(/[%\r\n:,]/g, encodeURIComponent);
}
