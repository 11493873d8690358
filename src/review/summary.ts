import type chalk from 'chalk';
import { isAcceptable, isApplied, type Entry, type Report } from '../model/run';
import { plural } from '../text/plural';
import { groupChanges, type Group } from './groupChanges';
import { describeGroup, describeMember } from './groups';
import { SECTION_COLOURS, sectionOf, totalsLine, type Section } from './totals';

const MAX_GROUPS = 4;
const MAX_EXAMPLES = 3;
const MAX_SINGLES = 10;

export interface Summary {
  root: string;
  report: Report;
  /** How to start the command on this run's record, given what follows its name. */
  command: (name: string) => string;
  sections: { section: Section; title: string; groups: Group[] }[];
}

/** `earlier` is what the watch-mode runs before this one changed, and whose summary was cleared away. */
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
    command,
    sections: [...sectionsOf(earlier, ' by the run before'), ...sectionsOf(report.entries, '')],
  };
}

export function summaryLines({ root, report, command, sections }: Summary, colours: chalk.Chalk): string[] {
  const body = sections.flatMap(({ section, title, groups }) => [
    colours.bold[SECTION_COLOURS[section]](` › ${title}`),
    ...groupLines(root, groups, colours).map((line) => `     ${line}`),
  ]);
  const listed = sections.flatMap(({ groups }) => groups.flatMap(({ members }) => members.map(({ entry }) => entry)));
  const advice = listed.length > 0 ? [nextStep(listed, command)] : [];
  return [colours.bold('Golden masters'), ...body, totalsLine(report, colours), ...advice];
}

function groupLines(root: string, groups: Group[], colours: chalk.Chalk): string[] {
  const more = (count: number, what = ''): string[] => (count > 0 ? [colours.dim(`… and ${count} more${what}`)] : []);
  const shared = groups.filter(({ members }) => members.length > 1);
  const hidden = shared.slice(MAX_GROUPS).flatMap(({ members }) => members);
  // A file whose text changed, or that needs the user's hand, says more than a new one.
  const isPlain = ({ change }: Entry): number => Number(change?.reason === 'missing');
  const singles = groups.flatMap(({ members }) => (members.length === 1 ? members : []));
  const named = new Set(singles.toSorted((a, b) => isPlain(a.entry) - isPlain(b.entry)).slice(0, MAX_SINGLES));
  return [
    ...shared.slice(0, MAX_GROUPS).flatMap((group) => {
      const examples = group.members.slice(0, MAX_EXAMPLES).map((member) => describeMember(root, member, colours));
      const lines = [...examples, ...more(group.members.length - examples.length)];
      return [describeGroup(group, colours), ...lines.map((line) => `  ${line}`)];
    }),
    ...more(hidden.length, ` in ${plural(shared.length - MAX_GROUPS, 'smaller group')}`),
    ...singles.filter((member) => named.has(member)).map((member) => describeMember(root, member, colours)),
    ...more(singles.length - named.size),
  ];
}

function nextStep(entries: Entry[], command: Summary['command']): string {
  if (entries.some(({ reason }) => reason === 'conflict')) {
    return 'Give each check in a conflict a file of its own, then run Jest again.';
  }
  if (entries.some(isApplied))
    return `Review the changes, then run Jest again. To walk through them: ${command('review')}`;
  if (entries.some(isAcceptable)) return `If the changes are intended: ${command('accept')} (or review, to pick)`;
  if (entries.some(({ status }) => status === 'failed')) return 'Mend the failures above, then run Jest again.';
  return `To delete the obsolete files: ${command('prune')}`;
}
