import { describeValue, RemasterError } from './errors';
import { MAX_DIMENSIONS } from './limits';
import { FORBIDDEN_IN_NAMES } from './paths';

/** What the output depends on. One value may be a list: the current value, then its fallbacks. */
export type Dimensions = Readonly<Record<string, string | number | readonly (string | number)[]>>;

/** The values of each dimension, in key order. */
export function parseDimensions(dimensions: Dimensions): string[][] {
  const entries = Object.entries(dimensions);
  if (entries.length > MAX_DIMENSIONS) {
    throw new RemasterError(
      `There are ${entries.length} dimensions, and the limit is ${MAX_DIMENSIONS}. Drop some, or join two into one value.`,
    );
  }
  const parsed = entries.map(([name, given]) => {
    const values: unknown[] = Array.isArray(given) && given.length > 0 ? given : [given];
    return [...new Set(values.map((value) => parseDimensionValue(name, value)))];
  });
  const lists = entries.filter(([, given]) => Array.isArray(given) && given.length > 1).map(([name]) => name);
  if (lists.length > 1) {
    throw new RemasterError(`Only one dimension may be a list of fallbacks, but ${lists.join(' and ')} are.`);
  }
  return parsed;
}

export function parseDimensionValue(name: string, value: unknown): string {
  if (typeof value !== 'string' && !Number.isFinite(value)) {
    throw new RemasterError(
      `The dimension "${name}" must be a string, a number or a list of them, but got ${describeValue(value)}.`,
    );
  }
  const text = String(value);
  if (text === '' || FORBIDDEN_IN_NAMES.test(text) || /[. ]$/.test(text)) {
    throw new RemasterError(
      `The dimension "${name}" is ${describeValue(text)}, which cannot go into a file name. Use a value that is not ` +
        'empty, does not end in a dot or a space, and has none of < > : " / \\ | ? * or a control character.',
    );
  }
  return text;
}
