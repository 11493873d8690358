import { escapeCharacter } from '../../text/strings';
import type { Range, Spot } from '../edits/edit';
import { UNENDED, type TextDiff } from './diffChange';
import type { Row } from './rows';
import { commonEnds, firstDifference, firstIndex } from './sequences';
import { diffWords } from './words';

/** As many lines as a diff shows around a change. */
export const CONTEXT = 3;
/** A longer line is shown only around what matters in it. */
export const WIDTH = 160;
const LEAD = 40;
const MAX_WIDTH = 4000;
/** In a longer line, all from the first difference to the last is marked. */
const MAX_WORD_DIFF = 100_000;

export type Side = 'removed' | 'added';

/** Lines that follow each other: rows that were asked for, other rows near them, or lines that did not change. */
interface Stretch {
  kind: 'chosen' | 'nearby' | 'same';
  rows: Row[];
}

interface Hunk {
  /** `@@ -3,7 +3,8 @@` */
  header: string;
  stretches: Stretch[];
}

/** A part of a line as it is shown. `isMarked` says that it is what changed. */
interface Piece {
  text: string;
  isMarked?: boolean;
}

/** Some or all rows of a diff, with the lines around them. No line within a hunk is left out. */
export function hunksOf({ after, rows, isPartial }: TextDiff, chosen: Row[], context: number): Hunk[] {
  // Each row and each unchanged line has a place, as in a diff that has the whole text for its context.
  let dropped = 0;
  const places = rows.map((row) => row.newFrom + (row.added === undefined ? dropped++ : dropped));
  const end = isPartial ? places.at(-1)! + 1 : after.length + dropped;
  const wanted = chosen === rows ? undefined : new Set(chosen);
  const ranges: Range[] = [];
  for (const [index, place] of places.entries()) {
    if (wanted && !wanted.has(rows[index]!)) continue;
    const [from, to] = [Math.max(0, place - context), Math.min(end, place + context + 1)];
    if (from <= (ranges.at(-1)?.[1] ?? -1)) ranges.at(-1)![1] = to;
    else ranges.push([from, to]);
  }

  return ranges.map(([start, stop]) => {
    let next = firstIndex(places.length, (index) => places[index]! >= start);
    const lead = places[next]! - start;
    const [first, newFirst] = [rows[next]!.from - lead, rows[next]!.newFrom - lead];
    let [from, newFrom] = [first, newFirst];
    const stretches: Stretch[] = [];
    for (let place = start; place < stop; place++) {
      const line = places[next] === place ? undefined : after.at(newFrom);
      const row = line === undefined ? rows[next++]! : { from, newFrom, removed: line, added: line };
      const kind = line !== undefined ? 'same' : wanted?.has(row) === false ? 'nearby' : 'chosen';
      if (stretches.at(-1)?.kind === kind) stretches.at(-1)!.rows.push(row);
      else stretches.push({ kind, rows: [row] });
      if (row.removed !== undefined) from++;
      if (row.added !== undefined) newFrom++;
    }
    const range = (from: number, to: number): string => `${to > from ? from + 1 : from},${to - from}`;
    return { header: `@@ -${range(first, from)} +${range(newFirst, newFrom)} @@`, stretches };
  });
}

/** The rows of some spots, each once. */
export function rowsIn(spots: Spot[]): Row[] {
  return [...new Set(spots.map(({ row }) => row))];
}

/** One side of a row. Of a long line it keeps the spots, or with none the first difference, or `all`. */
export function piecesOf(row: Row, side: Side, spots: Spot[] | 'all' = []): Piece[] {
  const [line, other] = [row[side]!, row[side === 'added' ? 'removed' : 'added']];
  const body = withoutEnd(line);
  const bare = body.trimEnd();
  const text = bare + body.slice(bare.length).replaceAll(' ', '·');
  const start = other === undefined ? 0 : firstDifference(line, other);
  const windows: Range[] =
    spots === 'all' || Math.max(text.length, other?.length ?? 0) <= WIDTH
      ? [[0, text.length]]
      : windowsAround(spots.length > 0 ? spots.map((spot) => spot[side] ?? [start, Infinity]) : [[start, 0]]);

  const marks = marksOf(row, side);
  const pieces: Piece[] = [];
  for (const [from, to] of windows) {
    if (from > 0) pieces.push({ text: '…' });
    let at = from;
    for (const mark of marks) {
      const [markFrom, markTo] = [Math.max(mark[0], from), Math.min(mark[1], to)];
      if (markFrom >= markTo) continue;
      pieces.push({ text: text.slice(at, markFrom) }, { text: text.slice(markFrom, (at = markTo)), isMarked: true });
    }
    pieces.push({ text: text.slice(at, to) });
  }
  if (windows.at(-1)![1] < text.length) pieces.push({ text: '…' });
  // A composed and a decomposed accent look the same.
  if (line.normalize() !== other?.normalize()) return pieces;
  return pieces.map((piece) => ({ ...piece, text: piece.text.replace(/\p{M}/gu, escapeCharacter) }));
}

/** A line around the rows, as far as it is shown. */
export function contextOf(line: string): string {
  const text = withoutEnd(line);
  return text.length > WIDTH ? `${text.slice(0, WIDTH)}…` : text;
}

function withoutEnd(line: string): string {
  return line.endsWith(UNENDED) ? line.slice(0, -1) : line;
}

function windowsAround(ranges: Range[]): Range[] {
  const windows: Range[] = [];
  for (const [from, to] of ranges.toSorted((a, b) => a[0] - b[0])) {
    const start = from < WIDTH - LEAD ? 0 : from - LEAD;
    const end = Math.max(start + WIDTH, Math.min(to + LEAD, start + MAX_WIDTH));
    const last = windows.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else windows.push([start, end]);
  }
  return windows;
}

/** The words that changed. There are none to point out if nothing else is left. */
function marksOf({ removed, added }: Row, side: Side): Range[] {
  if (removed === undefined || added === undefined) return [];
  const line = side === 'removed' ? removed : added;
  if (Math.max(removed.length, added.length) > MAX_WORD_DIFF) {
    const [start, end] = commonEnds(removed, added);
    return [[start, line.length - end]];
  }
  const { before, after, spans } = diffWords(removed, added);
  let [done, at, newAt] = [0, 0, 0];
  const marks = spans.map(({ from, to, newFrom, newTo }): Range => {
    const gap = before.slice(done, from).join('').length;
    const [oldText, newText] = [before.slice(from, to).join(''), after.slice(newFrom, newTo).join('')];
    const [start, text] = side === 'removed' ? [at + gap, oldText] : [newAt + gap, newText];
    [done, at, newAt] = [to, at + gap + oldText.length, newAt + gap + newText.length];
    const [lead, trail] = text.length > LEAD ? commonEnds(oldText, newText) : [0, 0];
    return [start + lead, start + text.length - trail];
  });
  return marks.length === 1 && line.slice(...marks[0]!).trim() === line.trim() && line.trim() !== '' ? [] : marks;
}
