import type { CaseData } from '../cases/CaseData';
import type { Eventually } from '../model/eventually';
import type { Mode } from '../model/mode';
import { CHECK_RULES, mergeOptions, type CheckOptions, type MaybeAsync, type PathLike } from '../model/options';
import type { Result } from '../sandbox/Attempt';
import { parseVolatilePaths } from '../text/stabilize';
import { Call } from './Call';
import { check } from './check';
import { checkCombinations, type CombinationValues } from './checkCombinations';
import { checkAll, checkEach, checkFiles, type CheckAllOptions, type CheckEachOptions } from './checkSeveral';
import { checkTree, type CheckTreeOptions } from './checkTree';
import type { TestFile } from './TestFile';

type Produced<A> = A extends { mock: unknown } ? A : A extends () => infer R ? R : A;
type ItemOf<L> = L extends Iterable<infer T> | AsyncIterable<infer T> ? T : never;
type MemberOf<O> = Produced<O[keyof O]>;
/** Sync in, sync out. `Sync` is what a check with nothing to wait for returns. */
type Done<V, Sync> = 0 extends 1 & V ? Promise<void> | Sync : V extends PromiseLike<unknown> ? Promise<void> : Sync;
type DoneAll<L, Sync> = L extends AsyncIterable<unknown> | Iterable<PromiseLike<unknown>>
  ? Promise<void>
  : Done<L, Sync>;
type DoneFiles<O, Sync> =
  O extends PromiseLike<unknown>
    ? Promise<void>
    : [Extract<MemberOf<O>, PromiseLike<unknown>>] extends [never]
      ? Sync
      : Done<Extract<MemberOf<O>, PromiseLike<unknown>>, Sync>;
type List = (Iterable<unknown> | AsyncIterable<unknown>) & object;
type Outputs = Eventually<List> | (() => Eventually<List>);
type OptionsForAll<A> = CheckAllOptions<Awaited<ItemOf<Awaited<Produced<A>>>>>;

/**
 * Compares output with expected files. Relative paths start from the test file's directory. A check returns a promise
 * when its output is one, or when a normalizer or `equals` is async.
 */
export interface GoldenMaster<Sync extends void | Promise<void> = void> {
  /**
   * The mode that is in force.
   * @example const mayWrite = goldenMaster.mode !== 'strict';
   */
  readonly mode: Mode;

  /**
   * Checks one output against one file. `actual` is a value, a promise, or a function that returns either.
   * If they differ, a local run rewrites the file and fails once. `jest --ci` only compares.
   * @example goldenMaster.check(compile(testCase.read()), testCase.expected({ suffix: '.css' }));
   */
  check<A>(actual: A, expectedPath: PathLike, options?: CheckOptions<Awaited<Produced<A>>>): Done<Produced<A>, Sync>;
  /** Checks one output against one file, with an async normalizer or `equals`. */
  check<A>(actual: A, expectedPath: PathLike, options: MaybeAsync<CheckOptions<Awaited<Produced<A>>>>): Promise<void>;

  /**
   * Checks each output against the file in the case that its key names. For a file case, `*` is the input's stem.
   * @example goldenMaster.checkFiles(testCase, { 'output.css': compile(testCase.read('input.scss')) });
   */
  checkFiles<A extends object>(testCase: CaseData, outputs: A, options?: CheckOptions): DoneFiles<Produced<A>, Sync>;
  /** Checks each output against the file that its key names, with an async normalizer or `equals`. */
  checkFiles(testCase: CaseData, outputs: object, options: MaybeAsync<CheckOptions>): Promise<void>;

  /**
   * Checks a list of outputs against `expected_0`, `expected_1`… A file past the last output is surplus.
   * @example goldenMaster.checkAll(['Hello!', 'Goodbye!'], testCase, { suffix: '.txt' });
   */
  checkAll<A extends Outputs>(
    actuals: A,
    directoryOrCase: PathLike | CaseData,
    options?: OptionsForAll<A>,
  ): DoneAll<Produced<A>, Sync>;
  /** Checks a list of outputs against numbered files, with an async normalizer or `equals`. */
  checkAll<A extends Outputs>(
    actuals: A,
    directoryOrCase: PathLike | CaseData,
    options: MaybeAsync<OptionsForAll<A>>,
  ): Promise<void>;

