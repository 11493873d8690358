import type { Chain } from '../compare/chain';
import type { Plan } from '../compare/planCheck';
import type { Mode } from '../model/mode';
import type { Claim, Notice } from '../model/run';
import type { Site } from './Realm';

/** One output held against its files. A passing one keeps neither of them. */
export interface Result {
  claim: Claim;
  /** For a check with overrides, which other checks of the run may share. */
  chain?: Chain;
  exact?: boolean;
  /** Present when the files would have to change. */
  plan?: Plan;
  /** Sharing its overrides gave it other changes than the check had found. */
  isReplanned?: boolean;
}

/** A result with something to change, and the call that found it. */
export interface DifferingResult extends Result {
  site: Site;
  mode: Mode;
  /** What a strict or a polled check threw. It counts only if the test lets it through. */
  thrown?: Error;
  compareOnly: boolean;
}

/** An async check. */
export interface Pending {
  site: Site;
  isAwaited: boolean;
  isSettled: boolean;
}

/** A call that threw only because it seemed to be polled. */
export interface Poll {
  error: Error;
  site: Site;
  /** All that it checked. */
  paths: string[];
  /** A later call has checked one of them. */
  isRepeated: boolean;
}

/** The part of Jest's test that checks need. */
export interface Test {
  errors: unknown[];
  failing: boolean;
}

/** One run of a test, with its hooks. A retry is another. */
export class Attempt {
  readonly passed: Result[] = [];
  readonly differing: DifferingResult[] = [];
  readonly pending: Pending[] = [];
  readonly polls: Poll[] = [];
  /** They fail the test at its end. Jest would skip the test for an error that is there after `beforeEach`. */
  readonly softErrors: Error[] = [];
  /** Looks for notices. These run only if the test writes a file, or would, so a settled suite pays nothing. */
  readonly suspicions: (() => Notice[])[] = [];
  /** Run and awaited when the test ends, however it ends. An error from one fails the test. */
  readonly cleanups: (() => void | Promise<void>)[] = [];
  /** How many files it has named after its test, for each suffix. */
  namedCalls?: Map<string, number>;
  /** The error that fails the test because it remastered something. */
  failOnce?: Error;
  /** The error for a check that came after the end. */
  late?: Error;
  hasEnded = false;
  /** A polled check ended it before its last line. */
  isCutShort = false;

  constructor(
    readonly test: Test,
    readonly name: string,
  ) {}

  /** The results that still count: a strict one does not if the test caught its error. */
  standing(): DifferingResult[] {
    return this.differing.filter(({ thrown }) => !thrown || this.isFailedBy(thrown));
  }

  isFailedBy(thrown: Error): boolean {
    return this.test.errors.some((error) => carries(error, thrown));
  }

  withdrawFailOnce(): void {
    const { test, failOnce } = this;
    if (failOnce) test.errors = test.errors.filter((error) => error !== failOnce);
  }

  /** Whether it may have stopped before its last check. Failing once for what it has remastered does not count. */
  hasFailed(): boolean {
    return this.test.failing || this.isCutShort || this.test.errors.some((error) => error !== this.failOnce);
  }

  /** Whether the test failed, or was meant to, for a reason other than its golden files. */
  failedForAnotherReason(): boolean {
    const isOurs = (error: unknown): boolean =>
      error === this.failOnce || this.differing.some(({ thrown }) => thrown && carries(error, thrown));
    return this.test.failing || !this.test.errors.every(isOurs);
  }
}

/** Jest keeps an error alone or as `[error, origin]`, and a test may have wrapped it. */
export function carries(recorded: unknown, ours: Error, depth = 0): boolean {
  if (recorded === ours) return true;
  if (typeof recorded !== 'object' || recorded === null || depth > 8) return false;
  const { cause, errors } = recorded as { cause?: unknown; errors?: unknown };
  const inner: unknown[] = Array.isArray(recorded) ? recorded : [cause, errors];
  return inner.some((item) => carries(item, ours, depth + 1));
}
