import type { Range } from './edit';
import { firstToken, firstWord, indentOf, isWord, tokensOf, wordsOf } from './words';

/** How many characters of a line are read, and how many lines are searched for the one that opens a block. */
const NEAR = 60;
const MAX_BLOCK = 30;

/** The tokens just outside an edit within a line, the last word before it, and how its line starts. */
export function landmarksInLine(text: string, [from, to]: Range, lineStart: number): string[] {
  const left = text.slice(Math.max(lineStart, from - NEAR), from);
  const right = text.slice(to, to + NEAR).trimStart();
  return [
    tokensOf(left.trimEnd()).at(-1) ?? '',
    wordsOf(withoutLastBrackets(left)).at(-1) ?? '',
    firstToken(right),
    openingOf(text.slice(lineStart, Math.min(from, lineStart + NEAR))),
  ];
}

/** The lines just outside `added`, which took the place of `removed` at `at`: whole, and by how they start. */
export function landmarksAround(lines: string[], at: number, removed: string[], added: string[]): string[] {
  // Of two equal lines, a diff may drop either one.
  let start = at;
  while (added.length === 0 && start - at < removed.length && lines[start] === removed[start - at]) start++;
  const neighbours = [lines[start - 1] ?? '', lines[start + added.length] ?? ''];
  return [...neighbours, ...neighbours.map(openingOf)];
}

/** The first word of the line that `line`, at `at`, is indented under. */
export function blockOf(lines: string[], at: number, line: string): string {
  const depth = indentOf(line);
  for (let index = at - 1; depth > 0 && index >= Math.max(0, at - MAX_BLOCK); index--) {
    const above = lines[index];
    if (above && indentOf(above) < Math.min(depth, above.length)) return firstWord(above.trimStart().slice(0, NEAR));
  }
  return '';
}

/** So that the last word of `if (a)` is `if`. */
function withoutLastBrackets(text: string): string {
  for (let at = text.length - 1, depth = 0; at >= 0; at--) {
    depth += text[at] === ')' ? 1 : text[at] === '(' ? -1 : 0;
    if (depth <= 0) return text.endsWith(')') ? text.slice(0, at) : text;
  }
  return '';
}

/** The first word, after the sign that the line starts with, if any: `const`, `"name`. */
function openingOf(line: string): string {
  const start = line.trimStart().slice(0, NEAR);
  return (isWord(start) ? '' : start.slice(0, 1)) + firstWord(start);
}
