import { AsyncLocalStorage } from 'node:async_hooks';
import type { Circus } from '@jest/types';
import { goldenStems } from '../../checks/goldenNames';
import { Attempt } from '../../sandbox/Attempt';
import type { JestExpect } from './JestExpect';
import { runInside } from './runInside';
import { fullName } from './testTree';

// One for the process: each store in use adds to the cost of every promise.
const storage = new AsyncLocalStorage<Attempt | undefined>();

/**
 * Knows which attempt of which test any code belongs to. Jest's `currentlyRunningTest` names the wrong test for
 * concurrent and late checks, so that takes an async context.
 */
export class AttemptTracker {
  /** In the order of their declaration, which `--randomize` is about to lose. */
  private readonly declared: Circus.TestEntry[] = [];
  /** Those of them that are this slice's. */
  tests = this.declared;
  private readonly hooks: Circus.Hook[] = [];
  private readonly first = new Map<Circus.TestEntry, Attempt>();
  private readonly retries = new Map<Circus.TestEntry, Attempt>();
  private readonly wrappers = new WeakSet<object>();
  private stems?: Map<unknown, string>;
  private isWrapping = false;

  constructor(
    private readonly state: Circus.State,
    private readonly expect: JestExpect,
  ) {
    this.collect(state.rootDescribeBlock);
    // Where Jest has an async context of its own, that is enough until a test is retried.
    if (!expect.state.currentTestIdentity) this.wrapAll();
  }

  keepOnly(kept: Set<Circus.TestEntry>): void {
    this.tests = this.declared.filter((test) => kept.has(test));
  }

  current(): Attempt | undefined {
    const own = this.isWrapping ? storage.getStore() : undefined;
    if (own) return own;
    const test = this.expect.state.currentTestIdentity?.();
    return test && this.firstOf(test);
  }

  /** For code that no test started. While concurrent tests overlap, it could be working for any of them. */
  onlyRunning(): Attempt | undefined {
    // Jest 29 starts concurrent tests before it says so.
    const hasStarted = (test: Circus.TestEntry): boolean =>
      test.invocations > 0 || (test.concurrent && this.isWrapping);
    const isOpen = (test: Circus.TestEntry): boolean =>
      test.status !== 'skip' && test.status !== 'todo' && hasStarted(test);
    const [only, other] = this.tests.filter((test) => isOpen(test) && !this.latestOf(test).hasEnded);
    return only && only.invocations > 0 && !other ? this.latestOf(only) : undefined;
  }

  latestOf(test: Circus.TestEntry): Attempt {
    return this.retries.get(test) ?? this.firstOf(test);
  }

  /** Not at `test_retry`, which Jest leaves out when it retries a whole `describe`. */
  start(test: Circus.TestEntry): void {
    if (test.invocations < 2) return;
    // Jest 29 runs a concurrent test once, and its "retry" only hands out the same result again.
    if (test.concurrent && this.isWrapping && !this.wrappers.has(test.fn)) {
      this.latestOf(test).hasEnded = false;
      return;
    }
    if (!this.isWrapping) this.wrapAll();
    this.retries.set(test, new Attempt(test, fullName(test)));
  }

  stemOf(test: unknown): string {
    if (!this.stems) {
      const stems = goldenStems(this.declared.map(fullName));
      this.stems = new Map(this.declared.map((test, index) => [test, stems[index]!]));
    }
    return this.stems.get(test)!;
  }

  private firstOf(test: Circus.TestEntry): Attempt {
    let attempt = this.first.get(test);
    if (!attempt) this.first.set(test, (attempt = new Attempt(test, fullName(test))));
    return attempt;
  }

  private collect({ hooks, children }: Circus.DescribeBlock): void {
    this.hooks.push(...hooks.filter(({ type }) => type === 'beforeEach' || type === 'afterEach'));
    for (const child of children) {
      if (child.type === 'test') this.declared.push(child);
      else this.collect(child);
    }
  }

  private wrapAll(): void {
    this.isWrapping = true;
    for (const hook of this.hooks) hook.fn = runInside(storage, () => this.ofRunningHook(), hook.fn);
    for (const test of this.tests) {
      if (typeof test.fn !== 'function') continue;
      test.fn = runInside(storage, () => this.latestOf(test), test.fn);
      this.wrappers.add(test.fn);
    }
  }

  /** Jest 30 runs the hooks of concurrent tests concurrently too. */
  private ofRunningHook(): Attempt | undefined {
    const { currentTestIdentity, currentConcurrentTestName } = this.expect.state;
    const name = currentTestIdentity ? undefined : currentConcurrentTestName?.();
    const isRunning = (test: Circus.TestEntry): boolean => test.invocations > 0 && !this.latestOf(test).hasEnded;
    const named =
      name && this.tests.find((test) => test.concurrent && isRunning(test) && this.latestOf(test).name === name);
    const test = currentTestIdentity?.() ?? (named || this.state.currentlyRunningTest);
    return test ? this.latestOf(test) : undefined;
  }
}
