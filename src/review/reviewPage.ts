import type chalk from 'chalk';
import { plural } from '../text/plural';
import { visible } from '../text/visible';
import { showPath } from './changes';
import { renderDiff, rowsIn, type DiffStyle } from './diff';
import { membersOf } from './groupChanges';
import { describeEdits, describeMember } from './groups';
import { excerptsOf, type Excerpt, type Page } from './pages';

export interface PageStyle extends DiffStyle {
  colours: chalk.Chalk;
  maxNames: number;
}

/** `[2/9] remastered, 412 files: - var → + const`. The position counts from 1. */
export function pageTitle(page: Page, position: number, count: number, colours: chalk.Chalk): string {
  const { members, edits, pattern } = page;
  const kind = members[0].entry.status === 'failed' ? 'failed strict' : 'remastered';
  const what = pattern ? visible(pattern) : describeEdits(edits, colours);
  // A diff that is shown whole speaks for itself.
  const isTitled = members.length > 1 || excerptsOf(page).some((excerpt) => rowsLeftOut(excerpt) > 0);
  return `[${position}/${count}] ${kind}${isTitled ? `, ${plural(members.length, 'file')}: ${what}` : ''}`;
}

/** The files of a page, and real lines for each of its edits. */
export function pageBody(root: string, page: Page, style: PageStyle): string[] {
  const { colours, maxNames, maxLines } = style;
  const diffs = excerptsOf(page).flatMap((excerpt) => {
    const { member, spots, edits } = excerpt;
    const lines = renderDiff(member.diff!, { ...style, maxLines: maxLines * edits.length }, spots);
    if (page.members.length > 1 && lines.length > 0) return [colours.dim(labelOf(root, page, excerpt)), ...lines];
    const rest = rowsLeftOut(excerpt);
    const note = `… and ${plural(rest, 'changed line')} like these, or on other pages`;
    return rest > 0 ? [...lines, colours.dim(note)] : lines;
  });
  return [...namesOf(root, page, maxNames, colours), ...diffs];
}

/** All there is to know of a page: the whole diff of each file that it shows, and every name. */
export function wholeBody(root: string, page: Page, colours: chalk.Chalk): string[] {
  const diffs = excerptsOf(page).flatMap(({ member }) => [
    `  ${describeMember(root, member, colours)}`,
    ...renderDiff(member.diff!, { maxLines: Infinity, colours }, 'all'),
  ]);
  if (page.members.length === 1) return diffs;
  return [...diffs, colours.dim(`All ${page.members.length} files:`), ...namesOf(root, page, Infinity, colours)];
}

/** `In a.txt:`, and how many files that stands for, unless it is all of the page's. */
export function labelOf(root: string, page: Page, { member, edits }: Excerpt): string {
  const others = edits.length < page.edits.length ? membersOf(edits).length - 1 : 0;
  return `In ${showPath(root, member.entry.path)}${others > 0 ? `, as in ${plural(others, 'other file')}` : ''}:`;
}

export function rowsLeftOut({ member: { diff }, spots }: Excerpt): number {
  return diff && 'rows' in diff ? diff.rows.length - rowsIn(diff, spots).length : 0;
}

function namesOf(root: string, { members }: Page, most: number, colours: chalk.Chalk): string[] {
  const count = members.length === most + 1 ? members.length : most;
  const names = members.slice(0, count).map((member) => `  ${describeMember(root, member, colours)}`);
  return members.length > count ? [...names, colours.dim(`  … and ${members.length - count} more`)] : names;
}