  /**
   * Runs a case once, and checks a part of the result for each suffix.
   * @example goldenMaster.checkEach(testCase, { runner: () => compile(testCase.read()), extractors: { '.css': (out) => out.css } });
   */
  checkEach<R>(testCase: CaseData, options: CheckEachOptions<R>): Done<R, Sync>;
  /** Runs a case once and checks parts of the result, with an async normalizer or `equals`. */
  checkEach<R>(testCase: CaseData, options: MaybeAsync<CheckEachOptions<R>>): Promise<void>;

  /**
   * Calls `fn` with every combination of the values, and checks a line for each: its inputs, and what it returned or threw.
   * @example goldenMaster.checkCombinations(price, { qty: [1, 10], country: ['DE', 'US'] }, 'price.txt');
   */
  checkCombinations<Inputs extends object, R>(
    fn: (inputs: Inputs) => R,
    values: CombinationValues<Inputs>,
    expectedPath: PathLike,
    options?: CheckOptions<Awaited<R>>,
  ): Done<R, Sync>;
  /** Checks a line for each combination of the values, with an async normalizer or `equals`. */
  checkCombinations<Inputs extends object, R>(
    fn: (inputs: Inputs) => R,
    values: CombinationValues<Inputs>,
    expectedPath: PathLike,
    options: MaybeAsync<CheckOptions<Awaited<R>>>,
  ): Promise<void>;

  /**
   * Makes the expected directory mirror the actual one: added, changed and removed files, text or binary.
   * @example goldenMaster.checkTree('build', testCase.expected());
   */
  checkTree(actualDirectory: PathLike, expectedDirectory: PathLike, options?: CheckTreeOptions): Sync;
  /** Makes the expected directory mirror the actual one, with an async normalizer or `equals`. */
  checkTree(
    actualDirectory: PathLike,
    expectedDirectory: PathLike,
    options: MaybeAsync<CheckTreeOptions>,
  ): Promise<void>;

  /**
   * A `goldenMaster` that starts from these options. A call's own win, but normalizers and key paths add up.
   * @example const master = goldenMaster.withDefaults({ normalizer: scrubPaths });
   */
  withDefaults(options: CheckOptions): GoldenMaster<Sync>;
  /** A `goldenMaster` with an async normalizer or `equals`. Each of its checks must be awaited. */
  withDefaults(options: MaybeAsync<CheckOptions>): GoldenMaster<Promise<void>>;
}

export function createGoldenMaster(file: TestFile, defaults: CheckOptions): GoldenMaster {
  const asCheck = <A extends unknown[]>(
    judge: (call: Call, defaults: CheckOptions, ...args: A) => Eventually<Result[]>,
  ) => {
    const entrance = (...args: A): void | Promise<void> => {
      file.runner.countAssertion();
      return new Call(file, entrance).run((call) => judge(call, defaults, ...args));
    };
    return file.realm.native(entrance);
  };
  const master = file.realm.object({
    check: asCheck((call, base, actual: unknown, path: PathLike, own?: CheckOptions) =>
      check(call, base, actual, path, own),
    ),
    checkFiles: asCheck(checkFiles),
    checkAll: asCheck(checkAll),
    checkEach: asCheck(checkEach),
    checkCombinations: asCheck(checkCombinations),
    checkTree: asCheck(checkTree),
    withDefaults: file.realm.expose((options: CheckOptions) => {
      const merged = mergeOptions('goldenMaster.withDefaults', CHECK_RULES, defaults, options);
      parseVolatilePaths(merged);
      return createGoldenMaster(file, merged);
    }),
  });
  const mode = { get: () => file.policyFor(defaults).mode, enumerable: true };
  return Object.defineProperty(master, 'mode', mode) as unknown as GoldenMaster;
}
