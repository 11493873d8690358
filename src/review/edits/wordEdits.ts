import type { Span } from '../diff/sequences';
import {
  diffWords,
  firstToken,
  isKeyword,
  isName,
  isNumber,
  isSeparator,
  isWord,
  itemsOf,
  NEAR,
  openingOf,
  placeholder,
  placeholders,
  replaceNames,
  tokensOf,
  withoutRepeats,
  wordsOf,
  type WordDiff,
} from '../diff/words';
import type { Action, Edit, KnownNames, Range } from './edit';

interface WordEdit extends Omit<Edit, 'spots'> {
  /** Its place in the two texts. */
  removed: Range;
  added: Range;
}

/** A token of either text or both, and how many characters of each come before it. */
interface DiffToken {
  sign: '-' | '+' | '=';
  token: string;
  at: number;
  newAt: number;
  /** The edit moves, copies or stops repeating this name. */
  isCarried?: boolean;
}

/** How many tokens apart two parts of one edit may be. */
const REACH = 60;
const BRACKETS = '([{)]}';
/** Parts the changes of an edit that has several. */
const CHANGE = placeholder('|');
/** How long a heading's underline was says nothing, once it is gone. */
const UNDERLINE = /(?<=^={4})=+$|(?<=^-{4})-+$/;

