import chalk, { type Chalk } from 'chalk';
import { groupBy } from '../model/groupBy';
import { plural } from '../text/plural';
import { visible } from '../text/visible';
import { firstDifference, UNENDED } from './contentOf';
import type { BytesDiff, Diff, TextDiff } from './diffChange';
import { CONTEXT } from './diffLarge';
import type { Spot } from './edit';
import { hunksOf, type ContextLine } from './hunks';
import { contextOf, piecesOf, type Side } from './pieces';
import type { Row } from './rows';

export interface DiffStyle {
  maxLines: number;
  /** Ends the line that says how much was cut. */
  whenCut?: string;
  context?: number;
  colours?: Chalk;
}

/** Which rows to show: those of some spots, or `all` with no line cut short. By default it is each row in brief. */
export type Focus = Spot[] | 'all' | undefined;

/** Lines of one kind that follow each other. */
type Run =
  { side: Side; items: Row[] } | { side: 'same'; items: ContextLine[] } | { side: 'header' | 'gap'; items: string[] };

/** A unified diff, as lines that are safe for a terminal. */
export function renderDiff(diff: Diff, style: DiffStyle, focus?: Focus): string[] {
  if ('bytes' in diff) return describeBytes(diff);
  const { whenCut = '', colours = chalk } = style;
  const spots = groupBy(Array.isArray(focus) ? focus : [], ({ row }) => row);
  const paint = (run: Run): string[] => {
    const { side } = run;
    if (side === 'header') return run.items.map((header) => colours.yellow(header));
    if (side === 'gap') return run.items.map((note) => colours.dim(note));
    if (side === 'same') return run.items.map((line) => colours.dim(showContext(line)));
    return (run.items as Row[]).flatMap((row) => showRow(row, side, focus === 'all' ? focus : spots.get(row), colours));
  };
  if (diff.rough && (!focus || diff.isPartial)) return [...describeRough(diff), ...firstLinesOf(diff).flatMap(paint)];

  const { runs, cut } = cutTo(runsOf(diff, style, focus), style.maxLines);
  const notes = [
    ...(cut > 0 ? [`… ${plural(cut, 'more line')}${whenCut}`] : []),
    ...(diff.isPartial ? ['… The rest is too large to compare line by line.'] : []),
  ];
  return [...runs.flatMap(paint), ...notes.map((note) => colours.dim(note))];
}

/** The rows of which a diff in this style shows every side. */
export function rowsShown(diff: Diff, style: DiffStyle): Set<Row> {
  if ('bytes' in diff || diff.rough) return new Set();
  const { runs } = cutTo(runsOf(diff, style, undefined), style.maxLines);
  const sides = groupBy(
    runs.flatMap((run) => (run.side === 'removed' || run.side === 'added' ? run.items : [])),
    (row) => row,
  );
  return new Set(
    [...sides.keys()].filter((row) => sides.get(row)!.length === 2 || !('added' in row && 'removed' in row)),
  );
}

/** The rows of some spots, in order. */
export function rowsIn(diff: TextDiff, focus: Focus): Row[] {
  if (!Array.isArray(focus)) return diff.rows;
  return [...new Set(focus.map(({ row }) => row))].sort((a, b) => a.newFrom - b.newFrom || a.from - b.from);
}

export function describeBytes({ bytes: [expected, actual] }: BytesDiff): string[] {
  if (expected.equals(actual)) return [];
  const offset = firstDifference(expected, actual);
  const show = (bytes: Buffer): string => {
    return bytes.toString('hex', offset, offset + 16).replace(/..(?!$)/g, '$& ') || '(the end)';
  };
  return [
    `Binary content: expected ${plural(expected.length, 'byte')}, got ${plural(actual.length, 'byte')}.`,
    `The first difference is at offset ${offset}:`,
    `-${show(expected)}`,
    `+${show(actual)}`,
  ];
}

function describeRough({ before, after, rows, rough }: TextDiff): string[] {
  const size = (lines: string[], bytes: number): string => `${plural(lines.length, 'line')} (${plural(bytes, 'byte')})`;
  return [
    `Too many differences for a diff: expected ${size(before, rough![0])}, got ${size(after, rough![1])}.`,
    `The first difference is at line ${rows[0]!.from + 1}:`,
  ];
}

function firstLinesOf({ before, after, rows }: TextDiff): Run[] {
  const { from, newFrom } = rows[0]!;
  return sidesOfRows([{ from, newFrom, removed: before[from], added: after[newFrom] }]);
}

function runsOf(diff: TextDiff, { context = CONTEXT }: DiffStyle, focus: Focus): Run[] {
  return hunksOf(diff, rowsIn(diff, focus), context).flatMap(({ header, stretches }): Run[] => [
    { side: 'header', items: [header] },
    ...stretches.flatMap((it): Run[] => ('same' in it ? [{ side: 'same', items: it.same }] : sidesOfRows(it.rows))),
  ]);
}

function sidesOfRows(rows: Row[]): Run[] {
  return (['removed', 'added'] as const)
    .map((side) => ({ side, items: rows.filter((row) => row[side] !== undefined) }))
    .filter(({ items }) => items.length > 0);
}

/** Keeps the first lines, but lets no run of one side take the room of the other. */
function cutTo(all: Run[], maxLines: number): { runs: Run[]; cut: number } {
  const runs: Run[] = [];
  const unseen = new Set(all.map(({ side }) => side));
  let [room, cut] = [maxLines, 0];
  for (const [index, run] of all.entries()) {
    const { side, items } = run;
    const other = side === 'removed' ? 'added' : side === 'added' ? 'removed' : undefined;
    const next = all[index + 1];
    const wanted = !other ? 0 : next?.side === other ? next.items.length : unseen.has(other) ? Infinity : 0;
    const count = Math.min(items.length, room === Infinity ? room : room - Math.min(wanted, Math.floor(room / 2)));
    if (count > 0) runs.push({ side, items: items.slice(0, count) } as Run);
    unseen.delete(side);
    room -= count;
    if (count === items.length) continue;
    if (room > 0) runs.push({ side: 'gap', items: [`… ${plural(items.length - count, `more ${side} line`)}`] });
    else cut += items.length - count;
  }
  return { runs, cut };
}

function showContext({ before, after }: ContextLine): string {
  // After a blank, Jest would take `at …` for the start of the stack, and GitHub would take `::` for a command.
  const blank = /^\s*(at\s|::)/.test(after) ? '·' : ' ';
  return (before === after ? blank : '~') + visible(contextOf(after));
}

function showRow(row: Row, side: Side, spots: Focus, colours: Chalk): string[] {
  const pieces = piecesOf(row, side, spots);
  const text =
    colours.level === 0
      ? visible(pieces.map(({ text }) => text).join(''))
      : pieces.map(({ text, isMarked }) => (isMarked ? colours.inverse(visible(text)) : visible(text))).join('');
  // Jest's colours: what was expected is green, and what was received is red.
  const line = side === 'removed' ? colours.green(`-${text}`) : colours.red(`+${text}`);
  return row[side]!.endsWith(UNENDED) ? [line, colours.dim('\\ No newline at end of file')] : [line];
}
