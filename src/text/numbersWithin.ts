import { RemasterError } from '../model/errors';
import type { Equals } from '../model/options';
import { validateOptions, type Rule } from '../model/validation';
import { decode } from './encoding';

export interface Tolerance {
  /** The largest difference that is accepted. */
  absolute?: number;
  /** The same, as a share of the larger number: 0.01 is one percent. */
  relative?: number;
}

// Digits that go on from a word, as in `utf8` or a hash, are text.
const NUMBER = /(?<![\w.])([-+]?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d+)?)/;

const aTolerance: Rule = {
  expects: 'a finite number that is not negative',
  test: (value) => Number.isFinite(value) && (value as number) >= 0,
};

export function numbersWithin(tolerance: Tolerance): Equals {
  validateOptions('numbersWithin', tolerance, { absolute: aTolerance, relative: aTolerance });
  if (tolerance?.absolute === undefined && tolerance?.relative === undefined) {
    throw new RemasterError('numbersWithin needs a tolerance: { absolute }, { relative } or both.');
  }
  const { absolute = 0, relative = 0 } = tolerance;

  const isClose = (a: string, b: string): boolean => {
    const size = Math.max(Math.abs(Number(a)), Math.abs(Number(b)));
    if (!Number.isFinite(size)) return false;
    const allowed = Math.max(absolute, relative * size);
    // Whole numbers beyond 2^53 can differ and still be one double.
    if (/^-?\d+$/.test(a) && /^-?\d+$/.test(b)) return Math.abs(Number(BigInt(a) - BigInt(b))) <= allowed;
    // 1.1 - 1.0 is a little over 0.1 in binary.
    return Math.abs(Number(a) - Number(b)) <= allowed + Math.min(size * Number.EPSILON, allowed / 1e6);
  };

  return (actual: string | Uint8Array, expected: string | Uint8Array) => {
    const [ours, theirs] = [actual, expected].map((side) => {
      return (typeof side === 'string' ? side : decode(Buffer.from(side)))?.split(NUMBER);
    });
    if (!ours || ours.length !== theirs?.length) return false;
    return ours.every((part, index) => part === theirs[index] || (index % 2 === 1 && isClose(part, theirs[index]!)));
  };
}
