import { AsyncLocalStorage } from 'node:async_hooks';
import type { Circus } from '@jest/types';
import { goldenStems } from '../../checks/goldenNames';
import { typeOf, unsupported } from '../../model/errors';
import { Attempt } from '../../sandbox/Attempt';
import type { JestExpect } from './JestExpect';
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
  /** Jest's own async context, for as long as it is seen to give the running test. */
  private testOfCaller: (() => Circus.TestEntry | undefined) | undefined;
  private own?: Set<Circus.TestEntry>;
  /** Takes the blame for a check that comes when our async context is gone. */
  private afterEnd?: Attempt;

  constructor(
    private readonly state: Circus.State,
    private readonly expect: JestExpect,
  ) {
    this.collect(state.rootDescribeBlock);
    // Where Jest has an async context of its own, that is enough until a test is retried.
    this.testOfCaller = expect.state.currentTestIdentity;
    if (!this.testOfCaller) this.wrapAll();
  }

  keepOnly(kept: Set<Circus.TestEntry>): void {
    this.tests = this.declared.filter((test) => kept.has(test));
  }

  current(): Attempt | undefined {
    const own = this.isWrapping ? storage.getStore() : undefined;
    if (own) return own;
    const test = this.testOfCaller?.();
    return test ? this.firstOf(test) : this.afterEnd;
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

  latest(): Attempt[] {
    return this.tests.map((test) => this.latestOf(test));
  }

  /** The attempt of a test that has just ended. Only those of `tests` are looked at when the file ends. */
  ending(test: Circus.TestEntry): Attempt {
    const attempt = this.latestOf(test);
    this.own ??= new Set(this.tests);
    if (!this.own.has(test) && attempt.passed.length + attempt.differing.length > 0) {
      test.errors.push(unsupported('Jest ran a test that was not among those to run, so its checks do not count'));
    }
    return attempt;
  }

  /** Not at `test_retry`, which Jest leaves out when it retries a whole `describe`. */
  start(test: Circus.TestEntry): void {
    if (this.testOfCaller && this.testOfCaller() !== test) {
      this.testOfCaller = undefined;
      this.wrapAll();
    }
    if (test.invocations < 2) return;
    // Jest 29 runs a concurrent test once, and its "retry" only hands out the same result again.
    if (test.concurrent && this.isWrapping && !this.wrappers.has(test.fn)) {
      this.latestOf(test).hasEnded = false;
      return;
    }
    this.wrapAll();
    this.retries.set(test, new Attempt(test, fullName(test)));
  }

  /** A store in use puts symbols on every promise, which the snapshots of a later test file would print. */
  dispose(): void {
    if (!this.isWrapping) return;
    storage.disable();
    const ended = this.latest().filter(({ hasEnded }) => hasEnded);
    this.afterEnd = ended.find(({ test }) => test.errors.length > 0) ?? ended[0];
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
    if (this.isWrapping) return;
    this.isWrapping = true;
    for (const hook of this.hooks) hook.fn = runInside(() => this.ofRunningHook(), hook.fn);
    for (const test of this.tests) {
      if (typeof test.fn !== 'function') continue;
      test.fn = runInside(() => this.latestOf(test), test.fn);
      this.wrappers.add(test.fn);
    }
  }

  /** Jest 30 runs the hooks of concurrent tests concurrently too. */
  private ofRunningHook(): Attempt | undefined {
    const name = this.testOfCaller ? undefined : this.expect.state.currentConcurrentTestName?.();
    const isRunning = (test: Circus.TestEntry): boolean => test.invocations > 0 && !this.latestOf(test).hasEnded;
    const named =
      name && this.tests.find((test) => test.concurrent && isRunning(test) && this.latestOf(test).name === name);
    const test = this.testOfCaller?.() ?? (named || this.state.currentlyRunningTest);
    return test ? this.latestOf(test) : undefined;
  }
}

type TestFunction = (this: unknown, ...args: unknown[]) => unknown;

/**
 * A test or hook that runs as a part of an attempt. Jest looks at `length` for a `done` callback and drives generators itself,
 * so the wrapper keeps both.
 */
function runInside<F>(attemptOf: () => Attempt | undefined, original: F): F {
  const body = original as TestFunction;
  const plain: TestFunction = function (...args) {
    return storage.run(attemptOf(), () => body.apply(this, args));
  };
  const wrapper = typeOf(body) === 'GeneratorFunction' ? stepInside(attemptOf, body) : plain;
  return (body.length > 0 ? Object.defineProperty(wrapper, 'length', { value: body.length }) : wrapper) as F;
}

function stepInside(attemptOf: () => Attempt | undefined, body: TestFunction): TestFunction {
  return function* (...args): Generator<unknown, unknown, unknown> {
    const attempt = attemptOf();
    const steps = body.apply(this, args) as Generator<unknown, unknown, unknown>;
    const inside: IterableIterator<unknown, unknown, unknown> = {
      next: (value) => storage.run(attempt, () => steps.next(value)),
      throw: (error) => storage.run(attempt, () => steps.throw(error)),
      [Symbol.iterator]: () => inside,
    };
    return yield* inside;
  };
}
