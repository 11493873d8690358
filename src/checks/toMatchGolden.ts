import { describeValue, RemasterError, unsupported } from '../model/errors';
import { isThenable, type Eventually } from '../model/eventually';
import { aSuffix, CHECK_RULES, type CheckOptions, type MaybeAsync, type PathLike } from '../model/options';
import { anObject, validateOptions } from '../model/validation';
import type { Result } from '../sandbox/Attempt';
import type { Realm } from '../sandbox/Realm';
import { partsOf, printThrown } from '../text/printers';
import { Call } from './Call';
import { check } from './check';
import { takeName, type GoldenName } from './goldenNames';
import type { TestFile } from './TestFile';

export interface NamedGoldenOptions extends CheckOptions {
  /** Follows the test's name. The default is `.txt`. */
  suffix?: string;
}

interface GoldenMatcher<R> {
  /** Checks against that file. */
  (expectedPath: PathLike, options?: CheckOptions): R;
  /** Checks against `__golden__/<test file's name>/<full test name><suffix>`, beside the test file. */
  (options?: NamedGoldenOptions): R;
  /** With an async normalizer or `equals`, it must be awaited. */
  (expectedPath: PathLike, options: MaybeAsync<CheckOptions>): Promise<void>;
  /** With an async normalizer or `equals`, it must be awaited. */
  (options: MaybeAsync<NamedGoldenOptions>): Promise<void>;
}

export interface GoldenMatchers<R> {
  /** Checks the value against a file, as `goldenMaster.check` does. */
  toMatchGolden: GoldenMatcher<R>;
  /** Checks what the function throws against a file: its name, message, `code`, `errors` and `cause`, and no stack. */
  toThrowGolden: GoldenMatcher<R>;
}

interface MatcherContext {
  isNot?: boolean;
  promise?: string;
  /** After `.resolves` and `.rejects`, it has the user's line, which the stack has lost by then. */
  error?: Error;
}

type Judge = (
  call: Call,
  actual: unknown,
  expected: PathLike,
  own: CheckOptions | undefined,
  context: MatcherContext,
) => Eventually<Result[]>;

const NAMED_RULES = { suffix: aSuffix, ...CHECK_RULES };
const PASS = { pass: true, message: () => '' };

/** Given to a matcher, it finds out whether `whenAwaited` works with this `expect`. */
const PROBE = Symbol('probe');
let awaiting: 'untried' | 'shows' | 'is hidden' = 'untried';

export function addMatchers(file: TestFile, expect: { extend(matchers: object): void }): void {
  expect.extend({
    toMatchGolden: createMatcher(file, 'toMatchGolden', checkValue),
    toThrowGolden: createMatcher(file, 'toThrowGolden', checkThrown),
  });
  if (awaiting !== 'untried') return;
  awaiting = 'shows';
  (expect as unknown as (actual: unknown) => GoldenMatchers<void>)(PROBE).toMatchGolden();
}

function createMatcher(file: TestFile, where: string, judge: Judge) {
  // A failure is thrown and not returned, since the very error tells later whether the test caught it.
  return function matcher(this: MatcherContext, actual: unknown, first?: unknown, second?: CheckOptions) {
    if (actual === PROBE) return whenAwaited(file.realm, noteFollowedProbe);
    let named: GoldenName | undefined;
    const fail = (error: unknown): never => {
      // A polling helper calls again after a failure, and means the same file.
      named?.giveBack();
      // Jest counts the assertion only when a matcher returns.
      file.runner.countAssertion();
      throw error;
    };
    try {
      const call = new Call(file, matcher, this.error);
      const done = call.run(() => {
        if (this.isNot) throw new RemasterError(`${where} cannot follow .not: no file could be written for that.`);
        const isNamed = (first === undefined || anObject.test(first)) && second === undefined;
        if (!isNamed) return judge(call, actual, first as PathLike, second, this);
        validateOptions(where, first, NAMED_RULES);
        const { suffix = '.txt', ...options } = (first ?? {}) as NamedGoldenOptions;
        named = takeName(file, call.attempt, suffix);
        return judge(call, actual, named.path, options, this);
      });
      if (!done) return PASS;
      if (awaiting === 'is hidden') call.attempt.softErrors.push(hiddenAwaitError(call));
      return whenAwaited(file.realm, () => done.then(() => PASS, fail));
    } catch (error) {
      return fail(error);
    }
  };
}

const checkValue: Judge = (call, actual, expected, own) => {
  return check(call, call.file.defaults, actual, expected, own, 'toMatchGolden');
};

const checkThrown: Judge = (call, actual, expected, own, { promise }) => {
  const { defaults, realm, runner } = call.file;
  const thrown = promise === 'rejects' ? actual : thrownBy(actual);
  // A missing input is a fault of the case, and not the behaviour of the code under test.
  if (thrown instanceof realm.MalformedTestCase) throw thrown;
  const serializer = (parts: unknown): string => printThrown(parts, (value) => runner.printSnapshot(value));
  const value = own?.serializer ? thrown : partsOf(thrown);
  return check(call, { ...defaults, serializer }, () => value, expected, own, 'toThrowGolden');
};

function thrownBy(actual: unknown): unknown {
  const forPromises = 'For a promise, write `await expect(promise).rejects.toThrowGolden()`.';
  if (typeof actual !== 'function') {
    throw new RemasterError(`toThrowGolden needs a function to call, but got ${describeValue(actual)}. ${forPromises}`);
  }
  let returned: unknown;
  try {
    returned = (actual as () => unknown)();
  } catch (error) {
    return error;
  }
  // Its rejection would otherwise bring down another test.
  if (isThenable(returned)) returned.then(undefined, () => {});
  const advice = isThenable(returned) ? forPromises : 'If that is right now, check its result with toMatchGolden.';
  throw new RemasterError(
    `toThrowGolden: the function did not throw. It returned ${describeValue(returned)}. ${advice}`,
  );
}

/** `expect` puts a `then` and a `catch` after an async matcher, whether or not the test awaits it. */
const LINKS_OF_EXPECT = 2;

/** What an async matcher returns. It follows `start()` only once the test does, so that a forgotten `await` shows. */
function whenAwaited<T>(realm: Realm, start: () => Promise<T>, links = LINKS_OF_EXPECT): Promise<T> {
  let started: Promise<T> | undefined;
  // `await` calls `then` on a subclass.
  class Deferred extends realm.Promise<T> {
    static override readonly [Symbol.species] = realm.Promise;
    override then<A, B>(onValue?: (value: T) => Eventually<A>, onError?: (error: unknown) => Eventually<B>) {
      const follow = (): Promise<A | B> => (started ??= start()).then(onValue, onError);
      // Whoever waits for a promise gives both callbacks.
      return links > 0 && !(onValue && onError) ? whenAwaited(realm, follow, links - 1) : follow();
    }
  }
  return new Deferred(() => {});
}

/** Nobody awaits the probe, so it is `expect` itself that follows it. */
function noteFollowedProbe(): Promise<never> {
  awaiting = 'is hidden';
  return new Promise(() => {});
}

function hiddenAwaitError(call: Call): Error {
  const problem = 'a forgotten `await` before an async matcher would hide its failure';
  return call.file.realm.error(unsupported(problem, 'Use goldenMaster.check').message, call.site());
}
