import { diffArrays } from 'diff';

/** Items `[from, to)` of the old sequence became items `[newFrom, newTo)` of the new one. */
export interface Span {
  from: number;
  to: number;
  newFrom: number;
  newTo: number;
}

/** An array of lines or tokens, or the lines of a text that is too large to be one. */
export interface Sequence {
  length: number;
  at(index: number): string | undefined;
  slice(from: number, to: number): string[];
}

/** The shortest diff takes time in the square of its length, and at worst in its length times that of the input. */
const MAX_EDITS = 600;
const MAX_WORK = 10_000_000;
/** So many equal items in a row end a difference. Where differences lie too close for that, fewer do. */
export const AGREEMENT = 4;

/** Where two sequences differ. Too many differences for one search are cut apart, and searched piece by piece. */
export function diffSequences(before: string[], after: string[], agreement = AGREEMENT): Span[] {
  let [from, to, newTo] = [0, before.length, after.length];
  while (from < to && from < newTo && before[from] === after[from]) from++;
  while (from < to && from < newTo && before[to - 1] === after[newTo - 1]) [to, newTo] = [to - 1, newTo - 1];
  if (from === to && from === newTo) return [];
  const whole = { from, to, newFrom: from, newTo };
  if (from === to || from === newTo || to + newTo - 2 * from === 2) return [whole];
  return shortestSpans(before, after, whole) ?? inPieces(before.slice(0, to), after.slice(0, newTo), whole, agreement);
}

/** `diffSequences` within one span. */
export function diffSpan(before: Sequence, after: Sequence, span: Span, agreement?: number): Span[] {
  const { from, newFrom } = span;
  return diffSequences(before.slice(from, span.to), after.slice(newFrom, span.newTo), agreement).map((it) => {
    return { from: from + it.from, to: from + it.to, newFrom: newFrom + it.newFrom, newTo: newFrom + it.newTo };
  });
}

function shortestSpans(before: string[], after: string[], { from, to, newTo }: Span): Span[] | undefined {
  const maxEditLength = Math.min(MAX_EDITS, Math.ceil(MAX_WORK / (to - from)));
  const parts = diffArrays(before.slice(from, to), after.slice(from, newTo), { maxEditLength });
  if (!parts) return undefined;
  const spans: Span[] = [];
  let [at, newAt] = [from, from];
  for (const part of parts) {
    const [start, newStart] = [at, newAt];
    if (!part.added) at += part.count;
    if (!part.removed) newAt += part.count;
    if (!part.added && !part.removed) continue;
    const last = spans.at(-1);
    if (last?.to === start && last.newTo === newStart) [last.to, last.newTo] = [at, newAt];
    else spans.push({ from: start, to: at, newFrom: newStart, newTo: newAt });
  }
  return spans;
}

/** `whole` reaches to the end of both sequences. */
function inPieces(before: string[], after: string[], whole: Span, agreement: number): Span[] {
  if (agreement === 0) return [whole];
  const pieces: Span[] = [];
  for (let { from, newFrom } = whole; from < whole.to || newFrom < whole.newTo;) {
    pieces.push(untilAgreement(before, after, from, newFrom, agreement)!);
    ({ to: from, newTo: newFrom } = pieces.at(-1)!);
    while (from < whole.to && before[from] === after[newFrom]) [from, newFrom] = [from + 1, newFrom + 1];
  }
  const fewer = agreement > 1 ? 1 : 0;
  if (pieces.length === 1) return inPieces(before, after, whole, fewer);
  return pieces.flatMap((piece) => diffSpan(before, after, piece, fewer));
}

/**
 * From a difference to the nearest place where so many items in a row are equal again, or else to the end.
 * It gives up when `mayRead` says no to more text.
 */
export function untilAgreement(
  before: Sequence,
  after: Sequence,
  from: number,
  newFrom: number,
  agreement: number,
  mayRead: (characters: number) => boolean = () => true,
): Span | undefined {
  const [oldRuns, newRuns] = [new Map<string, number>(), new Map<string, number>()];
  for (let [to, newTo] = [from, newFrom]; to < before.length || newTo < after.length; to++, newTo++) {
    const [old, now] = [before.slice(to, to + agreement).join('\0'), after.slice(newTo, newTo + agreement).join('\0')];
    if (!mayRead(old.length + now.length)) return undefined;
    if (to < before.length && !oldRuns.has(old)) oldRuns.set(old, to);
    if (newTo < after.length && !newRuns.has(now)) newRuns.set(now, newTo);
    if (newTo < after.length && oldRuns.has(now)) return { from, to: oldRuns.get(now)!, newFrom, newTo };
    if (to < before.length && newRuns.has(old)) return { from, to, newFrom, newTo: newRuns.get(old)! };
  }
  return { from, to: before.length, newFrom, newTo: after.length };
}

/** As `at`, with no counting from the end. */
export function itemAt(items: Sequence, index: number): string | undefined {
  return index < 0 ? undefined : items.at(index);
}

/** The first index at which `isPast` holds, given that it holds from there on. */
export function firstIndex(length: number, isPast: (index: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isPast(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Where two texts or buffers first differ, or the length of the shorter. */
export function firstDifference<C extends string | Buffer>(a: C, b: C): number {
  const [end, step] = [Math.min(a.length, b.length), 4096];
  const isSameFrom = (at: number): boolean =>
    typeof a === 'string'
      ? a.slice(at, at + step) === b.slice(at, at + step)
      : a.compare(b as Buffer, at, at + step, at, at + step) === 0;
  let index = 0;
  while (index + step <= end && isSameFrom(index)) index += step;
  while (index < end && a[index] === b[index]) index++;
  return index;
}

/** How many characters two texts share at their start, and how many of the rest at their end. */
export function commonEnds(a: string, b: string): [start: number, end: number] {
  const start = firstDifference(a, b);
  const most = Math.min(a.length, b.length) - start;
  let end = 0;
  while (end < most && a.charCodeAt(a.length - 1 - end) === b.charCodeAt(b.length - 1 - end)) end++;
  return [start, end];
}
