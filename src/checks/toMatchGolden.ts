import path from 'node:path';
import { RemasterError } from '../model/errors';
import { aSuffix, CHECK_RULES, type CheckOptions, type PathLike } from '../model/options';
import { GOLDEN_FOLDER } from '../model/paths';
import { anObject, validateOptions } from '../model/validation';
import type { Result } from '../sandbox/Attempt';
import { Call, type Eventually } from './Call';
import { check } from './check';
import { goldenName } from './goldenNames';
import type { TestFile } from './TestFile';

export interface NamedGoldenOptions extends CheckOptions {
  /** Follows the test's name. The default is `.txt`. */
  suffix?: string;
}

export interface GoldenMatchers<R> {
  /** Checks the value against that file, as `goldenMaster.check` does. */
  toMatchGolden(expectedPath: PathLike, options?: CheckOptions): R;
  /** Checks the value against `__golden__/<test file's name>/<full test name><suffix>`, beside the test file. */
  toMatchGolden(options?: NamedGoldenOptions): R;
}

interface MatcherContext {
  isNot?: boolean;
  /** After `.resolves` and `.rejects`, it has the user's line, which the stack has lost by then. */
  error?: Error;
}

const WHERE = 'toMatchGolden';
const NAMED_RULES = { suffix: aSuffix, ...CHECK_RULES };
const PASS = { pass: true, message: () => '' };

export function createMatcher(file: TestFile) {
  // A failure is thrown and not returned, since the very error tells later whether the test caught it.
  return function toMatchGolden(this: MatcherContext, actual: unknown, first?: unknown, second?: CheckOptions) {
    // Jest counts the assertion only when a matcher returns.
    const countAndThrow = (error: unknown): never => {
      file.runner.countAssertion();
      throw error;
    };
    try {
      const done = new Call(file, toMatchGolden, this.error).run((call) => {
        if (this.isNot) throw new RemasterError(`${WHERE} cannot follow .not: no file could be written for that.`);
        const isNamed = (first === undefined || anObject.test(first)) && second === undefined;
        if (isNamed) return checkNamed(call, actual, first as NamedGoldenOptions | undefined);
        return check(call, file.defaults, actual, first as PathLike, second, WHERE);
      });
      return done ? done.then(() => PASS, countAndThrow) : PASS;
    } catch (error) {
      return countAndThrow(error);
    }
  };
}

function checkNamed(call: Call, actual: unknown, given: NamedGoldenOptions = {}): Eventually<Result[]> {
  const { attempt, file } = call;
  validateOptions(WHERE, given, NAMED_RULES);
  const { suffix = '.txt', ...options } = given;
  const calls = (attempt.namedCalls ??= new Map<string, number>());
  calls.set(suffix, (calls.get(suffix) ?? 0) + 1);
  const name = goldenName(file.runner.goldenStem(attempt), calls.get(suffix)!, suffix);
  const expected = path.join(file.place.folder, GOLDEN_FOLDER, path.basename(file.place.testFile), name);
  return check(call, file.defaults, actual, expected, options, WHERE);
}
