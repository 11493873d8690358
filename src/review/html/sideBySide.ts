import { groupBy } from '../../model/groupBy';
import { plural } from '../../text/plural';
import { UNENDED } from '../contentOf';
import { describeBytes, rowsIn, type Focus } from '../diff';
import type { Diff } from '../diffChange';
import { CONTEXT } from '../diffLarge';
import type { Spot } from '../edit';
import { hunksOf } from '../hunks';
import { contextOf, piecesOf, type Side } from '../pieces';
import type { Row } from '../rows';
import { escape } from './escape';

/** A line of up to this length is shown whole. */
const MAX_WHOLE = 2000;
const NO_LINE = '<th></th><td class="none"></td>';

/** A diff as a table with the old text on the left: the rows of some spots, or of all, up to a limit. */
export function sideBySide(diff: Diff, maxRows: number, focus?: Spot[]): string {
  if ('bytes' in diff) return `<pre>${describeBytes(diff).map(escape).join('\n')}</pre>`;
  const rows = rowsIn(diff, focus);
  const spots = groupBy(focus ?? [], ({ row }) => row);
  const cells = (row: Row | undefined, side: Side): string => {
    if (!row) return NO_LINE;
    const line = row[side]!;
    const wanted: Focus = line.length <= MAX_WHOLE ? 'all' : (spots.get(row) ?? [{ row }]);
    const tag = side === 'added' ? 'ins' : 'del';
    const pieces = piecesOf(row, side, wanted).map(({ text, isMarked }) => {
      return isMarked ? `<${tag}>${escape(text)}</${tag}>` : escape(text);
    });
    const remarks = [row.twin && 'moved', line.endsWith(UNENDED) && 'no newline at end of file'].filter(Boolean);
    const remark = remarks.length > 0 ? `<small>${remarks.join(', ')}</small>` : '';
    return `<th>${(side === 'added' ? row.newFrom : row.from) + 1}</th><td class="${side}">${pieces.join('')}${remark}</td>`;
  };

  const lines = hunksOf(diff, cut(rows, maxRows), CONTEXT).flatMap(({ header, stretches }) => [
    `<td colspan="4" class="hunk">${header}</td>`,
    ...stretches.flatMap((stretch) => {
      if ('rows' in stretch)
        return facing(stretch.rows).map(([old, now]) => cells(old, 'removed') + cells(now, 'added'));
      return stretch.same.map((it) => contextCells(it.from, it.before) + contextCells(it.newFrom, it.after));
    }),
  ]);
  const notes = [
    rows.length > maxRows && `… ${plural(rows.length - maxRows, 'more changed line')}, which the terminal review shows`,
    diff.isPartial && '… The rest is too large to compare line by line.',
  ].filter(Boolean);
  const table = `<table><colgroup><col class="n"><col><col class="n"><col></colgroup><tr>${lines.join('</tr><tr>')}</tr></table>`;
  return (lines.length > 0 ? table : '') + notes.map((note) => `<p class="note">${note}</p>`).join('');
}

function contextCells(index: number, line: string | undefined): string {
  return line === undefined ? NO_LINE : `<th>${index + 1}</th><td>${escape(contextOf(line))}</td>`;
}

/** The first rows and the last, so that a text that was replaced shows both sides. */
function cut(rows: Row[], count: number): Row[] {
  return rows.length > count ? [...rows.slice(0, count / 2), ...rows.slice(-count / 2)] : rows;
}

/** What stands left and right on each line. Lines that were replaced as a whole face each other. */
function facing(rows: Row[]): [Row | undefined, Row | undefined][] {
  const lines: [Row | undefined, Row | undefined][] = [];
  let free = 0;
  for (const row of rows) {
    if (row.added === undefined) lines.push([row, undefined]);
    else if (row.removed !== undefined) free = lines.push([row, row]);
    else if (free < lines.length) lines[free++]![1] = row;
    else free = lines.push([undefined, row]);
  }
  return lines;
}
