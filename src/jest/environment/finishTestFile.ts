import timers from 'node:timers/promises';
import type { JestEnvironmentConfig } from '@jest/environment';
import type { Circus } from '@jest/types';
import { settle } from '../../checks/settle';
import type { TestFile } from '../../checks/TestFile';
import { projectOf } from '../../disk/project';
import { RunRecord } from '../../history/RunRecord';
import { quietly } from '../../model/errors';
import type { Claim, Correction, Entry, Notice, TestFileOutcome } from '../../model/run';
import type { FileUsage } from '../../model/usage';
import type { Attempt } from '../../sandbox/Attempt';
import type { AttemptTracker } from '../internals/AttemptTracker';
import type { Channel } from '../internals/channel';
import { isWorker } from '../internals/jestProcess';
import { beforeSummary, post } from '../mailbox';
import { RunHistory } from './RunHistory';
import type { UsageRecorder } from './UsageRecorder';

/** What the tests of a file, or of a slice of one, have come to. Nothing is written yet. */
export interface TestResults extends Pick<TestFileOutcome, 'unfinished' | 'focused' | 'notices'> {
  ended: Attempt[];
  usage: FileUsage;
  ranWhole: boolean;
  hasStrayError: boolean;
  /** To be called after settling. */
  corrections?: () => Correction[];
}

export function gatherResults(attempts: AttemptTracker, state: Circus.State, recorder: UsageRecorder): TestResults {
  const ended: Attempt[] = [];
  const unfinished: TestFileOutcome['unfinished'] = [];
  for (const test of attempts.tests) {
    const attempt = attempts.latestOf(test);
    if (attempt.hasEnded) ended.push(attempt);
    const hasFailed = attempt.hasFailed();
    // A test that has failed leaves callbacks running through no fault of theirs, such as the last of a poll.
    const late = hasFailed ? undefined : attempt.late;
    if (late) test.errors.push(late);
    if (!attempt.hasEnded || hasFailed || late) {
      unfinished.push({ name: attempt.name, stem: attempts.stemOf(test), todo: test.mode === 'todo' });
    }
  }
  return {
    ended,
    unfinished,
    ranWhole: attempts.tests.every((test) => attempts.latestOf(test).hasEnded || test.mode === 'todo'),
    focused: state.hasFocusedTests,
    notices: ended.flatMap(noticesOf),
    usage: recorder.usage(ended, passedClaims(ended)),
    hasStrayError: state.unhandledErrors.length > 0,
  };
}

/** Writes what there is to write, and tells the reporter. It does neither once the run has been summed up. */
export function concludeTestFile(
  file: TestFile,
  { ended, usage, hasStrayError, notices, corrections, unfinished, focused }: TestResults,
  config: JestEnvironmentConfig,
  channel: Channel | undefined,
): Entry[] {
  const { testFile } = file.place;
  const isDiffering = ended.some(({ differing }) => differing.length > 0);
  let settled = { claims: isDiffering ? [] : passedClaims(ended), entries: [] as Entry[] };

  const conclude = (): void => {
    if (isDiffering || (isWorker && settled.claims.length > 0)) {
      const run = new RunHistory(config, testFile, channel);
      const earlierWrites = run.earlierWrites();
      if (isDiffering || earlierWrites.length > 0) {
        settled = settle(file, ended, { applier: run.openApplier(), hasStrayError, earlierWrites });
      }
    }
    if (settled.claims.length + settled.entries.length > 0 && !file.invocation.mutating) {
      const record = new RunRecord(channel?.project ?? projectOf(config.globalConfig.rootDir));
      // A record that cannot be read is of no use to a command either.
      quietly(() => record.noteOvertaken({ ...settled, trees: usage.trees }, channel !== undefined));
    }
    if (!channel) return;
    const modes = new Set(ended.flatMap(({ differing }) => differing.map(({ mode }) => mode)));
    const outcome: TestFileOutcome = {
      testFile,
      projectId: config.projectConfig.id,
      mode: modes.has('remaster') ? 'remaster' : file.view.policy.mode,
      finishedAt: Date.now(),
      notices: notices.map((notice) => ({ ...notice, testFile })),
      corrections: corrections?.() ?? [],
      ...settled,
      ...usage,
      unfinished,
      focused,
    };
    post(channel.mailbox, { outcome });
  };

  if (!channel) conclude();
  else if (!beforeSummary(channel.mailbox, conclude)) failAsTooLate(file, ended);
  return settled.entries;
}

function passedClaims(attempts: Attempt[]): Claim[] {
  return attempts.flatMap(({ passed }) => passed.map(({ claim }) => claim));
}

function noticesOf(attempt: Attempt): Notice[] {
  if (attempt.suspicions.length === 0 || attempt.standing().length === 0) return [];
  const found = new Map(attempt.suspicions.flatMap((look) => look()).map((own) => [`${own.path} ${own.message}`, own]));
  return [...found.values()].map((notice) => ({ ...notice, test: attempt.name }));
}

/** After `--bail`, workers run on while Jest ends. */
function failAsTooLate({ realm }: TestFile, attempts: Attempt[]): void {
  for (const attempt of attempts) {
    const [first] = attempt.standing().filter(({ mode }) => mode !== 'strict');
    if (!first) continue;
    attempt.withdrawFailOnce();
    const message = 'The output differs from the golden files. Nothing was written, since the run had been stopped.';
    attempt.test.errors.push(realm.error(`${message}\n\nRun Jest again.`, first.site));
  }
}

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
