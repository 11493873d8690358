import { escapeCharacter } from '../text/visible';
import { commonEnds, firstDifference, UNENDED } from './contentOf';
import type { Range, Spot } from './edit';
import type { Row } from './rows';
import { diffWords } from './words';

export type Side = 'removed' | 'added';

/** A part of a line as it is shown. `isMarked` says that it is what changed. */
export interface Piece {
  text: string;
  isMarked?: boolean;
}

/** A longer line is shown only around what matters in it. */
export const WIDTH = 160;
const LEAD = 40;
const MAX_WIDTH = 4000;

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

/** An unchanged line, as far as it is shown. */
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
  const line = side === 'removed' ? removed : added;
  return marks.length === 1 && line.slice(...marks[0]!).trim() === line.trim() && line.trim() !== '' ? [] : marks;
}