// `a.js:12`, `line 12`, `"endLine": 12`
const BEFORE_LINE_NUMBER = /(?:\.[a-z]\w*:|(?:\bl|L)ine(?:no|Number)?["']?[:=]? ?["']?)$/;
// `a.ts(12,5):` and `12:5`, but not a time of day with seconds or a leading zero
const BEFORE_COLUMN = /^(?:,\d+\):|:(?:0|[1-9]\d*)(?!:?\d))/;
// `12: message`, `> 12 | code`
const [LINE_START, AFTER_LINE_START] = [/^[\s>]*$/, /^(?:: | +\|)/];
const PADDED_NUMBER = /^( *)([1-9]\d{0,8})$/;

/** The edits that turn one line into another, or a few lines into the same words wrapped anew. */
export function wordEdits(before: string, after: string, known: KnownNames): WordEdit[] {
  const { steps, changes } = stepsOf(diffWords(before, after));
  const parts: Range[] = [];
  for (const change of changes) {
    const items = listItemsIn(steps.slice(...change));
    // Where another edit accounts for the items, what stays around them is no part of this one.
    let [from, to] = items?.every((item) => wordsOf(item).some(known)) ? change : reachOf(steps, change, known);
    while (parts.length > 0 && parts.at(-1)![1] > from) {
      const last = parts.pop()!;
      [from, to] = [Math.min(from, last[0]), Math.max(to, last[1])];
    }
    parts.push([from, to]);
  }
  let [lineStart, passed] = [0, 0];
  return parts.map(([from, to]) => {
    const end = steps[to] ?? { at: before.length, newAt: after.length };
    const removed: Range = [steps[from]!.at, end.at];
    const added: Range = [steps[from]!.newAt, end.newAt];
    const [oldText, newText] = [before.slice(...removed), after.slice(...added)];
    for (; passed < from; passed++) {
      const { sign, token, newAt } = steps[passed]!;
      if (sign !== '-' && token[0] === '\n') lineStart = newAt + 1;
    }
    const place = { removed, added, landmarks: landmarksInLine(after, added, lineStart) };
    const shift = lineShift(before, removed, newText);
    if (shift)
      return { action: { kind: 'line number', added: shift }, where: '', title: `line numbers ${shift}`, ...place };
    const own = steps.slice(from, to);
    const { action, between } = actionOf(own, known);
    const where = oldText === '' || newText === '' ? between + placeOf(steps[from - 1], steps[to]) : between;
    if (/^\s*\n\s*$/.test(oldText + newText)) {
      const how = JSON.stringify([action.removed, action.added, where]);
      return { action: { kind: 'wrap' }, where: how, title: 'lines joined or split', ...place };
    }
    const items = listItemsIn(own);
    const standIn = (name: string): string => known(name) ?? name;
    if (items) action[oldText ? 'removed' : 'added'] = withoutRepeats(items, (item) => replaceNames(item, standIn));
    return { action, where, title: [oldText, newText], ...place };
  });
}

function stepsOf({ before, after, spans }: WordDiff): { steps: DiffToken[]; changes: Range[] } {
  const steps: DiffToken[] = [];
  let [at, newAt, done] = [0, 0, 0];
  const add = (sign: DiffToken['sign'], tokens: string[], from: number, to: number): void => {
    for (let index = from; index < to; index++) {
      const token = tokens[index]!;
      steps.push({ sign, token, at, newAt });
      if (sign !== '+') at += token.length;
      if (sign !== '-') newAt += token.length;
    }
  };
  const changes = spans.map(({ from, to, newFrom, newTo }: Span): Range => {
    add('=', before, done, from);
    const start = steps.length;
    add('-', before, from, (done = to));
    add('+', after, newFrom, newTo);
    return [start, steps.length];
  });
  add('=', before, done, before.length);
  return { steps, changes };
}

/** A change, widened to the other ends of its brackets and to where its names come from or go. */
function reachOf(steps: DiffToken[], [start, end]: Range, known: KnownNames): Range {
  const own = steps.slice(start, end);
  const addsWord = own.some(({ sign, token }) => sign === '+' && isWord(token));
  let [from, to] = [start, end];
  for (const [offset, step] of own.entries()) {
    const { sign, token } = step;
    let other: number | undefined;
    if (BRACKETS.includes(token)) other = otherBracket(steps, start + offset);
    else if (isName(token) && !(isNumber(token) && own.length === 2 && !isSwapped(steps, start))) {
      // It is chance if a number, or a name that was replaced, also stands unchanged nearby.
      const mayStay = !isNumber(token) && (sign === '+' || !(addsWord || known(token)));
      other = nearest(steps, start + offset, (it) => {
        return it.token === token && it.sign !== sign && (mayStay || it.sign !== '=');
      });
      if (other !== undefined) step.isCarried = steps[other]!.isCarried = true;
    }
    if (other !== undefined) [from, to] = [Math.min(from, other), Math.max(to, other + 1)];
  }
  return [from, to];
}

/** Whether the token that replaces the one at `index` is replaced by it elsewhere. */
function isSwapped(steps: DiffToken[], index: number): boolean {
  const isReverse = ({ sign, token }: DiffToken, at: number): boolean =>
    sign === '-' && token === steps[index + 1]!.token && steps[at + 1]?.token === steps[index]!.token;
  return nearest(steps, index, isReverse) !== undefined;
}

function nearest(
  steps: DiffToken[],
  index: number,
  fits: (step: DiffToken, at: number) => boolean,
): number | undefined {
  const most = Math.min(REACH, Math.max(index, steps.length - index));
  for (let distance = 1; distance <= most; distance++) {
    const [left, right] = [index - distance, index + distance];
    if (left >= 0 && fits(steps[left]!, left)) return left;
    if (right < steps.length && fits(steps[right]!, right)) return right;
  }
  return undefined;
}

function otherBracket(steps: DiffToken[], index: number): number | undefined {
  const { sign, token } = steps[index]!;
  const kind = BRACKETS.indexOf(token);
  const [partner, direction] = [BRACKETS[(kind + 3) % 6], kind < 3 ? 1 : -1];
  for (let at = index, depth = 0; steps[at] && Math.abs(at - index) <= REACH; at += direction) {
    const step = steps[at]!;
    if (step.sign !== sign && step.sign !== '=') continue;
    if (step.token === token) depth++;
    else if (step.token === partner && --depth === 0) return at;
  }
  return undefined;
}

/** `between` is the outline of what stays amid the changed tokens: its operators, and the names that are carried. */
function actionOf(steps: DiffToken[], known: KnownNames): { action: Action; between: string } {
  const standIn = placeholders();
  const breaks = steps.filter(({ sign, token }) => sign !== '=' && token[0] === '\n');
  // How far a line that is joined or split off was indented says nothing more.
  const isRewrapped = breaks.every(({ sign }) => sign === breaks[0]!.sign);
  const isRemoval = steps.every(({ sign }) => sign !== '+');
  let [removed, added, between] = ['', '', ''];
  for (const [at, { sign, token, isCarried }] of steps.entries()) {
    if (sign === '=') {
      between += isCarried ? standIn(token) : isName(token) || /^[\s."']/.test(token) ? '' : token;
      continue;
    }
    const plain = token[0] === '\n' && isRewrapped ? '\n' : (isRemoval && known(token)) || token;
    const isNextChange = steps[at - 1]?.sign === '=' && removed + added !== '';
    if (isNextChange) [removed, added] = [removed && removed + CHANGE, added && added + CHANGE];
    if (sign === '-') removed += isCarried ? standIn(token) : plain.replace(UNDERLINE, '');
    else added += isCarried ? standIn(token) : plain;
    if (between !== '' && !between.endsWith(CHANGE)) between += sign + CHANGE;
  }
  return { action: { kind: 'words', removed, added }, between: between.replace(/\([^\0()]*\)|\[[^\0[\]]*\]/g, '') };
}

/** The items of a list that were dropped or added, each with its separator after it. */
function listItemsIn(steps: DiffToken[]): string[] | undefined {
  if (steps.some(({ sign, token }) => sign !== steps[0]!.sign || token[0] === '\n')) return undefined;
  const text = steps.map(({ token }) => token).join('');
  const bare = text.trim();
  if (wordsOf(bare).length === 0) return undefined;
  if (isSeparator(bare.at(-1)!)) return itemsOf(text);
  // The last items of a list go with the separator before them.
  const [separator] = itemsOf(text);
  return isSeparator(bare[0]!) ? itemsOf(text.slice(separator!.length) + separator) : undefined;
}

/** Where something was put in or taken out: at an end of the line, after a keyword, or just somewhere in it. */
function placeOf(before: DiffToken | undefined, after: DiffToken | undefined): string {
  if (!after || after.token[0] === '\n') return '$';
  if (!before || before.token[0] === '\n' || (before.at === 0 && before.token.trim() === '')) return '^';
  return isKeyword(before.token) && before.token !== 'this' && isWord(after.token) ? before.token : '';
}

/** `+2`, if a number that reads as a line number has changed by that. Its padding may gain or lose a space. */
function lineShift(line: string, [from, to]: Range, added: string): string | undefined {
  const after = PADDED_NUMBER.exec(added);
  const before = after && PADDED_NUMBER.exec(line.slice(from, to));
  if (!before || Math.abs(before[1]!.length - after[1]!.length) > 1) return undefined;
  const [left, right] = [line.slice(Math.max(0, from - 40), from) + before[1], line.slice(to, to + 12)];
  const isLineNumber =
    BEFORE_LINE_NUMBER.test(left) ||
    (BEFORE_COLUMN.test(right) && !/\d[:.]$/.test(left)) ||
    (LINE_START.test(left) && AFTER_LINE_START.test(right));
  const shift = Number(after[2]) - Number(before[2]);
  return isLineNumber && shift !== 0 ? `${shift > 0 ? '+' : ''}${shift}` : undefined;
}

/** The tokens just outside an edit within a line, the last word before it, and how its line starts. */
function landmarksInLine(text: string, [from, to]: Range, lineStart: number): string[] {
  const left = text.slice(Math.max(lineStart, from - NEAR), from);
  const right = text.slice(to, to + NEAR).trimStart();
  return [
    tokensOf(left.trimEnd()).at(-1) ?? '',
    wordsOf(withoutLastBrackets(left)).at(-1) ?? '',
    firstToken(right),
    openingOf(text.slice(lineStart, Math.min(from, lineStart + NEAR))),
  ];
}

/** So that the last word of `if (a)` is `if`. */
function withoutLastBrackets(text: string): string {
  for (let at = text.length - 1, depth = 0; at >= 0; at--) {
    depth += text[at] === ')' ? 1 : text[at] === '(' ? -1 : 0;
    if (depth <= 0) return text.endsWith(')') ? text.slice(0, at) : text;
  }
  return '';
}
