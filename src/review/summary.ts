import type chalk from 'chalk';
import { isAcceptable, isApplied, type Entry, type Report } from '../model/run';
import { plural } from '../text/plural';
import { groupChanges, type Group } from './groupChanges';
import { describeEdits, describeGroup, describeMember } from './groups';
import { describeNotice, firstNotices } from './notices';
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
  /** How to start the command on this run's record, given what follows its name. */
  command: (name: string) => string;
  sections: { section: Section; title: string; groups: Group[] }[];
}

export function summarize(
  root: string,
  report: Report,
  earlier: Entry[] = [],
  command: Summary['command'] = (args) => `npx jest-remaster ${args}`,
): Summary {
  const sectionsOf = (entries: Entry[], when: string): Summary['sections'] =>
    (['remastered', 'deduplicated', 'failed', 'obsolete'] as const).flatMap((section) => {
      const own = entries.filter((entry) => sectionOf(entry) === section);
      return own.length > 0 ? [{ section, title: `${own.length} ${section}${when}`, groups: groupChanges(own) }] : [];
    });
  return {
    root,
    report,
    earlier,
    command,
    sections: [...sectionsOf(earlier, ' by the run before'), ...sectionsOf(report.entries, '')],
  };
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
  // A file whose text changed, or that needs the user's hand, says more than a new one.
  const isNew = ({ members }: Group): number => Number(members[0].entry.change?.reason === 'missing');
  const odd = groups.filter(isOneFile).sort((a, b) => isNew(a) - isNew(b));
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
  const named = new Set(chosen.filter(isOneFile).map(({ members }) => members[0]));
  const odd = chosen.filter(isOneFile).flatMap(({ members: [member], edits }) => {
    // Its counts of lines do not tell what sets it apart from the files that it otherwise resembles.
    const why = member.sharesEdits ? [`  ${colours.dim('only here:')} ${describeEdits(edits, colours)}`] : [];
    return [describeMember(root, member, colours), ...why];
  });
  const shared = chosen.slice(named.size).flatMap((group) => {
    const others = group.members.filter((member) => !named.has(member)) as Group['members'];
    const members = others.length > 1 ? others : group.members;
    const examples = members.slice(0, MAX_EXAMPLES).map((member) => describeMember(root, member, colours));
    const lines = [...examples, ...more(members.length - examples.length, colours)];
    return [describeGroup({ ...group, members }, colours), ...lines.map((line) => `  ${line}`)];
  });
  const hidden = groups.filter((group) => !isOneFile(group) && !chosen.includes(group));
  return [
    ...odd,
    ...more(groups.filter(isOneFile).length - named.size, colours),
    ...shared,
    ...(hidden.length > 0 ? [colours.dim(`… and other edits in ${countFiles(hidden)} files`)] : []),
  ];
}

function more(count: number, colours: chalk.Chalk): string[] {
  return count > 0 ? [colours.dim(`… and ${count} more`)] : [];
}

function nextStep(entries: Entry[], { isAllBack }: Report, command: Summary['command']): string {
  if (entries.some(({ reason }) => reason === 'conflict')) {
    return 'Give each check in a conflict a file of its own, then run Jest again.';
  }
  if (isAllBack) return 'What was remastered is back as before the unreviewed rewrites. Run Jest again.';
  if (entries.some(isApplied))
    return `Review the changes, then run Jest again. To walk through them: ${command('review')}`;
  if (entries.some(isAcceptable)) return `If the changes are intended: ${command('accept')} (or review, to pick)`;
  if (entries.some(({ status }) => status === 'failed')) return 'Mend the failures above, then run Jest again.';
  return `To delete the obsolete files: ${command('prune')}`;
}
