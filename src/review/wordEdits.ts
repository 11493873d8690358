import type { Span } from './diffSequences';
import { LINE_SHIFT, type Edit, type Range } from './edit';
import { landmarksInLine } from './landmarks';
import { lineShift } from './lineNumbers';
import { diffWords, isKeyword, isName, isNumber, isWord, placeholders, type WordDiff } from './words';

export interface WordEdit extends Omit<Edit, 'spots'> {
  /** Its place in the two texts. */
  removed: Range;
  added: Range;
}

/** What stands for a name that the file's other edits move, if they do. */
export type Known = (name: string) => string | undefined;

/** A token of either text or both, and how many characters of each come before it. */
interface Step {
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
/** How long a heading's underline was says nothing, once it is gone. */
const UNDERLINE = /(?<=^={4})=+$|(?<=^-{4})-+$/;

/** The edits that turn one line into another, or a few lines into the same words wrapped anew. */
export function wordEdits(before: string, after: string, known: Known): WordEdit[] {
  const { steps, changes } = stepsOf(diffWords(before, after));
  const parts: Range[] = [];
  for (const change of changes) {
    let [from, to] = reachOf(steps, change, known);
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
    if (shift) return { what: LINE_SHIFT + shift, where: '', title: `line numbers ${shift}`, ...place };
    const { what, between } = formOf(steps.slice(from, to), known);
    const where = oldText === '' || newText === '' ? between + placeOf(steps[from - 1], steps[to]) : between;
    if (/^\s*\n\s*$/.test(oldText + newText)) {
      return { what: '\0wrap', where: what + where, title: 'lines joined or split', ...place };
    }
    return { what, where, title: [oldText, newText], ...place };
  });
}

function stepsOf({ before, after, spans }: WordDiff): { steps: Step[]; changes: Range[] } {
  const steps: Step[] = [];
  let [at, newAt, done] = [0, 0, 0];
  const add = (sign: Step['sign'], tokens: string[], from: number, to: number): void => {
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
function reachOf(steps: Step[], [start, end]: Range, known: Known): Range {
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
function isSwapped(steps: Step[], index: number): boolean {
  const isReverse = ({ sign, token }: Step, at: number): boolean =>
    sign === '-' && token === steps[index + 1]!.token && steps[at + 1]?.token === steps[index]!.token;
  return nearest(steps, index, isReverse) !== undefined;
}

function nearest(steps: Step[], index: number, fits: (step: Step, at: number) => boolean): number | undefined {
  const most = Math.min(REACH, Math.max(index, steps.length - index));
  for (let distance = 1; distance <= most; distance++) {
    const [left, right] = [index - distance, index + distance];
    if (left >= 0 && fits(steps[left]!, left)) return left;
    if (right < steps.length && fits(steps[right]!, right)) return right;
  }
  return undefined;
}

function otherBracket(steps: Step[], index: number): number | undefined {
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
function formOf(steps: Step[], known: Known): { what: string; between: string } {
  const placeholder = placeholders();
  const breaks = steps.filter(({ sign, token }) => sign !== '=' && token[0] === '\n');
  // How far a line that is joined or split off was indented says nothing more.
  const isRewrapped = breaks.every(({ sign }) => sign === breaks[0]!.sign);
  const isRemoval = steps.every(({ sign }) => sign !== '+');
  let [what, between] = ['', ''];
  for (const { sign, token, isCarried } of steps) {
    if (sign === '=') between += isCarried ? placeholder(token) : isName(token) || /^[\s."']/.test(token) ? '' : token;
    else {
      const plain = token[0] === '\n' && isRewrapped ? '\n' : (isRemoval && known(token)) || token;
      what += `\0${sign}${isCarried ? placeholder(token) : sign === '-' ? plain.replace(UNDERLINE, '') : plain}`;
      if (between !== '' && !between.endsWith('\0|')) between += '\0|';
    }
  }
  return { what, between: between.replace(/\([^\0()]*\)|\[[^\0[\]]*\]/g, '') };
}

/** Where something was put in or taken out: at an end of the line, after a keyword, or just somewhere in it. */
function placeOf(before: Step | undefined, after: Step | undefined): string {
  if (!after || after.token[0] === '\n') return '$';
  if (!before || before.token[0] === '\n' || (before.at === 0 && before.token.trim() === '')) return '^';
  return isKeyword(before.token) && before.token !== 'this' && isWord(after.token) ? before.token : '';
}
