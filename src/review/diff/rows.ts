import { groupBy } from '../../model/groupBy';
import { commonEnds, type Sequence, type Span } from './sequences';
import { tokensOf, wordsOf } from './words';

/** A line that was removed, added, or both: changed. */
export interface Row {
  /** How many lines of the old and of the new text come before it. */
  from: number;
  newFrom: number;
  removed?: string;
  added?: string;
  /** The other end of a moved line. */
  twin?: Row;
}

/** Where a line stands: in which span, and at which index of its text. */
interface SpanLine {
  span: Span;
  at: number;
  text: string;
}

type Pair = [at: number, newAt: number];

const MIN_LIKENESS = 0.5;
const MAX_PAIRINGS = 10_000;

/** Tells, within the spans that differ, which lines moved and which old line became which new one. */
export function rowsOf(before: Sequence, after: Sequence, spans: Span[]): Row[] {
  const shifted = Array.isArray(before) && lineForLine(before, after, spans);
  if (shifted) return shifted;
  const moves = spans.length > 1 ? findMoves(before, after, spans) : new Map<number, number>();
  const sources = new Set(moves.values());
  const left = new Map<number, Row>();
  const rows: Row[] = [];
  for (const span of spans) {
    let { from, newFrom } = span;
    const removed = linesIn(before, span, from, span.to).filter(({ at }) => !sources.has(at));
    const added = linesIn(after, span, newFrom, span.newTo).filter(({ at }) => !moves.has(at));
    for (const [at, newAt] of [...pairUp(removed, added), [span.to, span.newTo] as Pair]) {
      for (; from < at; from++) {
        rows.push({ from, newFrom, removed: before.at(from) });
        if (sources.has(from)) left.set(from, rows.at(-1)!);
      }
      for (; newFrom < newAt; newFrom++) rows.push({ from, newFrom, added: after.at(newFrom) });
      if (at === span.to) break;
      const row = { from, newFrom, removed: before.at(at), added: after.at(newAt) };
      if (row.removed !== row.added) rows.push(row);
      [from, newFrom] = [at + 1, newAt + 1];
    }
  }
  for (const row of moves.size > 0 ? rows : []) {
    const source = row.added === undefined ? undefined : left.get(moves.get(row.newFrom) ?? -1);
    if (source) [row.twin, source.twin] = [source, row];
  }
  return rows;
}

/** Whether no unchanged line lies between two rows. */
export function isNextTo(row: Row, next: Row): boolean {
  return next.from === row.from + Number(row.removed !== undefined);
}

export function haveSameWords(before: string[], after: string[]): boolean {
  return wordsOf(before.join(' ')).join(' ') === wordsOf(after.join(' ')).join(' ');
}

/**
 * When numbers or indents shift, an old line may happen to equal the next new one, and the shortest diff then has
 * lines come and go that only changed.
 */
function lineForLine(before: Sequence, after: Sequence, spans: Span[]): Row[] | undefined {
  if (before.length !== after.length || spans.every(({ from, newFrom }) => from === newFrom)) return undefined;
  const bare = (line: string | undefined): string | undefined => line?.replace(/[\d\s]+/g, '');
  const rows: Row[] = [];
  for (let at = 0; at < before.length; at++) {
    const [removed, added] = [before.at(at), after.at(at)];
    if (bare(removed) !== bare(added)) return undefined;
    if (removed !== added) rows.push({ from: at, newFrom: at, removed, added });
  }
  // A numbered list that lost its first item and gained a last one is still better told that way.
  const shortest = spans.reduce((count, { from, to }) => count + to - from, 0);
  return rows.filter(({ added }) => !/:\d|\d:/.test(added!)).length <= 4 * shortest ? rows : undefined;
}

function linesIn(lines: Sequence, span: Span, from: number, to: number, found: SpanLine[] = []): SpanLine[] {
  for (let at = from; at < to; at++) found.push({ span, at, text: lines.at(at)! });
  return found;
}

