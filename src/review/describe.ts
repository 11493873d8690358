import { dirname } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import chalk from 'chalk';
import { sidesOf, statusOf, type Change } from '../model/change';
import { groupBy } from '../model/groupBy';
import type { Entry, Notice } from '../model/run';
import { describeTest, plural, showPath, visible } from '../text/strings';
import { rowsIn } from './diff/hunks';
import { firstDifference } from './diff/sequences';
import { indentOf, isWord, tokensOf, wordsOf } from './diff/words';
import type { Replacement } from './edits/edit';
import { areStrays, byAction, editOf, exampleOf, type Alike, type Example, type Group } from './edits/groupChanges';
import type { Member } from './edits/Member';
import type { ReviewEntry } from './moves';

/** The colours of text that does not go to a terminal: none. */
export const plain = new chalk.Instance({ level: 0 });

const MAX_TITLES = 3;
/** A longer phrase gives way to its line, and a longer line is shown from just before the point where it changed. */
const MAX_PHRASE = 40;
const MAX_LINE = 100;
const LEAD = 20;
/** How many lines are searched for one with a word. */
const MAX_SEARCHED = 20;
const OPERATOR = /^[-+*/%=<>!&|^~?]+$/;

/** `412 files: - var → + const` */
export function describeGroup({ members, edits, pattern }: Group, colours: chalk.Chalk): string {
  const count = plural(members.length, members.every(({ entry }) => entry.part) ? 'snapshot' : 'file');
  return `${count}: ${pattern ? visible(pattern) : describeEdits(edits, colours)}`;
}

/** The first few edits, as far as they fit on a line or so. */
export function describeEdits(edits: Alike[], colours: chalk.Chalk): string {
  const all = byAction(edits);
  const titles = all.slice(0, MAX_TITLES).map((same) => {
    const example = exampleOf(same[0]!);
    const { title } = editOf(example);
    const place = areStrays(same) ? ' in an unusual place' : '';
    if (typeof title === 'string') return visible(shortened(title, 0)) + place;
    const isOther = ([{ form }]: Alike): boolean => form.isVaried ?? form.title.toString() !== title.toString();
    const isInLine = example.form.action.kind === 'words' && !isPhrase(example, title);
    const isVaried = same.some(isOther) || (isInLine && same.flat().length > 1);
    return describeReplacement(example, title, colours) + (place || (isVaried ? ' and the like' : ''));
  });
  while (titles.length > 1 && stripVTControlCharacters(titles.join('')).length > 2 * MAX_PHRASE) titles.pop();
  const more = all.length - titles.length;
  return `${titles.join(',  ')}${more > 0 ? `,  and ${more} more` : ''}`;
}

/** `updated  a.txt  +3 -1` */
export function describeMember(root: string, { entry, lines }: Member, colours: chalk.Chalk): string {
  const path = nameOf(root, entry);
  const counts = lines && colours.dim(lines);
  const { origin, change: { basis, sameAs } = {} } = entry;
  const beside = (other: string): string =>
    showPath(dirname(entry.path) === dirname(other) ? dirname(other) : root, other);
  const parts = origin
    ? ['moved', path, `from ${nameOf(root, origin.entry, beside(origin.entry.path))}`, counts]
    : {
        created: ['created', path, basis && `overrides ${beside(basis.path)}`, basis && counts],
        updated: ['updated', path, counts],
        deleted: ['deleted', path],
        deduplicated: [path, sameAs && `same as ${beside(sameAs.path)}`, counts],
        failed: [path, basis ? `${entry.reason} with ${beside(basis.path)}` : entry.reason, ...testsOf(root, entry)],
        obsolete: [path],
      }[entry.status];
  return parts.filter(Boolean).join('  ');
}

/** A file's path, and the snapshot or other part of it that is meant. */
export function nameOf(root: string, { path, part }: ReviewEntry, shown = showPath(root, path)): string {
  return part === undefined ? shown : `${shown} › ${visible(part)}`;
}

function testsOf(root: string, entry: Entry): string[] {
  return [describeTest(root, entry), entry.detail ? `(${visible(entry.detail)})` : ''];
}

