import { diffSequences, type Span } from './sequences';

// An operator is one token, or `<` to `<=` and `==` to `===` would be the same edit. A line end owns the next indent.
const TOKEN = /\d+(?:\.\d+)+|[\p{L}\p{N}\p{M}_$]+|\n[^\S\n]*|[^\S\n]+|[-+*/%=<>!&|^~?]+|[^]/gu;
const FIRST_TOKEN = new RegExp(TOKEN.source, 'u');
const WORD = /[\p{L}\p{N}\p{M}_$]+/gu;
const WORD_START = /^[\p{L}\p{N}\p{M}_$]/u;
const SEPARATORS = /([,;=|&+\n])/;
const ITEM_END = /(?<=[,;=|&+] ?)(?![,;=|&+\s])/;
export const isSeparator = (sign: string): boolean => SEPARATORS.test(sign);

/** How many characters of a line are read for a landmark. */
export const NEAR = 60;

/** Code after one of these does not run. */
const JUMPS = new Set('return throw raise break continue goto exit'.split(' '));

/** Words that mean the same in every file, so that one never stands for another. */
const KEYWORDS = new Set([
  ...JUMPS,
  ...'true false null undefined True False None nil NaN this self super void new delete typeof'.split(' '),
  ...'if else elif for while do switch case default try catch except finally await yield async'.split(' '),
  ...'var let const function def class import export'.split(' '),
]);

export const isWord = (token: string): boolean => WORD_START.test(token);
export const isNumber = (token: string): boolean => token[0]! >= '0' && token[0]! <= '9';
export const isKeyword = (token: string): boolean => KEYWORDS.has(token);
export const isJump = (token: string): boolean => JUMPS.has(token);
/** A word or a number that may be another in the next file. */
export const isName = (token: string): boolean => isWord(token) && !isKeyword(token);

export const tokensOf = (text: string): string[] => text.match(TOKEN) ?? [];
export const firstToken = (text: string): string => FIRST_TOKEN.exec(text)?.[0] ?? '';
export const wordsOf = (text: string): string[] => text.match(WORD) ?? [];
export const indentOf = (line: string): number => line.length - line.trimStart().length;

export function replaceNames(text: string, replace: (name: string) => string): string {
  return text.replace(WORD, (word) => (isKeyword(word) ? word : replace(word)));
}

export const withoutNames = (text: string): string => replaceNames(text, () => 'x');

export function firstWord(line: string): string {
  return /[\p{L}_$][\p{L}\p{N}_$]*/u.exec(line)?.[0] ?? '';
}

/** The first word, after the sign that the line starts with, if any: `const`, `"name`. */
export function openingOf(line: string): string {
  const start = line.trimStart().slice(0, NEAR);
  return (isWord(start) ? '' : start.slice(0, 1)) + firstWord(start);
}

/** Stands in the place of some text. No text can pass for one, since a file with a NUL is binary. */
export const placeholder = (label: string | number): string => `\0${label}\0`;

/** Gives each name a placeholder, numbered in the order in which the names are asked for. */
export function placeholders(): (name: string) => string {
  const names = new Map<string, string>();
  return (name) => names.get(name) ?? names.set(name, placeholder(names.size)).get(name)!;
}

/** The forms of a list's items, with one for each run of items that have the same. */
export function withoutRepeats(items: string[], formOf: (item: string) => string): string {
  const forms = items.map(formOf);
  return forms.filter((form, at) => form !== forms[at - 1] || wordsOf(items[at]!).length === 0).join('');
}

/** A line cut after each sign that parts the items of a list. */
export const itemsOf = (line: string): string[] => line.split(ITEM_END);

/** What kinds of item and of separator a text is made of, whatever their names, number and order. */
export function shapeOf(text: string): string {
  const parts = withoutNames(text)
    .replace(/\bx(?: x\b)+/g, 'x')
    .split(SEPARATORS);
  return [...new Set(parts.map((part) => part.trim()).filter(Boolean))].sort().join(' ');
}

export interface WordDiff {
  before: string[];
  after: string[];
  spans: Span[];
}

export function diffWords(oldText: string, newText: string): WordDiff {
  const [before, after] = [tokensOf(oldText), tokensOf(newText)];
  const spans: Span[] = [];
  for (const span of wordForWord(before, after) ?? diffSequences(before, after)) {
    const last = spans.at(-1);
    // Changed words with only a space between them read as one phrase. A number is a matter of its own.
    const isPhrase = last && span.from === last.to + 1 && before[last.to] === ' ';
    if (isPhrase && !isNumber(before[last.from] ?? '') && !isNumber(before[span.from] ?? '')) {
      [last.to, last.newTo] = [span.to, span.newTo];
    } else spans.push(toPhraseStart(span, before, after, last?.to ?? -1));
  }
  return { before, after, spans };
}

/** Where only words differ, each stands for the one in its place, even if a shorter diff exists. */
function wordForWord(before: string[], after: string[]): Span[] | undefined {
  if (before.length !== after.length) return undefined;
  const spans: Span[] = [];
  for (let at = 0; at < before.length; at++) {
    if (before[at] === after[at]) continue;
    if (!isWord(before[at]!) || !isWord(after[at]!)) return undefined;
    spans.push({ from: at, to: at + 1, newFrom: at, newTo: at + 1 });
  }
  return spans;
}

/** From `a.x = a.y = 0`, a diff may as well take `x = a.` as `a.x = `. The one that starts a phrase reads better. */
function toPhraseStart(span: Span, before: string[], after: string[], floor: number): Span {
  const isRemoval = span.newFrom === span.newTo;
  if (!isRemoval && span.from !== span.to) return span;
  const [tokens, from, to] = isRemoval ? [before, span.from, span.to] : [after, span.newFrom, span.newTo];
  for (let by = 0; span.from - by > floor; by++) {
    const previous = tokens[from - by - 1];
    if (!previous?.trim()) {
      return { from: span.from - by, to: span.to - by, newFrom: span.newFrom - by, newTo: span.newTo - by };
    }
    if (previous !== tokens[to - by - 1]) break;
  }
  return span;
}
