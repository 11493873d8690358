import { stripVTControlCharacters } from 'node:util';
import chalk from 'chalk';
import { groupBy } from '../model/groupBy';
import { isAcceptable, isApplied } from '../model/run';
import { plural } from '../text/strings';
import { describeGroup, describeMember, nameOf } from './describe';
import { hunksOf, rowsIn } from './diff/hunks';
import { renderDiff, type DiffStyle } from './diff/renderDiff';
import type { Spot } from './edits/edit';
import { editOf, exampleOf, groupChanges, groupOf, membersOf, smallestFirst } from './edits/groupChanges';
import type { Alike, Group } from './edits/groupChanges';
import type { Member } from './edits/Member';
import type { ReviewEntry } from './moves';
import { sectionOf } from './totals';

/** The lines of one file that stand for some of a page's edits. */
interface Excerpt {
  member: Member;
  spots: Spot[];
  edits: Alike[];
}

interface PageStyle extends DiffStyle {
  colours: chalk.Chalk;
  maxNames: number;
}

/** The lines around an excerpt. */
export const PAGE_CONTEXT = 2;
/** A file with no more changed lines than this is shown whole, if it shares no edit with another. */
const FEW_ROWS = 4;
/** The lines above each file of a `git diff`. */
const GIT_HEADER = 4;
/** Pages may be this many lines longer than that diff, so that a small change is still sorted by its edits. */
const SLACK = 10;
const PRINTED = { maxNames: Infinity, maxLines: 1000 };

/**
 * A page for each group: of what was remastered, and then of what failed strict. They are never more than the files,
 * nor much longer than their diffs.
 */
export function pagesOf(entries: ReviewEntry[]): Group[] {
  const open = entries.filter((entry) => entry.change && (isApplied(entry) || isAcceptable(entry)));
  return (['remastered', 'deduplicated', 'failed'] as const).flatMap((section) => {
    const own = open.filter((entry) => sectionOf(entry) === section);
    const groups = groupChanges(own);
    const pages = groups.length > own.length ? fewestPages(groups) : groups;
    const plainLength = sum([...new Set(groups.flatMap(({ members }) => members))], (it) => GIT_HEADER + it.diffLength);
    return sum(pages, lengthOf) <= plainLength + SLACK ? pages : fileByFile(groups);
  });
}

/** The rarest edits go on the pages of their files, as far as that makes for the fewest pages. */
function fewestPages(groups: Group[]): Group[] {
  const files = new Set<Member>();
  const counts = groups.map(({ members }, index) => {
    for (const member of members) files.add(member);
    return files.size + groups.length - index - 1;
  });
  const end = counts.indexOf(counts.reduce((least, count) => Math.min(least, count))) + 1;
  return [...fileByFile(groups.slice(0, end)), ...groups.slice(end)];
}

function fileByFile(groups: Group[]): Group[] {
  return smallestFirst(splitByFile(groupOf(groups.flatMap(({ edits }) => edits))));
}

/** A page for each file, with the edits that it has. */
export function splitByFile({ edits, members }: Group): Group[] {
  const examples = groupBy(edits.flat(), ({ member }) => member);
  return members.map((member) => ({ members: [member], edits: examples.get(member)!.map((example) => [example]) }));
}

export function splitByEdit({ edits }: Group): Group[] {
  return edits.map((alike) => groupOf([alike]));
}

/** The page as it is for just some of its files. */
export function narrowed(page: Group, members: Member[]): Group {
  if (members.length === page.members.length) return page;
  const kept = new Set(members);
  const edits = page.edits.map((alike) => alike.filter(({ member }) => kept.has(member)));
  return groupOf(
    edits.filter((alike): alike is Alike => alike.length > 0),
    page.pattern,
  );
}

export function excerptsOf({ edits, members }: Group): Excerpt[] {
  // That just two files have an edit may be chance, so both are shown.
  const examples = edits.flatMap((alike) =>
    (alike.length === 2 ? alike : [exampleOf(alike)]).map((it) => ({ ...it, alike })),
  );
  return [...groupBy(examples, ({ member }) => member)].map(([member, own]) => {
    const spots = own.flatMap((example) => editOf(example).spots);
    const edits = own.map(({ alike }) => alike);
    const rows = rowsOf(member);
    const isWhole = members.length === 1 && !member.sharesEdits && rows.length <= FEW_ROWS;
    const rest = isWhole ? rows.filter((row) => !spots.some((spot) => spot.row === row)) : [];
    return { member, edits, spots: [...spots, ...rest.map((row) => ({ row }))] };
  });
}

