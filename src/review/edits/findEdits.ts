import { sidesOf, type Change } from '../../model/change';
import { digest } from '../../text/digest';
import { describeBytes } from '../diff/binary';
import type { Diff, TextDiff } from '../diff/diffChange';
import { haveSameWords, isNextTo, type Row } from '../diff/rows';
import { placeholder, wordsOf } from '../diff/words';
import { keyOf, type Edit, type KnownNames, type Range, type Spot } from './edit';
import { blockOf, formOfLine, moveOf, replacementOf } from './lineEdits';
import { wordEdits } from './wordEdits';

/** A larger change is like no other but its exact like. */
const MAX_CHARACTERS = 1_000_000;
const FEW_ROWS = 6;

/** All that a change does, as edits. Each row of its diff belongs to at least one. */
export function findEdits(change: Change, diff: Diff): Edit[] {
  if (change.reason === 'redundant') return [plainEdit({ kind: 'redundant' }, 'redundant overrides')];
  const wholeFile = (title: Edit['title'], rows: Row[] = []): Edit[] => {
    const [removed, added] = sidesOf(change).map((side) => (side ? digest(side) : ''));
    return [{ ...plainEdit({ kind: 'file', removed, added }, title), spots: rows.map((row) => ({ row })) }];
  };
  if ('bytes' in diff) return wholeFile(describeBytes(diff.bytes));
  const { before, after, rows } = diff;
  if (rows.length === 0) return wholeFile('no content');
  let size = 0;
  for (const { removed = '', added = '' } of rows) size += removed.length + added.length;
  // Gaining or losing a whole file is another thing than gaining or losing the same lines in one.
  const isWhole = size > MAX_CHARACTERS || diff.isPartial || before.length === 0 || after.length === 0;
  return isWhole ? wholeFile([textOf(rows, 'removed'), textOf(rows, 'added')], rows) : editsOfText(diff);
}

/** An edit with no lines to show. */
export function plainEdit(action: Edit['action'], title: Edit['title']): Edit {
  return { action, where: '', landmarks: [], title, spots: [] };
}

/** Moves come first and whole lines last, since each kind may use the names that those before it carry. */
function editsOfText(diff: TextDiff): Edit[] {
  const runs = runsOf(diff.rows);
  const carried = new Map<string, string>();
  const known: KnownNames = (name) => carried.get(name);
  const carry = (names: string[], by: string): void => {
    names.forEach((name, index) => carried.has(name) || carried.set(name, placeholder(`${index} ${by.slice(0, 60)}`)));
  };

  const edits: Edit[] = [];
  for (const rows of runs.moved) {
    edits.push(moveOf(diff, rows));
    for (const { added } of rows) carry(wordsOf(added!), formOfLine(added!.trim()));
  }
  const others: Row[][] = [];
  const changed = runs.changed.map((row) => [row]);
  for (const rows of runs.unpaired) (isRewrapped(rows) ? changed : others).push(rows);
  const kept: [string[], Edit][] = [];
  for (const rows of changed) {
    const [before, after] = [textOf(rows, 'removed'), textOf(rows, 'added')];
    const block = blockOf(diff.after, rows[0]!.newFrom, after);
    for (const { action, where, landmarks, title, removed, added } of wordEdits(before, after, known)) {
      const spots: Spot[] =
        rows.length === 1
          ? [{ row: rows[0]!, removed, added }]
          : [...spotsIn(rows, 'removed', removed), ...spotsIn(rows, 'added', added)];
      // With only some of its lines, a statement would read as cut off.
      const rest = rows.length <= FEW_ROWS ? rows.filter((row) => !spots.some((spot) => spot.row === row)) : [];
      spots.push(...rest.map((row) => ({ row })));
      edits.push({ action, where, landmarks: [...landmarks, block], title, spots });
    }
    if (others.length === 0 || edits.length === 0) continue;
    const stays = new Set(wordsOf(after));
    kept.push([wordsOf(before).filter((name) => stays.has(name)), edits.at(-1)!]);
  }
  for (const [names, edit] of kept) carry(names, keyOf(edit.action));
  return [...edits, ...others.map((rows) => replacementOf(diff, rows, known))];
}

function runsOf(rows: Row[]): { changed: Row[]; moved: Row[][]; unpaired: Row[][] } {
  const [changed, moved, unpaired]: [Row[], Row[][], Row[][]] = [[], [], []];
  let last: Row | undefined;
  for (const row of rows) {
    const previous = last && isNextTo(last, row) ? last : undefined;
    if (row.removed !== undefined && row.added !== undefined) changed.push(row);
    else if (!row.twin) {
      if (previous && previous === unpaired.at(-1)?.at(-1)) unpaired.at(-1)!.push(row);
      else unpaired.push([row]);
    } else if (row.added !== undefined) {
      const goesOn = previous?.added !== undefined && previous.twin?.from === row.twin.from - 1;
      if (goesOn) moved.at(-1)!.push(row);
      else moved.push([row]);
    }
    last = row;
  }
  return { changed, moved, unpaired };
}

function isRewrapped(rows: Row[]): boolean {
  const hasBothSides = rows[0]!.removed !== undefined && rows.at(-1)!.added !== undefined;
  if (!hasBothSides) return false;
  const [before, after] = [textOf(rows, 'removed'), textOf(rows, 'added')];
  return before !== after && haveSameWords([before], [after]);
}

function textOf(rows: Row[], side: 'removed' | 'added'): string {
  return rows.length === 1 ? (rows[0]![side] ?? '') : rows.flatMap((row) => row[side] ?? []).join('\n');
}

/** The rows that a range of their joined text touches. */
function spotsIn(rows: Row[], side: 'removed' | 'added', [from, to]: Range): Spot[] {
  const spots: Spot[] = [];
  let start = 0;
  for (const row of rows) {
    const line = row[side];
    if (line === undefined) continue;
    if (start > to) break;
    if (start + line.length >= from) spots.push({ row, [side]: [Math.max(0, from - start), to - start] });
    start += line.length + 1;
  }
  return spots;
}
