import { relativeTo } from '../model/paths';
import { plural, visible } from '../text/strings';
import { describeEdits, describeGroup, describeMember, describeNotice, firstNotices, plain } from './describe';
import { exampleOf, type Group } from './edits/groupChanges';
import type { Member } from './edits/Member';
import { pageBody } from './pages';
import { chooseGroups, countFiles, isOneFile, summaryLines, type Summary } from './summary';

// GitHub shows 10 annotations of each level for a step, and refuses a step summary over 1 MiB.
const MAX_ANNOTATIONS = 10;
const MAX_MESSAGE = 4000;
export const MAX_STEP_SUMMARY_BYTES = 1024 * 1024;

const MAX_DETAILS = 50;
const MAX_EDITS = 5;
const MAX_NAMES = 5;
const LEVELS = { failed: 'error', remastered: 'notice', deduplicated: 'notice', obsolete: 'warning' } as const;

/** Workflow commands, one for each group or notice. Their paths start from the repository, which is `workspace`. */
export function annotations({ root, sections, report }: Summary, workspace: string): string[] {
  return (['error', 'warning', 'notice'] as const).flatMap((level) => {
    const command = (file: string | undefined, title: string, lines: string[]): string => {
      const place = file === undefined ? '' : `file=${escapeProperty(visible(relativeTo(workspace, file)))},`;
      return `::${level} ${place}title=${title}::${escapeData(lines.join('\n').slice(0, MAX_MESSAGE))}`;
    };
    const groups = sections.flatMap(({ section, groups }) => (LEVELS[section] === level ? groups : []));
    const notices = level === 'warning' ? (report.notices ?? []) : [];
    const room = groups.length + notices.length > MAX_ANNOTATIONS ? MAX_ANNOTATIONS - 1 : MAX_ANNOTATIONS;
    const shownNotices = firstNotices(notices, Math.max(room - groups.length, Math.floor(room / 2)));
    const shown = within(groups, room - shownNotices.length);
    const hidden = groups.filter((group) => !shown.includes(group));
    const rest = [
      ...(hidden.length > 0 ? [plural(countFiles(hidden), 'more file')] : []),
      ...(notices.length > shownNotices.length ? [plural(notices.length - shownNotices.length, 'more notice')] : []),
    ];
    return [
      ...shown.map((group) => {
        const { path, status, change } = shownIn(group).entry;
        const existing = status === 'failed' ? (change?.basis?.path ?? path) : path;
        return command(existing, `Golden file ${status}`, detailsOf(root, group, 20));
      }),
      ...shownNotices.map((it) => command(it.testFile ?? it.path, 'Golden master notice', describeNotice(root, it))),
      ...(rest.length > 0 ? [command(undefined, 'Golden files', [`${rest.join(' and ')}: see the job summary.`])] : []),
    ];
  });
}

/** Markdown of at most `room` bytes. All that comes from users is inside code fences. */
export function stepSummary(summary: Summary, room: number): string {
  const groups = summary.sections.flatMap(({ section, groups }) => (section === 'obsolete' ? [] : groups));
  const blocks = [
    `### Golden masters\n\n${fenced('text', summaryLines(summary, plain).slice(1))}`,
    ...within(groups, MAX_DETAILS).map((group) => fenced('diff', detailsOf(summary.root, group, 40))),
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

/** Shared edits get a third of the room, and whatever the others leave. */
function within(groups: Group[], room: number): Group[] {
  const odd = groups.filter(isOneFile).length;
  const shared = Math.min(groups.length - odd, Math.max(room - odd, Math.floor(room / 3)));
  return chooseGroups(groups, room - shared, shared);
}

function shownIn({ members, edits }: Group): Member {
  return edits[0] ? exampleOf(edits[0]).member : members[0];
}

function detailsOf(root: string, group: Group, maxLines: number): string[] {
  if (group.edits.length === 0) return [describeMember(root, group.members[0], plain)];
  // The rarest edits come first, and must not be cut for the sake of those above them in the file.
  const edits = group.edits.slice(0, MAX_EDITS);
  const style = { maxLines, maxNames: MAX_NAMES, colours: plain };
  const body = pageBody(root, { ...group, edits }, style);
  if (isOneFile(group))
    return [body[0]!.trimStart(), ...(body.length > 1 ? body.slice(1) : [describeEdits(edits, plain)])];
  return [describeGroup(group, plain), ...body];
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