/** Whether what an edit within a line replaced can be read by itself: an operator, or words with all their brackets. */
function isPhrase({ form }: Example, title: Replacement): boolean {
  const texts = title.filter((text) => text !== '').map((text) => text.trim());
  if (form.action.kind !== 'words' || texts[0] === texts[1]) return false;
  const isWhole = (text: string): boolean => {
    if (text.length > MAX_PHRASE || text.includes('\n')) return false;
    let bare = text;
    while (bare !== (bare = bare.replace(/\([^()]*\)|\[[^[\]]*\]|\{[^{}]*\}|"[^"]*"|'[^']*'/, 'x')));
    const tokens = tokensOf(bare);
    return wordsOf(text).length > 0 && isWord(tokens[0]!) && isWord(tokens.at(-1)!) && !/[()[\]{}"']/.test(bare);
  };
  // A word that only came or went, such as a number, says too little without its line.
  if (texts.length === 1 && wordsOf(texts[0]!).length < 2) return false;
  return texts.every(isWhole) || (texts.length === 2 && texts.every((text) => OPERATOR.test(text)));
}

function describeReplacement(example: Example, title: Replacement, colours: chalk.Chalk): string {
  const { action, spots } = editOf(example);
  const [phrase, rows] = [
    isPhrase(example, title),
    rowsIn(spots).sort((a, b) => a.from - b.from || a.newFrom - b.newFrom),
  ];
  const [removed, added] = (['removed', 'added'] as const).map((side, index): string[] => {
    if (phrase) return title[index] ? [title[index]] : [];
    const lines = rows.flatMap((row) => row[side] ?? []);
    // Lines that were wrapped anew are one statement.
    return action.kind === 'words' && lines.length > 1 ? [lines.map((line) => line.trim()).join(' ')] : lines;
  }) as [string[], string[]];
  const [before, after] = [removed, added].map((lines) => lines.find(hasWord) ?? lines[0] ?? '') as Replacement;
  const deeper = indentOf(after) - indentOf(before);
  if (hasWord(after) && deeper !== 0 && before.trim() === after.trim()) {
    return `indent ${deeper > 0 ? '+' : ''}${deeper}: ${visible(shortened(after.trim(), 0))}`;
  }
  const isSpacing = before.trim() === after.trim();
  const tidy = (line: string): string =>
    isSpacing ? line.replace(/^ +| +$/g, (it) => '·'.repeat(it.length)) : line.trim();
  const spot = rows.length === 1 && !phrase ? spots[0]!.removed?.[0] : undefined;
  const at = spot === undefined ? firstDifference(tidy(before), tidy(after)) : spotIn(before, after, spot);
  const show = (sign: string, line: string, lines: string[]): string => {
    const text = visible(shortened(tidy(line), before && after ? at : 0)) || '(blank)';
    return `${sign} ${text}${lines.length > 1 ? ` (${lines.length} lines)` : ''}`;
  };
  if (!phrase && !hasWord(before + after)) {
    const what = removed.length === 0 ? 'added' : added.length === 0 ? 'dropped' : 'changed';
    const [line, lines] = removed.length > 0 ? [before, removed] : [after, added];
    const count = lines.length > 1 ? plural(lines.length, 'line') : line.trim() ? 'a line' : 'a blank line';
    return `${what} ${count}${line.trim() ? ' of punctuation' : ''}${neighbourOf(example)}`;
  }
  const sides = [
    removed.length > 0 && colours.green(show('-', before, removed)),
    added.length > 0 && colours.red(show('+', after, added)),
  ];
  return sides.filter(Boolean).join(' → ');
}

/** Where an edit that starts at `from` in the old line first makes a difference, in the line without its indent. */
function spotIn(before: string, after: string, from: number): number {
  return Math.max(from, firstDifference(before, after)) - indentOf(before);
}

/** A bracket or a blank line is named by the nearest line with a word. */
function neighbourOf(example: Example): string {
  const [{ diff }, at] = [example.member, editOf(example).spots[0]?.row.newFrom];
  if (!diff || 'bytes' in diff || at === undefined) return '';
  const above = diff.after.slice(Math.max(0, at - MAX_SEARCHED), at).findLast(hasWord);
  const line = above ?? diff.after.slice(at, at + MAX_SEARCHED).find(hasWord);
  return line ? ` ${above ? 'below' : 'above'} ${visible(shortened(line.trim(), 0))}` : '';
}

function hasWord(line: string): boolean {
  return /[\p{L}\p{N}]/u.test(line);
}

/** A line, or of a long one the part around `at`. */
function shortened(line: string, at: number): string {
  if (line.length <= MAX_LINE) return line;
  const start = at > MAX_LINE - 2 * LEAD ? at - LEAD : 0;
  const end = start > 0 ? start + 3 * LEAD : MAX_LINE;
  return `${start > 0 ? '…' : ''}${line.slice(start, end)}${line.length > end ? '…' : ''}`;
}

/** What was done: `created  a.txt`. */
export function describeApplied(root: string, change: Change): string {
  const { basis, sameAs } = change;
  const note = sameAs
    ? `, the same as ${showPath(root, sameAs.path)}`
    : basis
      ? `, ${change.after?.length === 0 ? 'an empty' : 'a new'} override of ${showPath(root, basis.path)}`
      : '';
  return `${statusOf(change)} ${showPath(root, change.path)}${note}`;
}

/** What is wrong, naming the file that was really compared. */
export function describeDifference(root: string, change: Change): string {
  const file = showPath(root, change.basis?.path ?? change.path);
  switch (change.reason) {
    case 'missing':
      return `${file} does not exist yet.`;
    case 'surplus':
      return `${file} is surplus: there is no output for it.`;
    case 'redundant':
      return `${file} is redundant: it is the same as ${showPath(root, change.sameAs?.path ?? change.path)}.`;
    case 'mismatch':
      return `${file} does not match the output${sidesOf(change)[1]?.length ? '' : ', which is empty'}.`;
  }
}

/** The test that a notice is about, what is wrong, and what to do. No line starts with users' text. */
export function describeNotice(root: string, notice: Notice): string[] {
  const file = notice.path && showPath(root, notice.path);
  const place = [describeTest(root, notice), file && !notice.message.includes(file) && file].filter(Boolean);
  return [[notice.kind, ...place].join('  '), `  – ${visible(notice.message)}`, `  – ${visible(notice.nextStep)}`];
}

/** The kinds take turns, so that a hundred of one do not hide another. */
export function firstNotices(notices: Notice[], count: number): Notice[] {
  const kinds = [...groupBy(notices, ({ kind }) => kind).values()];
  const ranked = kinds.flatMap((same) => same.slice(0, count).map((notice, turn) => ({ notice, turn })));
  const chosen = new Set(ranked.toSorted((a, b) => a.turn - b.turn).slice(0, count));
  return ranked.filter((item) => chosen.has(item)).map(({ notice }) => notice);
}
