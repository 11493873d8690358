// When a check throws, and when it fails its test: at the call, and at the end of the attempt that made it.
import { lazily } from '../disk/nodeFs';
import { RemasterError } from '../model/errors';
import { isThenable, type Eventually } from '../model/eventually';
import type { StrictCause } from '../model/mode';
import { CHECK_RULES, mergeOptions, type CheckOptions } from '../model/options';
import { toList, type Rules } from '../model/validation';
import { carries, type Attempt, type Pending, type Result } from '../sandbox/Attempt';
import type { Entrance, Realm, Site } from '../sandbox/Realm';
import { failIfSwallowed, isPolled, noteRepeats } from './isPolled';
import type { TestFile } from './TestFile';

// A passing check needs no message, and the messages bring in most of the review.
export const failures = lazily<typeof import('./failures')>(() => require('./failures'));

const NOT_AWAITED =
  'A golden master check was not awaited: its test ended first, so nothing was written.\n\n' +
  'Put `await` before the check, or return it from the test, and wait for any callback that makes one.';

const OUTSIDE =
  'A golden master check was made outside a test, so nothing was written.\n\n' +
  'Move it into a test, or into beforeEach or afterEach.';

const CUT_SHORT =
  'A polled check never matched, so its last output was stored, and the rest of this test did not run.\n\n' +
  'Run Jest again.';

/** One call of a check: it belongs to the test that made it, and is where the mode is consulted. */
export class Call {
  readonly attempt: Attempt;
  /** Found out when it first matters, unless the check has said so. */
  isPolled?: boolean;
  /** A file that the call is about even if it has no result for it. */
  subject?: string;
  private readonly realm: Realm;
  /** It is in a callback of something that `beforeAll` started, such as a server, which the test is waiting for. */
  private readonly isFromOutside: boolean;
  private options: CheckOptions = {};

  constructor(
    readonly file: TestFile,
    private readonly entrance: Entrance,
    private knownSite?: Site,
  ) {
    this.realm = file.realm;
    const own = file.runner.attemptOfCaller();
    const attempt = own ?? file.runner.onlyRunningAttempt();
    if (!attempt) throw this.realm.error(OUTSIDE, this.site());
    this.attempt = attempt;
    this.isFromOutside = !own;
  }

  /** Checks the call's options and lays them over the defaults. */
  useOptions(where: string, rules: Rules, defaults: CheckOptions, own: CheckOptions | undefined): CheckOptions {
    // The usual call has none, and these rules require none.
    const isPlain = own === undefined && rules === CHECK_RULES;
    return (this.options = isPlain ? defaults : mergeOptions(where, rules, defaults, own));
  }

  /** Sync in, sync out. */
  run(judge: (call: Call) => Eventually<Result[]>): void | Promise<void> {
    // Throwing would fail another test, or bring Jest down.
    if (this.attempt.hasEnded)
      return this.file.runner.failLate(this.attempt, this.realm.error(NOT_AWAITED, this.site()));
    try {
      const results = judge(this);
      return isThenable(results) ? this.follow(results) : this.conclude(results);
    } catch (error) {
      throw this.adopt(error);
    }
  }

  site(): Site {
    return (this.knownSite ??= this.realm.site(this.entrance));
  }

  private adopt(error: unknown): unknown {
    return error instanceof RemasterError ? this.realm.adopt(error, () => this.site()) : error;
  }

  private conclude(results: Result[]): void {
    const { attempt, file } = this;
    if (attempt.polls.length > 0) noteRepeats(attempt, this.pathsOf(results));
    let differing: Result[] | undefined;
    for (const result of results) (result.plan ? (differing ??= []) : attempt.passed).push(result);
    if (!differing) return;

    const { compareOnly = false } = this.options;
    const strictCause = this.strictCause();
    const isPolled = this.wouldReturn() && this.findIfPolled();
    const cause = strictCause ?? (isPolled ? 'polled' : undefined);
    const site = this.site();
    const mode = strictCause ? 'strict' : file.policyFor(this.options).mode;
    const thrown = cause && failures().strictError(file, differing, site, cause);
    for (const result of differing) attempt.differing.push({ ...result, site, mode, thrown, compareOnly });
    if (!thrown) return;
    if (isPolled) attempt.polls.push({ error: thrown, site, paths: this.pathsOf(results), isRepeated: false });
    // From outside, the error would reach no test, and the one that waits would time out.
    const isSoft = (this.wouldReturn() || this.isFromOutside) && !this.findIfPolled();
    if (!isSoft) throw thrown;
    attempt.softErrors.push(thrown);
  }

