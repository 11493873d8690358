import { diffArrays } from 'diff';

/** Items `[from, to)` of the old sequence became items `[newFrom, newTo)` of the new one. */
export interface Edit {
  from: number;
  to: number;
  newFrom: number;
  newTo: number;
}

const WORK_LIMIT = 400_000;
const GIVE_UP = new Error('The work limit was reached.');

/**
 * The edits between two sequences. Past the work limit, which counts comparisons so that it is the same on every
 * machine, `isRough` is set and one edit spans all from the first difference to the last.
 */
export function diffSequences(before: string[], after: string[]): { edits: Edit[]; isRough: boolean } {
  let [from, to, newTo] = [0, before.length, after.length];
  while (from < to && from < newTo && before[from] === after[from]) from++;
  while (from < to && from < newTo && before[to - 1] === after[newTo - 1]) [to, newTo] = [to - 1, newTo - 1];
  const whole = from === to && from === newTo ? [] : [{ from, to, newFrom: from, newTo }];
  if (from === to || from === newTo || to + newTo - 2 * from === 2) return { edits: whole, isRough: false };

  let work = WORK_LIMIT + 2 * (to + newTo - 2 * from);
  const comparator = (a: string, b: string): boolean => {
    if (--work < 0) throw GIVE_UP;
    return a === b;
  };
  try {
    const edits: Edit[] = [];
    let [at, newAt] = [from, from];
    for (const { added, removed, count } of diffArrays(before.slice(from, to), after.slice(from, newTo), {
      comparator,
    })) {
      const start = { from: at, newFrom: newAt };
      if (!added) at += count;
      if (!removed) newAt += count;
      if (!added && !removed) continue;
      const last = edits.at(-1);
      if (last?.to === start.from && last.newTo === start.newFrom) Object.assign(last, { to: at, newTo: newAt });
      else edits.push({ ...start, to: at, newTo: newAt });
    }
    return { edits, isRough: false };
  } catch (error) {
    if (error !== GIVE_UP) throw error;
    return { edits: whole, isRough: true };
  }
}

/** In the lines of `splitLines`, it marks a last line that has no line end. */
export const UNENDED = '\n';

export function splitLines(text: string): string[] {
  const lines = text.split('\n');
  const last = lines.pop()!;
  if (last !== '') lines.push(last + UNENDED);
  return lines;
}
