import { RemasterError } from '../model/errors';
import type { Equals } from '../model/options';
import { validateOptions, type Rule } from '../model/validation';
import { textIn } from './encoding';
import { isName } from './namingDigits';

export interface Tolerance {
  /** The largest difference that is accepted. */
  absolute?: number;
  /** The same, as a share of the larger number: 0.01 is one percent. */
  relative?: number;
}

// Digits that go on from a word, as in `utf8` or a hash, are text.
const NUMBER = /(?<![\w.])[-+]?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d+)?/g;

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
    // 0.1 + 0.2 is a little over 0.3 in binary.
    const slack = /[.e]/i.test(a + b) ? Math.min(size * Number.EPSILON, allowed / 1e6) : 0;
    return distance(a, b) <= allowed + slack;
  };

  return (actual: string | Uint8Array, expected: string | Uint8Array) => {
    const [ours, theirs] = [actual, expected].map((side) => {
      const text = typeof side === 'string' ? side : textIn(Buffer.from(side));
      return text === undefined ? undefined : splitAtMeasurements(text);
    });
    if (!ours || ours.length !== theirs?.length) return false;
    return ours.every((part, index) => part === theirs[index] || (index % 2 === 1 && isClose(part, theirs[index]!)));
  };
}

/** Text and measurements in turn. */
function splitAtMeasurements(text: string): string[] {
  const parts: string[] = [];
  let copied = 0;
  for (const { 0: digits, index: start } of text.matchAll(NUMBER)) {
    const end = start + digits.length;
    if (isName(text, start, end)) continue;
    parts.push(text.slice(copied, start), digits);
    copied = end;
  }
  parts.push(text.slice(copied));
  return parts;
}

/** From the digits where it can, since long numbers can differ and still be one double. */
function distance(a: string, b: string): number {
  if (/e/i.test(a + b)) return Math.abs(Number(a) - Number(b));
  const halves = [a, b].map((number) => number.split('.') as [whole: string, fraction?: string]);
  const places = Math.max(...halves.map(([, fraction = '']) => fraction.length));
  const [first, second] = halves.map(([whole, fraction = '']) => BigInt(whole + fraction.padEnd(places, '0')));
  return Math.abs(Number(`${first! - second!}e-${places}`));
}
