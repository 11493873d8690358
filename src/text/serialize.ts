import { types } from 'node:util';
import { describeValue, messageOf, orNothing, RemasterError } from '../model/errors';
import { MAX_JSON_DEPTH, tooDeep } from '../model/limits';
import type { CheckOptions } from '../model/options';
import { describeOpaque, hiddenBySerializer, hiddenInSnapshot, isOpaque, type Hidden } from './hiddenContent';
import { walkAll } from './keyPaths';
import type { Content } from './output';
import { printInline } from './printers';
import { parseVolatilePaths, printStable, stabilize, verifyMatchers, type VolatilePaths } from './stabilize';

const MAX_SEARCHED = 1_000_000;

interface Serialized<C = Content> {
  content: C;
  /** Looks for values that the text says nothing about. */
  findHidden?: () => Hidden[];
}

/** Turns a value into what `file` should hold. `print` is Jest's snapshot printer. */
export function serialize(
  given: unknown,
  file: string,
  options: Pick<CheckOptions, 'serializer' | 'redact' | 'unordered'>,
  print: (value: unknown) => string,
): Serialized {
  const { serializer } = options;
  if (typeof given === 'string' && !serializer && !options.redact && !options.unordered) return { content: given };
  const isJson = !serializer && /\.json$/i.test(file);
  const paths = parseVolatilePaths(options);
  verifyMatchers(given, paths, isJson);
  if (serializer) return withSerializer(given, paths, serializer);
  if (typeof given === 'string') return { content: given };
  if (given === undefined) {
    throw new RemasterError(
      "The output is undefined. Is a `return` missing? For no output, give an empty string ('').",
    );
  }
  if (types.isUint8Array(given)) return { content: Buffer.from(given.buffer, given.byteOffset, given.byteLength) };
  if (types.isAnyArrayBuffer(given)) return { content: Buffer.from(given) };
  return isJson ? { content: toJson(stabilize(given, paths, true, jsonOrNothing)) } : withPrinter(given, paths, print);
}

/** For a printer of any value. The items of an unordered list are sorted by the very text that it stores for them. */
export function withPrinter(
  given: unknown,
  paths: VolatilePaths,
  print: (value: unknown) => string,
): Serialized<string> {
  const { value, text } = withinStack(given, () => printStable(given, paths, print, print));
  return { content: text, findHidden: () => hiddenInSnapshot(value, text, print) };
}

/** For a serializer, which knows only the whole output, so that unordered items are sorted by their data. */
export function withSerializer(
  given: unknown,
  paths: VolatilePaths,
  serializer: (value: unknown) => string,
): Serialized<string> {
  const printItem = (item: unknown): string => jsonOrNothing(item) + printInline(item);
  const { value, text } = withinStack(given, () => printStable(given, paths, serializer, printItem));
  if (typeof text === 'string') return { content: text, findHidden: () => hiddenBySerializer(value, text) };
  throw new RemasterError(`The serializer must return a string, but returned ${describeValue(text)}.`);
}

/** What JSON cannot hold is reported when the whole value is printed, with its key path. */
function jsonOrNothing(value: unknown): string {
  return orNothing(() => JSON.stringify(value)) ?? '';
}

/** Whether a value is stored as it is, and so has no keys. */
export function isContent(value: unknown): boolean {
  return typeof value === 'string' || types.isUint8Array(value) || types.isAnyArrayBuffer(value);
}

function withinStack<T>(value: unknown, print: () => T): T {
  try {
    return print();
  } catch (cause) {
    // A serializer that calls itself for ever overflows the stack too. If the value is to blame, the walk says so.
    if (messageOf(cause).includes('Maximum call stack size exceeded')) Array.from(walkAll(value, MAX_SEARCHED));
    throw cause;
  }
}

/** Two-space JSON, or an error where JSON would lose something without a word. */
function toJson(root: unknown): string {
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
