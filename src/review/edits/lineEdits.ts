import type { TextDiff } from '../diff/diffChange';
import type { Row } from '../diff/rows';
import { itemAt, type Sequence } from '../diff/sequences';
import {
  firstWord,
  indentOf,
  isJump,
  isKeyword,
  isNumber,
  itemsOf,
  NEAR,
  openingOf,
  placeholder,
  placeholders,
  replaceNames,
  withoutRepeats,
  wordsOf,
} from '../diff/words';
import type { Edit, KnownNames } from './edit';

/** How many lines are searched: for a neighbour past blank ones, for a jump that a moved line passes, for a block. */
const MAX_BLANKS = 3;
const MAX_PASSED = 2000;
const MAX_BLOCK = 30;

type Landing = Pick<Edit, 'where' | 'landmarks'>;

/** Lines that moved together, given by the rows where they landed. */
export function moveOf({ after }: TextDiff, rows: Row[]): Edit {
  const [first, source] = [rows[0]!, rows[0]!.twin!];
  const lines = rows.map(({ added }) => added!);
  const isDown = source.newFrom <= first.newFrom;
  const passed = isDown ? [source.newFrom, first.newFrom] : [first.newFrom + rows.length, source.newFrom];
  const depth = Math.max(indentOf(first.added!), indentOf(source.removed!));
  const jumps = after
    .slice(Math.max(passed[0]!, passed[1]! - MAX_PASSED), passed[1]!)
    .filter((line) => indentOf(line) <= depth && isJump(firstWord(line)));
  const deeper = indentOf(first.added!) - indentOf(source.removed!);
  const { where, landmarks } = landingOf(after, first.newFrom, lines.length, lines);
  return {
    // The side tells the direction.
    action: { kind: 'moved lines', [isDown ? 'added' : 'removed']: withoutRepeats(outdented(lines), formOfLine) },
    where: `${where} ${deeper} ${jumps.length > 0 ? firstWord(jumps[0]!) : ''}`,
    landmarks: [...landmarks, first.added!],
    hasLanded: true,
    title: `moved ${isDown ? 'down' : 'up'}: ${(lines.find((line) => wordsOf(line).length > 0) ?? lines.join(' ')).trim()}`,
    spots: rows.flatMap((row) => [{ row }, { row: row.twin! }]),
  };
}

/** A line with a placeholder for each name, as it counts when it moves. */
export function formOfLine(line: string): string {
  return replaceNames(line, placeholders());
}

/** Lines that were dropped, added, or replaced by others that are not like them. */
export function replacementOf({ after }: TextDiff, rows: Row[], known: KnownNames): Edit {
  const removed = rows.flatMap((row) => row.removed ?? []);
  const added = rows.flatMap((row) => row.added ?? []);
  const at = rows[0]!.newFrom;
  const gist = added.length > 0 ? removed : removed.map((line) => gistOf(line, [itemAt(after, at - 1), after.at(at)]));
  const [oldLines, newLines] = [outdented(gist), outdented(added)];
  const [oldText, newText] = [oldLines.join(''), newLines.join('')];
  const [oldWords, newWords] = [new Set(wordsOf(oldText)), new Set(wordsOf(newText))];
  // A dropped line speaks for itself, unless it is a mere bracket. A blank one says nothing, wherever it is.
  const isPlaced = oldWords.size === 0 && (oldText + newText).trim() !== '';
  const landing = isPlaced ? landingOf(after, at, added.length, added[0] === undefined ? removed : added) : undefined;
  const around = (landing ? [at - 1, at + added.length, at - 2, at - 3] : []).map((it) =>
    wordsOf(itemAt(after, it) ?? ''),
  );
  const kept = placeholders();
  const standIn = (name: string): string => {
    if (oldWords.has(name) && newWords.has(name)) return kept(name);
    if (isNumber(name)) return name;
    const side = around.findIndex((words) => words.includes(name));
    return known(name) ?? (side < 0 ? name : placeholder(`${side}.${around[side]!.indexOf(name)}`));
  };
  const deeper = removed.length > 0 && added.length > 0 ? indentOf(added[0]!) - indentOf(removed[0]!) : '';
  const landmarks = landing?.landmarks ?? [
    ...landmarksAround(after, at, removed, added),
    blockOf(after, at, removed[0] ?? added[0]!),
  ];
  const formOf = (text: string): string => replaceNames(text, standIn);
  const isOneSided = removed.length === 0 || added.length === 0;
  const formOfAll = (lines: string[]): string =>
    isOneSided ? withoutRepeats(lines, (line) => withoutRepeats(itemsOf(line), formOf)) : formOf(lines.join(''));
  const ended = (lines: string[]): string => lines.map((line) => `${line}\n`).join('');
  return {
    action: { kind: 'lines', removed: formOfAll(oldLines), added: formOfAll(newLines) },
    where: `${landing?.where ?? ''}${deeper}`,
    landmarks: [...landmarks, removed[0] ?? '', added[0] ?? ''],
    hasLanded: isPlaced,
    title: [ended(removed), ended(added)],
    spots: rows.map((row) => ({ row })),
  };
}

