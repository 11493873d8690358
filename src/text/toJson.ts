import { types } from 'node:util';
import { RemasterError } from '../model/errors';
import { MAX_JSON_DEPTH, tooDeep } from '../model/limits';
import { describeOpaque, isOpaque } from './hiddenContent';

/** Two-space JSON, or an error where JSON would lose something without a word. */
export function toJson(root: unknown): string {
  const holders: unknown[] = [];
  const keys: string[] = [];
  const text = JSON.stringify(
    root,
    function (this: Record<string, unknown>, key, value: unknown) {
      while (holders.length > 0 && holders.at(-1) !== this) {
        holders.pop();
        keys.pop();
      }
      const isObject = typeof value === 'object' && value !== null;
      const loss = isObject && holders.includes(value) ? 'a cycle' : lossOf(value, this, key);
      if (loss) {
        const place = holders.length === 0 ? 'the top level' : [...keys.slice(1), key].join('.');
        throw new RemasterError(
          `JSON cannot hold ${loss}, found at ${place}. Convert or redact it, pass a serializer, or use a file that ` +
            'does not end in .json.',
        );
      }
      if (isObject) {
        if (holders.push(value) > MAX_JSON_DEPTH) throw tooDeep();
        keys.push(key);
      }
      return value;
    },
    2,
  ) as string | undefined;
  if (text === undefined) throw new RemasterError('The toJSON method of the output returned undefined.');
  return text;
}

function lossOf(value: unknown, holder: Record<string, unknown>, key: string): string | undefined {
  switch (typeof value) {
    case 'number':
      return Number.isFinite(value) ? undefined : String(value);
    case 'undefined':
      // A property that is undefined says no more than one that is left out. In a list it would turn into null.
      return Array.isArray(holder) ? 'undefined' : undefined;
    case 'bigint':
    case 'function':
    case 'symbol':
      return `a ${typeof value}`;
    case 'object':
      if (value === null) return types.isDate(holder[key]) ? 'an invalid Date' : undefined;
      if (types.isBoxedPrimitive(value)) return lossOf(value.valueOf(), holder, key);
      return hasHiddenContent(value) ? describeOpaque(value) : undefined;
    default:
      return undefined;
  }
}

function hasHiddenContent(value: object): boolean {
  return (
    types.isMap(value) || types.isSet(value) || types.isNativeError(value) || types.isPromise(value) || isOpaque(value)
  );
}