/** `[2/9] remastered, 412 files: - var → + const`. The position counts from 1. */
export function pageTitle(page: Group, position: number, count: number, colours: chalk.Chalk): string {
  const [{ entry, sharesEdits }] = page.members;
  const kind = entry.isFromGit ? 'changed' : entry.status === 'failed' ? 'failed strict' : 'remastered';
  // A diff that is shown whole speaks for itself.
  const isWhole = (excerpt: Excerpt): boolean => excerpt.spots.length > 0 && rowsLeftOut(excerpt) === 0;
  const isTitled = page.members.length > 1 || sharesEdits || !excerptsOf(page).every(isWhole);
  return `[${position}/${count}] ${kind}${isTitled ? `, ${describeGroup(page, colours)}` : ''}`;
}

/** The files of a page, and real lines for each of its edits. */
export function pageBody(root: string, page: Group, style: PageStyle): string[] {
  const { colours, maxNames, maxLines } = style;
  const diffs = excerptsOf(page).flatMap((excerpt) => {
    const { member, spots, edits } = excerpt;
    if (spots.length === 0) return [];
    const own = { ...style, context: PAGE_CONTEXT, maxLines: maxLines * edits.length };
    const lines = renderDiff(member.diff!, own, spots);
    if (page.members.length > 1) return [colours.dim(labelOf(root, page, excerpt)), ...lines];
    return rowsLeftOut(excerpt) > 0 ? [...lines, colours.dim(noteOf(excerpt))] : lines;
  });
  // The names are all that there is to see of a move.
  const isMoves = page.edits.some(([{ form }]) => form.action.kind === 'moved file') && maxLines === Infinity;
  return [...namesOf(root, page, isMoves ? Infinity : maxNames, colours), ...diffs];
}

/** All there is to know of a page: the whole diff of each file that it shows, and every name. */
export function wholeBody(root: string, page: Group, colours: chalk.Chalk): string[] {
  const diffs = excerptsOf(page).flatMap(({ member }) => [
    `  ${describeMember(root, member, colours)}`,
    ...(member.diff ? renderDiff(member.diff, { maxLines: Infinity, colours }, 'all') : []),
  ]);
  if (page.members.length === 1) return diffs;
  return [...diffs, colours.dim(`All ${page.members.length} files:`), ...namesOf(root, page, Infinity, colours)];
}

/** Explains the one sign that a usual diff does not have, if these lines have it. */
export function legendFor(lines: string[]): string[] {
  return /^~/m.test(stripVTControlCharacters(lines.join('\n'))) ? ['~ is a line that another edit changed.'] : [];
}

/** The pages as they are printed where there is no terminal. */
export function printPages(root: string, pages: Group[], colours: chalk.Chalk = chalk): string[] {
  return pages.map((page, index) => {
    const title = colours.bold(pageTitle(page, index + 1, pages.length, colours));
    return [title, ...pageBody(root, page, { ...PRINTED, colours })].join('\n');
  });
}

/** `In a.txt:`, and how many files that stands for, unless it is all of the page's. */
export function labelOf(root: string, page: Group, { member, edits }: Excerpt): string {
  const others = edits.length < page.edits.length ? membersOf(edits).length - 1 : 0;
  return `In ${nameOf(root, member.entry)}${others > 0 ? `, as in ${plural(others, 'other file')}` : ''}:`;
}

export function rowsLeftOut({ member, spots }: Excerpt): number {
  return rowsOf(member).length - rowsIn(spots).length;
}

export function noteOf(excerpt: Excerpt): string {
  return `… and ${plural(rowsLeftOut(excerpt), 'changed line')} like these, or on other pages`;
}

function rowsOf({ diff }: Member): Spot['row'][] {
  return diff && 'rows' in diff ? diff.rows : [];
}

function namesOf(root: string, { members }: Group, most: number, colours: chalk.Chalk): string[] {
  const count = members.length === most + 1 ? members.length : most;
  const names = members.slice(0, count).map((member) => `  ${describeMember(root, member, colours)}`);
  return members.length > count ? [...names, colours.dim(`  … and ${members.length - count} more`)] : names;
}

/** How many lines a page takes in print: a blank one, its title, its names, and each excerpt with its label or note. */
function lengthOf(page: Group): number {
  const excerpts = excerptsOf(page).flatMap(({ member: { diff }, spots }) => {
    return diff && 'rows' in diff ? [hunksOf(diff, rowsIn(spots), PAGE_CONTEXT)] : [];
  });
  const stretches = excerpts.flat().flatMap((hunk) => hunk.stretches);
  const lines = sum(stretches, ({ kind, rows }) => {
    return sum(rows, ({ removed, added }) =>
      kind === 'chosen' && removed !== undefined && added !== undefined ? 2 : 1,
    );
  });
  return 2 + page.members.length + excerpts.length + excerpts.flat().length + lines;
}

function sum<T>(items: T[], valueOf: (item: T) => number): number {
  return items.reduce((total, item) => total + valueOf(item), 0);
}