/** A dropped line that is its neighbour with a prefix is just that prefix. */
function gistOf(line: string, neighbours: (string | undefined)[]): string {
  for (const [side, neighbour = ''] of neighbours.entries()) {
    const text = neighbour.trim();
    const isRepeated = line.endsWith(text) && line.trim() !== text && wordsOf(text).length > 1;
    if (isRepeated) return line.slice(0, -text.length) + placeholder('↑↓'[side]!);
  }
  return line;
}

/** Between which kinds of line some lines lie or lay, and how deep. `count` is how many are there now. */
function landingOf(after: Sequence, at: number, count: number, lines: string[]): Landing {
  const neighbour = (start: number, direction: number): string | undefined => {
    let index = start;
    while (itemAt(after, index)?.trim() === '' && Math.abs(index - start) < MAX_BLANKS) index += direction;
    return itemAt(after, index);
  };
  const [above, below] = [neighbour(at - 1, -1), neighbour(at + count, 1)];
  const depth = indentOf(lines.find((line) => line.trim() !== '') ?? '');
  if (above === undefined) return { where: `^${depth}`, landmarks: [] };
  if (below === undefined) return { where: `$${depth}${isJump(firstWord(above)) ? '!' : ''}`, landmarks: [] };
  return {
    where: [above, below].map((line) => `${indentOf(line) - depth}${kindOf(line)}`).join(' '),
    landmarks: [above, below],
  };
}

/** A line's keyword, or else its first sign: `(` for a call, `=` for an assignment, `}` for the end of a block. */
function kindOf(line: string): string {
  const word = /^\s*(\w+)(?![\w.])/.exec(line)?.[1] ?? '';
  return isKeyword(word) ? word : (/[^\p{L}\p{N}_$\s."']/u.exec(line)?.[0] ?? '');
}

function outdented(lines: string[]): string[] {
  const depth = lines.reduce((least, line) => (line.trim() ? Math.min(least, indentOf(line)) : least), Infinity);
  return lines.map((line) => `${depth === Infinity ? line : line.slice(depth)}\n`);
}

/** The lines just outside `added`, which took the place of `removed` at `at`: whole, and by how they start. */
function landmarksAround(lines: Sequence, at: number, removed: string[], added: string[]): string[] {
  // Of two equal lines, a diff may drop either one.
  let start = at;
  while (added.length === 0 && start - at < removed.length && lines.at(start) === removed[start - at]) start++;
  const neighbours = [itemAt(lines, start - 1) ?? '', lines.at(start + added.length) ?? ''];
  return [...neighbours, ...neighbours.map(openingOf)];
}

/** The first word of the line that `line`, at `at`, is indented under. */
export function blockOf(lines: Sequence, at: number, line: string): string {
  const depth = indentOf(line);
  for (let index = at - 1; depth > 0 && index >= Math.max(0, at - MAX_BLOCK); index--) {
    const above = lines.at(index);
    if (above && indentOf(above) < Math.min(depth, above.length)) return firstWord(above.trimStart().slice(0, NEAR));
  }
  return '';
}
