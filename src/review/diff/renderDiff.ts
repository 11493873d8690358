import chalk, { type Chalk } from 'chalk';
import { groupBy } from '../../model/groupBy';
import { plural, visible } from '../../text/strings';
import type { Spot } from '../edits/edit';
import { bytesLines } from './binary';
import { UNENDED, type Diff, type TextDiff } from './diffChange';
import { CONTEXT, contextOf, hunksOf, piecesOf, rowsIn, type Side } from './hunks';
import type { Row } from './rows';

export interface DiffStyle {
  maxLines: number;
  /** Ends the line that says how much was cut. */
  whenCut?: string;
  context?: number;
  colours?: Chalk;
}

/** Which rows to show: those of some spots, or `all` with no line cut short. By default it is each row in brief. */
type Focus = Spot[] | 'all' | undefined;

/** Lines of one kind that follow each other. */
type LineRun = { kind: Side | 'same' | 'nearby'; items: Row[] } | { kind: 'header' | 'gap'; items: string[] };

export const PARTIAL = '… The rest is too large to compare line by line.';

/** A unified diff, as lines that are safe for a terminal. */
export function renderDiff(diff: Diff, style: DiffStyle, focus?: Focus): string[] {
  if ('bytes' in diff) return bytesLines(diff.bytes);
  const { whenCut = '', colours = chalk } = style;
  const spots = groupBy(Array.isArray(focus) ? focus : [], ({ row }) => row);
  const paint = ({ kind, items }: LineRun): string[] => {
    if (kind === 'header') return items.map((header) => colours.yellow(header));
    if (kind === 'gap') return items.map((note) => colours.dim(note));
    if (kind === 'same') return items.map((row) => colours.dim(showSame(row.added!)));
    if (kind === 'nearby') return items.map((row) => colours.cyan(showNearby(row)));
    const spotsOf = (row: Row): Focus => (focus === 'all' ? focus : spots.get(row));
    return (items as Row[]).flatMap((row) => showRow(row, kind, spotsOf(row), colours));
  };
  const { blocks, cut } = cutTo(blocksOf(diff, style, focus), style.maxLines);
  const notes = [cut > 0 && `… ${plural(cut, 'more line')}${whenCut}`, diff.isPartial && PARTIAL];
  return [...blocks.flatMap(paint), ...notes.flatMap((note) => (note ? colours.dim(note) : []))];
}

/** The rows of which a diff in this style shows every side. */
export function rowsShown(diff: Diff, style: DiffStyle): Set<Row> {
  if ('bytes' in diff) return new Set();
  const { blocks } = cutTo(blocksOf(diff, style, undefined), style.maxLines);
  const sides = groupBy(
    blocks.flatMap((block) => (block.kind === 'removed' || block.kind === 'added' ? block.items : [])),
    (row) => row,
  );
  return new Set(
    [...sides.keys()].filter((row) => sides.get(row)!.length === 2 || !('added' in row && 'removed' in row)),
  );
}

function blocksOf(diff: TextDiff, { context = CONTEXT }: DiffStyle, focus: Focus): LineRun[] {
  return hunksOf(diff, Array.isArray(focus) ? rowsIn(focus) : diff.rows, context).flatMap(({ header, stretches }) => [
    { kind: 'header' as const, items: [header] },
    ...stretches.flatMap(({ kind, rows }): LineRun[] => {
      if (kind !== 'chosen') return [{ kind, items: rows }];
      return (['removed', 'added'] as const)
        .map((side) => ({ kind: side, items: rows.filter((row) => row[side] !== undefined) }))
        .filter(({ items }) => items.length > 0);
    }),
  ]);
}

/** Keeps the first lines, but lets no block of one side take the room of the other. */
function cutTo(all: LineRun[], maxLines: number): { blocks: LineRun[]; cut: number } {
  const blocks: LineRun[] = [];
  const unseen = new Set(all.map(({ kind }) => kind));
  let [room, cut] = [maxLines, 0];
  for (const [index, { kind, items }] of all.entries()) {
    const other = kind === 'removed' ? 'added' : kind === 'added' ? 'removed' : undefined;
    const next = all[index + 1];
    const wanted = !other ? 0 : next?.kind === other ? next.items.length : unseen.has(other) ? Infinity : 0;
    const count = Math.min(items.length, room === Infinity ? room : room - Math.min(wanted, Math.floor(room / 2)));
    if (count > 0) blocks.push({ kind, items: items.slice(0, count) } as LineRun);
    unseen.delete(kind);
    room -= count;
    if (count === items.length) continue;
    if (room > 0) blocks.push({ kind: 'gap', items: [`… ${plural(items.length - count, `more ${kind} line`)}`] });
    else cut += items.length - count;
  }
  return { blocks, cut };
}

function showSame(line: string): string {
  // After a blank, Jest would take `at …` for the start of the stack, and GitHub would take `::` for a command.
  return (/^\s*(at\s|::)/.test(line) ? '·' : ' ') + visible(contextOf(line));
}

/** A line that another edit changed is shown as it is now. */
function showNearby({ removed, added }: Row): string {
  return (added === undefined ? '-' : removed === undefined ? '+' : '~') + visible(contextOf(added ?? removed!));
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
