import timers from 'node:timers/promises';
import type { Attempt } from '../../sandbox/Attempt';

// Taken now, since a test can spy on the module.
const nextTurn = timers.setImmediate;

/**
 * The rejections that nothing has handled while a test file runs. Jest may report one after it has told us that the
 * file has ended, or never, and by then half-done output would have been written.
 */
export class UnhandledRejections {
  private readonly open = new Map<Promise<unknown>, { reason: unknown; attempt: Attempt | undefined }>();

  /** It starts once Jest has put up its own listeners, for which it takes down all others. */
  constructor(private readonly attemptOfCaller: () => Attempt | undefined) {
    process.on('unhandledRejection', this.add).on('rejectionHandled', this.remove);
  }

  /**
   * Node tells of a rejection only when the event loop turns, which synchronous tests never let it. This waits for
   * that, and fails the test of each one, unless it is an old one of a test that has nothing to write.
   */
  async failTheirTests(latest: Attempt[]): Promise<void> {
    const old = new Set(this.open.keys());
    await nextTurn();
    for (const [promise, { reason, attempt }] of this.open) {
      if (!attempt || !latest.includes(attempt) || attempt.failedForAnotherReason()) continue;
      if (attempt.differing.length > 0 || !old.has(promise)) attempt.test.errors.push(reason);
    }
  }

  /** Whether there is one that belongs to no test. Those of a `beforeAll` have mostly failed its tests. */
  hasStray(latest: Attempt[]): boolean {
    const isReported = (reason: unknown): boolean => latest.some(({ test }) => test.errors.flat().includes(reason));
    return [...this.open.values()].some(({ reason, attempt }) => !attempt && !isReported(reason));
  }

  stop(): void {
    process.off('unhandledRejection', this.add).off('rejectionHandled', this.remove);
  }

  private readonly add = (reason: unknown, promise: Promise<unknown>): void => {
    this.open.set(promise, { reason, attempt: this.attemptOfCaller() });
  };

  private readonly remove = (promise: Promise<unknown>): void => {
    this.open.delete(promise);
  };
}
