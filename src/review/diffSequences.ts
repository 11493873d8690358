import { diffArrays } from 'diff';

/** Items `[from, to)` of the old sequence became items `[newFrom, newTo)` of the new one. */
export interface Span {
  from: number;
  to: number;
  newFrom: number;
  newTo: number;
}

const WORK_LIMIT = 400_000;
const GIVE_UP = new Error('The work limit was reached.');

/**
 * Where two sequences differ. Past the work limit, which counts comparisons so that it is the same on every
 * machine, `isRough` is set and one span covers all from the first difference to the last.
 */
export function diffSequences(before: string[], after: string[]): { spans: Span[]; isRough: boolean } {
  let [from, to, newTo] = [0, before.length, after.length];
  while (from < to && from < newTo && before[from] === after[from]) from++;
  while (from < to && from < newTo && before[to - 1] === after[newTo - 1]) [to, newTo] = [to - 1, newTo - 1];
  const whole = from === to && from === newTo ? [] : [{ from, to, newFrom: from, newTo }];
  if (from === to || from === newTo || to + newTo - 2 * from === 2) return { spans: whole, isRough: false };

  let work = WORK_LIMIT + 2 * (to + newTo - 2 * from);
  const [removed, added] = [before.slice(from, to), after.slice(from, newTo)];
  if (isHopeless(removed, added, work)) return { spans: whole, isRough: true };
  const comparator = (a: string, b: string): boolean => {
    if (--work < 0) throw GIVE_UP;
    return a === b;
  };
  try {
    const spans: Span[] = [];
    let [at, newAt] = [from, from];
    for (const part of diffArrays(removed, added, { comparator })) {
      const [start, newStart] = [at, newAt];
      if (!part.added) at += part.count;
      if (!part.removed) newAt += part.count;
      if (!part.added && !part.removed) continue;
      const last = spans.at(-1);
      if (last?.to === start && last.newTo === newStart) [last.to, last.newTo] = [at, newAt];
      else spans.push({ from: start, to: at, newFrom: newStart, newTo: newAt });
    }
    return { spans, isRough: false };
  } catch (error) {
    if (error !== GIVE_UP) throw error;
    return { spans: whole, isRough: true };
  }
}

/** The search takes about one comparison for each pair of a removed and an added item, and these are sure to be that. */
function isHopeless(before: string[], after: string[], work: number): boolean {
  if (before.length * after.length <= work) return false;
  const known = new Set(before);
  const common = new Set(after.filter((item) => known.has(item)));
  const strangersIn = (items: string[]): number => items.reduce((count, item) => count + Number(!common.has(item)), 0);
  return strangersIn(before) * strangersIn(after) > work;
}
