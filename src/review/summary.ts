import type chalk from 'chalk';
import { isAcceptable, isApplied, type Entry, type Report } from '../model/run';
import { plural } from '../text/strings';
import { describeEdits, describeGroup, describeMember, describeNotice, firstNotices } from './describe';
import { groupChanges, type Group } from './edits/groupChanges';
import type { Member } from './edits/Member';
import { withMoves, type ReviewEntry } from './moves';
import { SECTION_COLOURS, sectionOf, totalsLine, unreviewedLines, type Section } from './totals';

const MAX_ODD = 10;
const MAX_SHARED = 6;
const MAX_EXAMPLES = 3;
const MAX_NOTICES = 10;

export interface Summary {
  root: string;
  report: Report;
  /** What the watch-mode runs before this one changed, and whose summary was cleared away. */
  earlier: Entry[];
  /** Those and the report's entries, with the origins of the files that moved. */
  entries: ReviewEntry[];
  /** How to start the command on this run's record, given what follows its name. */
  command: (name: string) => string;
  sections: { section: Section; title: string; groups: Group[] }[];
}

export function summarize(
  root: string,
  report: Report,
  earlier: Entry[] = [],
  command: Summary['command'] = (args) => `npx jest-remaster ${args}`,
  readObsolete: (path: string) => Buffer | null = () => null,
): Summary {
  const runs = [earlier, report.entries].map((all) => ({ all, entries: withMoves(all, readObsolete) }));
  const sections = runs.flatMap(({ all, entries }) =>
    (['remastered', 'deduplicated', 'failed', 'obsolete'] as const).flatMap((section) => {
      const count = all.filter((entry) => sectionOf(entry) === section).length;
      const title = `${count} ${section}${all === earlier ? ' by the run before' : ''}`;
      // What cannot be accepted is on no page of a review, and so in none of its groups.
      const own = entries.filter((entry) => sectionOf(entry) === section);
      const parts = [own.filter((entry) => !isAcceptable(entry)), own.filter(isAcceptable)];
      return count > 0 ? [{ section, title, groups: parts.flatMap(groupChanges) }] : [];
    }),
  );
  return { root, report, earlier, entries: runs.flatMap(({ entries }) => entries), command, sections };
}

export function summaryLines({ root, report, command, sections }: Summary, colours: chalk.Chalk): string[] {
  const section = (title: string, colour: 'yellow' | 'cyan' | 'red', lines: string[]): string[] => [
    colours.bold[colour](` › ${title}`),
    ...lines.map((line) => `     ${line}`),
  ];
  const body = sections.flatMap(({ section: name, title, groups }) => {
    return section(title, SECTION_COLOURS[name], groupLines(root, groups, colours));
  });
  const { notices = [] } = report;
  const named = firstNotices(notices, MAX_NOTICES).flatMap((notice) => describeNotice(root, notice));
  const noticeLines = [...named, ...more(notices.length - MAX_NOTICES, colours)];
  if (notices.length > 0) body.push(...section(plural(notices.length, 'notice'), 'yellow', noticeLines));

  const listed = sections.flatMap(({ groups }) => groups.flatMap(({ members }) => members.map(({ entry }) => entry)));
  const advice = listed.length > 0 ? [nextStep(listed, report, command)] : [];
  return [
    colours.bold('Golden masters'),
    ...body,
    totalsLine(report, colours),
    ...unreviewedLines(report, command, colours),
    ...advice,
  ];
}

/**
 * The groups to show where there is room for only so many: the first of the files with an edit of their own, and of
 * the shared edits the rarest and the most common.
 */
export function chooseGroups(groups: Group[], mostOdd: number, mostShared: number): Group[] {
  const odd = groups.filter(isOneFile);
  const shared = groups.filter((group) => !isOneFile(group));
  const common = Math.ceil(mostShared / 3);
  const chosen = new Set([
    ...odd.slice(0, mostOdd),
    ...shared.filter((_, index) => index < mostShared - common || index >= shared.length - common),
  ]);
  return groups.filter((group) => chosen.has(group));
}

export function isOneFile({ members }: Group): boolean {
  return members.length === 1;
}

/** How many files the groups have in all. */
export function countFiles(groups: Group[]): number {
  return new Set(groups.flatMap(({ members }) => members)).size;
}

function groupLines(root: string, groups: Group[], colours: chalk.Chalk): string[] {
  const chosen = chooseGroups(groups, MAX_ODD, MAX_SHARED);
  const hidden = groups.filter((group) => !chosen.includes(group));
  const hiddenShared = hidden.filter((group) => !isOneFile(group));
  const moreOdd = more(hidden.length - hiddenShared.length, colours);
  const lastOdd = chosen.findLast(isOneFile);
  return [
    ...chosen.flatMap((group) => {
      if (!isOneFile(group)) return sharedLines(root, group, colours);
      return [...fileLines(root, group.members[0], group, colours), ...(group === lastOdd ? moreOdd : [])];
    }),
    ...(hiddenShared.length > 0 ? [colours.dim(`… and other edits in ${countFiles(hiddenShared)} files`)] : []),
  ];
}

function sharedLines(root: string, group: Group, colours: chalk.Chalk): string[] {
  const { members, pattern } = group;
  // A pattern does not tell what each file's own edit is. Its smallest edits come first.
  const named = pattern ? [...new Set(group.edits.map(([{ member }]) => member))] : members;
  const examples = named.slice(0, MAX_EXAMPLES);
  const lines = examples.flatMap((member) =>
    pattern ? fileLines(root, member, group, colours) : describeMember(root, member, colours),
  );
  const rest = more(members.length - examples.length, colours);
  return [describeGroup(group, colours), ...[...lines, ...rest].map((line) => `  ${line}`)];
}

/** A file, and its edits in a group. */
function fileLines(root: string, member: Member, group: Group, colours: chalk.Chalk): string[] {
  const edits = group.edits.filter(([first]) => first.member === member);
  const isTold = edits.every(([{ form }]) => form.action.kind === 'moved file' || form.action.kind === 'redundant');
  const only = member.sharesEdits && isOneFile(group) ? `${colours.dim('only here:')} ` : '';
  return [describeMember(root, member, colours), ...(isTold ? [] : [`  ${only}${describeEdits(edits, colours)}`])];
}

function more(count: number, colours: chalk.Chalk): string[] {
  return count > 0 ? [colours.dim(`… and ${count} more`)] : [];
}

function nextStep(entries: Entry[], { isAllBack }: Report, command: Summary['command']): string {
  if (entries.some(({ reason }) => reason === 'conflict')) {
    return 'Give each check in a conflict a file of its own, then run Jest again.';
  }
  if (isAllBack) return 'Each file is back at its last reviewed content, and needs no review. Run Jest again.';
  if (entries.some(isApplied))
    return `Review the changes, then run Jest again. To walk through them: ${command('review')}`;
  if (entries.some(isAcceptable)) return `If the changes are intended: ${command('accept')} (or review, to pick)`;
  if (entries.some(({ status }) => status === 'failed')) return 'Fix the failures above, then run Jest again.';
  return `To delete the obsolete files: ${command('prune')}`;
}
