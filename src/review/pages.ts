import { groupBy } from '../model/groupBy';
import { isAcceptable, isApplied, type Entry } from '../model/run';
import { areStrays, type Alike } from './alike';
import { patternOf, type Spot } from './edit';
import { editOf, exampleOf, groupChanges, membersOf, type Group } from './groupChanges';
import type { Member } from './Member';

/** What one decision is about: some edits, and all the files that have any of them. */
export interface Page extends Group {
  /** What its edits have in common, where they only resemble each other. */
  pattern?: string;
}

/** The lines of one file that stand for some of a page's edits. */
export interface Excerpt {
  member: Member;
  spots: Spot[];
  edits: Alike[];
}

/** A review that is no longer than this gives each group a page to itself. */
const FEW_PAGES = 12;
/** A file with no more changed lines than this is shown whole, if it shares no edit with another. */
const FEW_ROWS = 4;
/** Fewer pages than this are not worth joining. */
const MIN_JOINED = 3;

/** The pages for what was remastered, and then for what failed strict. */
export function pagesOf(entries: Entry[]): Page[] {
  const parts = [entries.filter(isApplied), entries.filter(isAcceptable)];
  return parts.flatMap((part) => joinStrays(joinByPattern(groupChanges(part))));
}

/** Each edit is still shown, but seven names that gained one prefix do not take seven pages. */
function joinByPattern(groups: Group[]): Page[] {
  if (groups.length <= FEW_PAGES) return groups;
  const commonPattern = ({ edits }: Group): string | undefined => {
    const patterns = new Set(edits.map(([{ form }]) => patternOf(form)));
    return patterns.size === 1 ? [...patterns][0] : undefined;
  };
  return joined(groups, commonPattern).sort((a, b) => a.members.length - b.members.length);
}

function joinStrays(pages: Page[]): Page[] {
  return joined(pages, ({ members, edits }) => {
    return members.length === 1 && areStrays(edits) ? 'common edits in unusual places' : undefined;
  });
}

function joined(pages: Page[], patternOfPage: (page: Page) => string | undefined): Page[] {
  return [...groupBy(pages, (page) => patternOfPage(page) ?? page)].flatMap(([pattern, same]): Page[] => {
    if (typeof pattern !== 'string' || same.length < MIN_JOINED) return same;
    const edits = same.flatMap((page) => page.edits);
    return [{ members: membersOf(edits), edits, pattern }];
  });
}

export function excerptsOf({ edits, members }: Page): Excerpt[] {
  // That just two files have an edit may be chance, so both are shown.
  const examples = edits.flatMap((alike) =>
    (alike.length === 2 ? alike : [exampleOf(alike)]).map((it) => ({ ...it, alike })),
  );
  return [...groupBy(examples, ({ member }) => member)].map(([member, own]) => {
    const spots = own.flatMap((example) => editOf(example).spots);
    const edits = own.map(({ alike }) => alike);
    const rows = member.diff && 'rows' in member.diff ? member.diff.rows : [];
    const isWhole = members.length === 1 && !member.sharesEdits && rows.length <= FEW_ROWS;
    const rest = isWhole ? rows.filter((row) => !spots.some((spot) => spot.row === row)) : [];
    return { member, edits, spots: [...spots, ...rest.map((row) => ({ row }))] };
  });
}

/** A page for each file, with the edits that it has. */
export function splitByFile({ edits, members }: Page): Page[] {
  const examples = groupBy(edits.flat(), ({ member }) => member);
  return members.map((member) => ({ members: [member], edits: examples.get(member)!.map((example) => [example]) }));
}

/** The page as it is for just some of its files. */
export function narrowed(page: Page, members: Member[]): Page {
  if (members.length === page.members.length) return page;
  const kept = new Set(members);
  const edits = page.edits.map((alike) => alike.filter(({ member }) => kept.has(member)));
  return partOf(
    page,
    edits.filter((alike): alike is Alike => alike.length > 0),
  );
}

export function splitByEdit(page: Page): Page[] {
  return page.edits.map((alike) => partOf(page, [alike]));
}

/** As few pages as will do, each of which fits or has but one edit. */
export function splitToFit(page: Page, fits: (page: Page) => boolean): Page[] {
  const pages: Page[] = [];
  for (let start = 0, count = 1; start < page.edits.length; start += count, count = 1) {
    const takes = (more: number): boolean => {
      const end = start + count + more;
      return end <= page.edits.length && fits(partOf(page, page.edits.slice(start, end)));
    };
    let step = 1;
    for (; takes(step); step *= 2) count += step;
    while ((step >>= 1) > 0) if (takes(step)) count += step;
    pages.push(partOf(page, page.edits.slice(start, start + count)));
  }
  return pages;
}

function partOf(page: Page, edits: Alike[]): Page {
  return { ...page, edits, members: membersOf(edits) };
}