  private strictCause(): StrictCause | undefined {
    if (this.options.compareOnly) return 'compareOnly';
    return this.attempt.test.failing ? 'failing' : this.file.policyFor(this.options).cause;
  }

  /** After a mismatch, if it is not polled. `test.failing` counts only an error that is thrown. */
  private wouldReturn(): boolean {
    return !this.strictCause() || (this.options.soft === true && !this.attempt.test.failing);
  }

  private pathsOf(results: Result[]): string[] {
    return [...results.map(({ claim }) => claim.path), ...toList(this.subject)];
  }

  private findIfPolled(): boolean {
    return (this.isPolled ??= isPolled(this.file, () => this.site()));
  }

  private follow(results: PromiseLike<Result[]>): Promise<void> {
    const pending: Pending = { site: this.site(), isAwaited: false, isSettled: false };
    this.attempt.pending.push(pending);
    // The stack is gone by the time that the outputs are there.
    if (this.wouldReturn()) this.findIfPolled();
    return watchedPromise(this.realm, pending, async () => {
      try {
        const ready = await results;
        if (!this.attempt.hasEnded) this.conclude(ready);
      } catch (error) {
        // After the end the test has failed already, and a rejection would hit whichever test runs now.
        if (!this.attempt.hasEnded) throw this.adopt(error);
      } finally {
        pending.isSettled = true;
      }
    });
  }
}

const promiseClasses = new WeakMap<Realm, PromiseConstructor>();
const watchers = new WeakMap<object, Pending>();

/** `await` calls `then` on a subclass, and so shows a forgotten `await` even when the check is quick. */
function watchedPromise(realm: Realm, pending: Pending, work: () => Promise<void>): Promise<void> {
  if (!promiseClasses.has(realm)) {
    const Base = realm.Promise;
    class Watched<T> extends Base<T> {
      static override readonly [Symbol.species] = Base;
      override then<A, B>(onValue?: (value: T) => Eventually<A>, onError?: (error: unknown) => Eventually<B>) {
        const watcher = watchers.get(this);
        if (watcher) watcher.isAwaited = true;
        return super.then(onValue, onError);
      }
    }
    promiseClasses.set(realm, Watched);
  }
  const promise = new (promiseClasses.get(realm)!)<void>((resolve, reject) => void work().then(resolve, reject));
  // If nobody awaits it, that is the error to report, and not an unhandled rejection.
  promise.catch(() => {});
  watchers.set(promise, pending);
  return promise;
}

export function endAttempt(file: TestFile, attempt: Attempt): void | Promise<void> {
  attempt.hasEnded = true;
  for (const error of attempt.softErrors) attempt.test.errors.push(error);
  if (attempt.cleanups.length === 0) return failIfChanged(file, attempt);
  return cleanUp(attempt).then(() => failIfChanged(file, attempt));
}

async function cleanUp({ cleanups, test }: Attempt): Promise<void> {
  for (const cleanup of cleanups.splice(0).reverse()) {
    try {
      await cleanup();
    } catch (error) {
      test.errors.push(error);
    }
  }
}

/** Fails a test that has something to remaster. Jest may still retry it, so nothing is written yet. */
function failIfChanged(file: TestFile, attempt: Attempt): void {
  if (attempt.pending.length === 0 && attempt.differing.length === 0) return;

  const { test } = attempt;
  // A test that failed or timed out leaves checks open through no fault of theirs.
  const hasFailed = test.errors.length > 0 || test.failing;
  const forgotten = attempt.pending.find(({ isAwaited, isSettled }) => !isAwaited || (!isSettled && !hasFailed));
  if (forgotten) test.errors.push(file.realm.error(NOT_AWAITED, forgotten.site));
  else attempt.pending.length = 0;

  attempt.failOnce = undefined;
  if (attempt.polls.length > 0 && !attempt.failedForAnotherReason()) failIfSwallowed(file, attempt);
  const standing = attempt.standing();
  if (standing.length === 0 || standing.some(({ mode }) => mode === 'strict') || attempt.failedForAnotherReason())
    return;

  // What a polled check threw has come through, so its helper has given up, and that output is the one to store.
  for (const result of standing.filter(({ thrown }) => thrown)) {
    test.errors = test.errors.filter((error) => !carries(error, result.thrown!));
    result.thrown = undefined;
    attempt.isCutShort = true;
  }
  const { mode, site } = standing[0]!;
  if (mode === 'remaster') attempt.failOnce = failures().remasteredError(file, standing, site);
  else if (attempt.isCutShort) attempt.failOnce = file.realm.error(CUT_SHORT, site);
  if (attempt.failOnce) test.errors.push(attempt.failOnce);
}
