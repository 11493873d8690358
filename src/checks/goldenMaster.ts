import type { CaseData } from '../cases/CaseData';
import type { Mode } from '../model/mode';
import { CHECK_RULES, mergeOptions, type CheckOptions, type PathLike } from '../model/options';
import { toList } from '../model/validation';
import type { Result } from '../sandbox/Attempt';
import { parseKeyPaths } from '../text/redact';
import { Call, type Eventually } from './Call';
import { check } from './check';
import { checkAll, checkEach, type CheckAllOptions, type CheckEachOptions } from './checkMany';
import { checkTree, type CheckTreeOptions } from './checkTree';
import type { TestFile } from './TestFile';

type Produced<A> = A extends { mock: unknown } ? A : A extends () => infer R ? R : A;
type ItemOf<L> = L extends Iterable<infer T> | AsyncIterable<infer T> ? T : never;
/** Sync in, sync out. */
type Done<V> = 0 extends 1 & V ? Promise<void> | void : V extends PromiseLike<unknown> ? Promise<void> : void;
type DoneAll<L> = L extends AsyncIterable<unknown> | Iterable<PromiseLike<unknown>> ? Promise<void> : Done<L>;
type Outputs = (Iterable<unknown> | AsyncIterable<unknown>) & object;

/** Compares output with expected files. Relative paths start from the test file's directory. */
export interface GoldenMaster {
  /** The mode that is in force. */
  readonly mode: Mode;
  /** Checks one output against one file. `actual` is a value, a promise, or a function that returns either. */
  check<A>(actual: A, expectedPath: PathLike, options?: CheckOptions<Awaited<Produced<A>>>): Done<Produced<A>>;
  /** Checks a list of outputs against `expected_0`, `expected_1`… A file past the last output is surplus. */
  checkAll<A extends Eventually<Outputs> | (() => Eventually<Outputs>)>(
    actuals: A,
    directoryOrCase: PathLike | CaseData,
    options?: CheckAllOptions<Awaited<ItemOf<Awaited<Produced<A>>>>>,
  ): DoneAll<Produced<A>>;
  /** Runs a case once, and checks a part of the result for each suffix. */
  checkEach<R>(testCase: CaseData, options: CheckEachOptions<R>): Done<R>;
  /** Makes the expected directory mirror the actual one: added, changed and removed files, text or binary. */
  checkTree(actualDirectory: PathLike, expectedDirectory: PathLike, options?: CheckTreeOptions): void;
  /** A `goldenMaster` that starts from these options. A call's own win, but normalizers and redactions add up. */
  withDefaults(options: CheckOptions): GoldenMaster;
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
    mode: file.view.policy.mode,
    check: asCheck((call, base, actual: unknown, path: PathLike, own?: CheckOptions) =>
      check(call, base, actual, path, own),
    ),
    checkAll: asCheck(checkAll),
    checkEach: asCheck(checkEach),
    checkTree: asCheck(checkTree),
    withDefaults: file.realm.expose((options: CheckOptions) => {
      const merged = mergeOptions('goldenMaster.withDefaults', CHECK_RULES, defaults, options);
      parseKeyPaths(toList(merged.redact));
      return createGoldenMaster(file, merged);
    }),
  });
  return Object.defineProperty(master, 'mode', { writable: false }) as GoldenMaster;
}
