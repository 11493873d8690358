import { describeValue, RemasterError } from './errors';
import type { Eventually } from './eventually';
import { MAX_DIMENSIONS } from './limits';
import { FORBIDDEN_IN_NAMES } from './paths';
import {
  aBoolean,
  aCount,
  aFunction,
  anObject,
  aPath,
  aString,
  oneOrMany,
  toList,
  validateOptions,
  type Rule,
  type Rules,
} from './validation';

/** Absolute, relative to the test file's directory, or a `file:` URL. */
export type PathLike = string | URL;

export type Normalizer = (text: string) => string;

// Only the test knows whether these are texts or bytes, and what it serializes.
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Untyped = any;

export type Equals = (actual: Untyped, expected: Untyped) => boolean;

/** What `expect.any(Number)` and its kin return. */
export interface AsymmetricMatcher {
  asymmetricMatch(value: unknown): boolean;
  toAsymmetricMatcher?(): string;
}

/** Key paths, each with the matcher that its value must satisfy. */
export interface RedactMatchers {
  readonly [keyPath: string]: AsymmetricMatcher | RedactMatchers | readonly (AsymmetricMatcher | RedactMatchers)[];
}

export type MaybeAsyncNormalizer = (text: string) => Eventually<string>;

/** The same options, where a normalizer or `equals` may be async. The check then returns a promise. */
export type MaybeAsync<Options> = Omit<Options, 'normalizer' | 'equals'> & {
  normalizer?: MaybeAsyncNormalizer | readonly MaybeAsyncNormalizer[];
  equals?: (actual: Untyped, expected: Untyped) => Eventually<boolean>;
};

export interface CheckOptions<T = Untyped> {
  /** Turns the value into text, in place of the default serializer. */
  serializer?: (value: T) => string;
  /** Run in order on the output, and on a file that differs from it. The normalized output is what gets written. */
  normalizer?: Normalizer | readonly Normalizer[];
  /**
   * A looser comparison of the two normalized texts, or byte arrays. A file that it accepts is not rewritten. It may
   * throw to explain a mismatch.
   */
  equals?: Equals;
  /**
   * Key paths (`id`, `items.*.createdAt`, `**.token`) whose values become `<redacted>`. In the form
   * `{ id: expect.any(Number) }`, the value must also be there and match.
   */
  redact?: string | RedactMatchers | readonly (string | RedactMatchers)[];
  /**
   * Key paths of arrays whose order does not count, or `'.'` for the output itself. They are stored sorted, after `redact`.
   * @example goldenMaster.check(response, 'users.json', { unordered: ['items', 'users.*.roles'] });
   */
  unordered?: string | readonly string[];
  /** Line ends, a byte-order mark and trailing whitespace count. */
  exact?: boolean;
  /** What the output depends on: `{ platform: 'linux' }` lets `a.linux.txt` override `a.txt`. */
  dimensions?: Dimensions;
  /** One override file. For `checkAll` and `checkEach`, a folder of them. */
  overridePath?: PathLike;
  /** Strict for this call, whatever the mode. */
  compareOnly?: boolean;
  /** A strict mismatch does not throw. The test goes on, and fails at its end with all of them. */
  soft?: boolean;
  /** As the environment's option, for this check: `false` is strict unless `-u` or `JEST_REMASTER=1` asks. */
  byDefault?: boolean;
}

/** `testEnvironmentOptions: { remaster: { … } }` */
export interface RemasterOptions extends Pick<CheckOptions, 'exact' | 'dimensions' | 'soft'> {
  /** With `false`, a plain run is strict. The default is `true`. */
  byDefault?: boolean;
  /** Where a diff stops, unless Jest has `--expand`. The default is 100. */
  diffLines?: number;
  /**
   * `toMatchSnapshot` and `toThrowErrorMatchingSnapshot` keep each snapshot in a file of its own in `__golden__`.
   * `jest -u` moves the entries of `.snap` files there.
   *
   * @example
   * testEnvironmentOptions: { remaster: { snapshots: true } }
   */
  snapshots?: boolean;
}

export const aSuffix: Rule = {
  expects: "the end of a file name, such as '.txt'",
  test: (value) => typeof value === 'string' && !FORBIDDEN_IN_NAMES.test(value),
};

const aRedaction: Rule = {
  expects: 'a key path, an object of asymmetric matchers,',
  test: (value) => aString.test(value) || anObject.test(value),
};

export const CONTENT_RULES: Rules = {
  serializer: aFunction,
  normalizer: oneOrMany(aFunction),
  equals: aFunction,
  redact: oneOrMany(aRedaction),
  unordered: oneOrMany({ ...aString, expects: 'a key path' }),
  exact: aBoolean,
  compareOnly: aBoolean,
  byDefault: aBoolean,
  soft: aBoolean,
};

export const CHECK_RULES: Rules = { ...CONTENT_RULES, dimensions: anObject, overridePath: aPath };

export const ENVIRONMENT_RULES: Rules = {
  byDefault: aBoolean,
  diffLines: { ...aCount, test: (value) => value === Infinity || aCount.test(value) },
  exact: aBoolean,
  dimensions: anObject,
  soft: aBoolean,
  snapshots: aBoolean,
};

/** Checks a call's options and lays them over the defaults. Normalizers and key paths add up. */
export function mergeOptions(
  where: string,
  rules: Rules,
  defaults: CheckOptions,
  own: CheckOptions | undefined,
): CheckOptions {
  validateOptions(where, own, rules);
  if (own === undefined) return defaults;
  if (own.dimensions && own.overridePath) {
    throw new RemasterError(`${where}: dimensions and overridePath cannot be used together. Pass one of them.`);
  }
  const chain = own.dimensions || own.overridePath ? own : defaults;
  return {
    serializer: own.serializer ?? defaults.serializer,
    normalizer: both(defaults.normalizer, own.normalizer),
    equals: own.equals ?? defaults.equals,
    redact: both(defaults.redact, own.redact),
    unordered: both(defaults.unordered, own.unordered),
    exact: own.exact ?? defaults.exact,
    dimensions: chain.dimensions,
    overridePath: chain.overridePath,
    compareOnly: own.compareOnly ?? defaults.compareOnly,
    byDefault: own.byDefault ?? defaults.byDefault,
    soft: own.soft ?? defaults.soft,
  };
}

function both<T>(first: T | readonly T[] | undefined, second: T | readonly T[] | undefined): T[] | undefined {
  return first === undefined && second === undefined ? undefined : [...toList(first), ...toList(second)];
}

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