/** For each new line that came from elsewhere, the index that it had. */
function findMoves(before: Sequence, after: Sequence, spans: Span[]): Map<number, number> {
  const moves = new Map<number, number>();
  const trimmed = ({ text }: SpanLine): string => text.trim();
  const [gone, come]: [SpanLine[], SpanLine[]] = [[], []];
  for (const span of spans) {
    linesIn(before, span, span.from, span.to, gone);
    linesIn(after, span, span.newFrom, span.newTo, come);
  }
  const removed = groupBy(gone, trimmed);
  const found = come.filter((line) => removed.has(trimmed(line)));
  if (found.length === 0) return moves;
  // A span that has the same words as before has neither lost nor gained a line.
  const hasOtherWords = ({ from, to, newFrom, newTo }: Span): boolean =>
    from === to || newFrom === newTo || !haveSameWords(before.slice(from, to), after.slice(newFrom, newTo));
  const open = new Set(spans.filter(hasOtherWords));
  const mayMove = ({ span }: SpanLine): boolean => open.has(span);
  for (const [text, targets] of groupBy(found.filter(mayMove), trimmed)) {
    const sources = removed.get(text)!.filter(mayMove);
    // A line that is on both sides of one span was only indented anew.
    const [hasSource, hasTarget] = [sources, targets].map((lines) => new Set(lines.map(({ span }) => span)));
    const free = sources.filter(({ span }) => !hasTarget!.has(span));
    for (const [index, { at }] of targets.filter(({ span }) => !hasSource!.has(span)).entries()) {
      if (free[index]) moves.set(at, free[index].at);
    }
  }
  // A bracket or a blank line moves only along with its neighbour.
  for (const { at, text } of found) {
    const source = moves.get(at);
    const hasCompany = moves.get(at - 1) === source! - 1 || moves.get(at + 1) === source! + 1;
    if (!hasCompany && wordsOf(text).length === 0) moves.delete(at);
  }
  return moves;
}

function pairUp(removed: SpanLine[], added: SpanLine[]): Pair[] {
  if (removed.length === 0 || added.length === 0) return [];
  const inOrder = (): Pair[] => removed.map(({ at }, index) => [at, added[index]!.at]);
  const isTooMany = removed.length * added.length > MAX_PAIRINGS;
  if (removed.length === added.length) {
    const isAlike = ({ text }: SpanLine, index: number): boolean =>
      sharedEnds(text, added[index]!.text) >= MIN_LIKENESS;
    if (removed.length === 1 || isTooMany || removed.every(isAlike)) return inOrder();
    const pairs = likeliestPairs(removed, added);
    return pairs.every(([at, newAt]) => at - removed[0]!.at === newAt - added[0]!.at) ? inOrder() : pairs;
  }
  const [before, after] = [removed, added].map((lines) => lines.map(({ text }) => text));
  // The same words on other lines were wrapped anew, and no one line became another.
  return haveSameWords(before!, after!) ? [] : likeliestPairs(removed, added);
}

/** The pairs, in order, that are most alike in sum. A long span is searched only near its diagonal. */
function likeliestPairs(removed: SpanLine[], added: SpanLine[]): Pair[] {
  interface Chain {
    score: number;
    pair?: Pair;
    rest?: Chain;
  }
  const surplus = added.length - removed.length;
  const slack = removed.length * added.length > MAX_PAIRINGS ? 2 : Infinity;
  if (slack === 2 && Math.abs(surplus) * removed.length > 10 * MAX_PAIRINGS) return [];
  const [oldTokens, newTokens] = [removed, added].map((lines) => lines.map(({ text }) => new Set(tokensOf(text))));
  const none: Chain = { score: 0 };
  const best = Array<Chain>(added.length + 1).fill(none);
  for (const [i, old] of removed.entries()) {
    const first = Math.max(0, i + Math.min(0, surplus) - slack);
    const last = Math.min(added.length - 1, i + Math.max(0, surplus) + slack);
    for (let j = first, diagonal = best[j]!; j <= last; j++) {
      const likeness = (sharedTokens(oldTokens![i]!, newTokens![j]!) + sharedEnds(old.text, added[j]!.text)) / 2;
      const [above, beside] = [best[j + 1]!, best[j]!];
      const score = likeness >= MIN_LIKENESS * 0.8 ? diagonal.score + likeness : 0;
      const skipping = above.score >= beside.score ? above : beside;
      best[j + 1] = score > skipping.score ? { score, pair: [old.at, added[j]!.at], rest: diagonal } : skipping;
      diagonal = above;
    }
  }
  const pairs: Pair[] = [];
  for (let chain = best.at(-1); chain?.pair; chain = chain.rest) pairs.push(chain.pair);
  return pairs.reverse();
}

function sharedEnds(before: string, after: string): number {
  const [a, b] = [before.trim(), after.trim()];
  const [start, end] = commonEnds(a, b);
  return a === b ? 1 : (2 * (start + end)) / (a.length + b.length);
}

function sharedTokens(before: Set<string>, after: Set<string>): number {
  let count = 0;
  for (const token of before) if (after.has(token)) count++;
  return (2 * count) / (before.size + after.size || 1);
}
