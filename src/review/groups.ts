import { dirname } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type chalk from 'chalk';
import { groupBy } from '../model/groupBy';
import type { Entry } from '../model/run';
import { visible } from '../text/visible';
import { areStrays, type Alike } from './alike';
import { showPath } from './changes';
import { firstDifference } from './contentOf';
import type { Replacement } from './edit';
import { editOf, exampleOf, type Group } from './groupChanges';
import type { Member } from './Member';

const MAX_TITLES = 3;
const MAX_TEXT = 40;
const LEAD = 10;

/** `412 files: - var → + const` */
export function describeGroup({ members, edits }: Group, colours: chalk.Chalk): string {
  return `${members.length} files: ${describeEdits(edits, colours)}`;
}

/** The first few edits, as far as they fit on a line or so. */
export function describeEdits(edits: Alike[], colours: chalk.Chalk): string {
  const all = [...groupBy(edits, ([{ form }]) => form.what).values()];
  const titles = all.slice(0, MAX_TITLES).map((same) => {
    const { title } = editOf(exampleOf(same[0]));
    const place = areStrays(same) ? ' in an unusual place' : '';
    if (typeof title === 'string') return visible(cut(title, 0, MAX_TEXT + LEAD)) + place;
    const isOther = ([{ form }]: Alike): boolean => form.isVaried ?? form.title.toString() !== title.toString();
    return describeReplacement(title, colours) + (place || (same.some(isOther) ? ' and the like' : ''));
  });
  while (titles.length > 1 && stripVTControlCharacters(titles.join('')).length > 2 * MAX_TEXT) titles.pop();
  const more = all.length - titles.length;
  return `${titles.join(',  ')}${more > 0 ? `,  and ${more} more` : ''}`;
}

/** `updated  a.txt  +3 -1` */
export function describeMember(root: string, { entry, lines }: Member, colours: chalk.Chalk): string {
  const path = showPath(root, entry.path);
  const counts = lines && colours.dim(lines);
  const { basis, sameAs } = entry.change ?? {};
  const beside = (other: string): string => showPath(isNeighbour(entry.path, other) ? dirname(other) : root, other);
  const parts = {
    created: ['created', path, basis && `overrides ${beside(basis.path)}`, basis && counts],
    updated: ['updated', path, counts],
    deleted: ['deleted', path],
    deduplicated: [path, sameAs && `same as ${beside(sameAs.path)}`, counts],
    failed: [path, basis ? `${entry.reason} with ${beside(basis.path)}` : entry.reason, ...testsOf(root, entry)],
    obsolete: [path],
  }[entry.status];
  return parts.filter(Boolean).join('  ');
}

export function describeTest(root: string, { testFile, test }: Pick<Entry, 'testFile' | 'test'>): string {
  return [testFile && showPath(root, testFile), test && visible(test)].filter(Boolean).join(' › ');
}

function testsOf(root: string, entry: Entry): string[] {
  return [describeTest(root, entry), entry.detail ? `(${visible(entry.detail)})` : ''];
}

function isNeighbour(a: string, b: string): boolean {
  return dirname(a) === dirname(b);
}

function describeReplacement([removed, added]: Replacement, colours: chalk.Chalk): string {
  const isSpacing = removed.trim() === added.trim();
  const [before, after] = [removed, added].map((text) => {
    return isSpacing || text.trim() === '' ? text.replaceAll(' ', '·') : text.trim();
  }) as Replacement;
  // A long text is shown from just before the point where the two part.
  const same = firstDifference(before, after);
  const show = (text: string): string => visible(cut(text, same > MAX_TEXT - LEAD ? same - LEAD : 0, MAX_TEXT));
  const sides = [removed && colours.green(`- ${show(before)}`), added && colours.red(`+ ${show(after)}`)];
  return sides.filter(Boolean).join(' → ');
}

function cut(text: string, start: number, length: number): string {
  return `${start > 0 ? '…' : ''}${text.slice(start, start + length)}${text.length > start + length ? '…' : ''}`;
}
