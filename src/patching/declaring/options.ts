import type { Untyped } from '../../model/options';
import { aBoolean, aFunction, someText, type Rule, type Rules } from '../../model/validation';
import { isError } from '../mocks/sideEffect';

export interface FilePatchOptions<Loaded = Untyped, Default = unknown, Name extends string = string> {
  /** `module#export` or `globalThis#name`. Without one, the file is only loaded into `ctx`. */
  target?: string;
  /** Where the value goes, as a dotted path such as `returnValue.low.sideEffect`. The default is `returnValue`. */
  attr?: string;
  /** Turns the file's text into the value. The default is `JSON.parse`. */
  loader?: (text: string) => Loaded;
  /** The value when the case has no such file. Each case gets a copy. */
  default?: Default;
  /** A falsy value, `[]` or `{}` leaves the target mocked but unconfigured. */
  skipAttrIfEmpty?: boolean;
  /** The key of the target's mock in `ctx`. */
  name?: Name;
}

/** Takes a name, and at most one of the others. */
export interface PatchOptions<Name extends string = string> {
  /** The key of the mock in `ctx`. The default is the target. */
  name?: Name;
  returnValue?: unknown;
  resolvedValue?: unknown;
  rejectedValue?: unknown;
  /** A list with an item for each call, a function to run, or an Error to throw. */
  sideEffect?: readonly unknown[] | ((...args: Untyped[]) => unknown) | Error;
  /** Replaces a constant. `ctx` then holds this value. */
  value?: unknown;
}

const anything: Rule = { expects: 'anything', test: () => true };

export const FILE_PATCH_RULES: Rules = {
  target: someText,
  attr: someText,
  loader: aFunction,
  default: anything,
  skipAttrIfEmpty: aBoolean,
  name: someText,
};

export const PATCH_RULES: Rules = {
  name: someText,
  returnValue: anything,
  resolvedValue: anything,
  rejectedValue: anything,
  sideEffect: {
    expects: 'a list, a function or an Error',
    test: (value) => Array.isArray(value) || aFunction.test(value) || isError(value),
  },
  value: anything,
};
