import type { EnvironmentContext, JestEnvironment, JestEnvironmentConfig } from '@jest/environment';
import type { Circus } from '@jest/types';
import { endAttempt } from '../../checks/Call';
import { TestFile, type Runner } from '../../checks/TestFile';
import { addMatchers } from '../../checks/toMatchGolden';
import { lazily } from '../../disk/nodeFs';
import type { Change } from '../../model/change';
import { quietly, unsupported } from '../../model/errors';
import { choosePolicy } from '../../model/mode';
import { isAcceptable } from '../../model/run';
import type { Attempt } from '../../sandbox/Attempt';
import { NO_SITE, Realm } from '../../sandbox/Realm';
import { Place } from '../../sandbox/Surroundings';
import { AttemptTracker } from '../internals/AttemptTracker';
import { findChannel, type Channel } from '../internals/channel';
import { JestExpect, type Expect } from '../internals/JestExpect';
import { JestSnapshots } from '../internals/JestSnapshots';
import { awaitProjectOptions } from '../internals/runtime';
import { post, scheduleFolder } from '../mailbox';
import { invocationOf } from '../policy';
import { sliceOf } from '../sequencer/schedule';
import type { Scheduled } from '../sequencer/Scheduled';
import { concludeTestFile, gatherResults, UnhandledRejections } from './finishTestFile';
import { RunHistory } from './RunHistory';
import { UsageRecorder } from './UsageRecorder';

const scheduling = lazily<typeof import('../sequencer/Scheduled')>(() => require('../sequencer/Scheduled'));

/** One test file under the environment. It follows Jest's events and tells the checks what they mean. */
export class Session implements Runner {
  readonly file: TestFile;
  hasFinished = false;
  private readonly channel: Channel | undefined;
  private readonly recorder: UsageRecorder;
  private readonly scheduled: Scheduled | undefined;
  private expect?: JestExpect;
  private attempts?: AttemptTracker;
  private rejections?: UnhandledRejections;
  private confirmOptions?: () => void;
  private snapshots?: JestSnapshots;

  constructor(
    private readonly config: JestEnvironmentConfig,
    context: EnvironmentContext,
    environment: JestEnvironment,
  ) {
    const { globalConfig, projectConfig } = config;
    this.channel = findChannel(globalConfig);
    const place = new Place(context.testPath, globalConfig.rootDir, projectConfig.rootDir);
    const realm = new Realm(environment.global);
    const run = { invocation: invocationOf(globalConfig, this.channel), expand: globalConfig.expand };
    this.file = new TestFile(realm, place, this, run, projectConfig);
    this.configure(context, environment);
    this.recorder = new UsageRecorder(this.file);
    const schedules = scheduleFolder();
    if (!schedules && sliceOf(projectConfig) > 0) {
      throw unsupported('a worker cannot find out which tests are its own', 'Remove @remaster-parallel');
    }
    if (schedules) this.scheduled = new (scheduling().Scheduled)(schedules, projectConfig, this.file);
  }

  handle(event: Circus.Event, state: Circus.State): void | Promise<void> {
    switch (event.name) {
      case 'test_start':
        return this.attempts!.start(event.test);
      case 'test_done':
        return endAttempt(this.file, this.attempts!.ending(event.test));
      case 'setup': {
        this.confirmOptions?.();
        this.rejections = new UnhandledRejections(() => this.attemptOfCaller());
        const { expect } = event.runtimeGlobals as unknown as { expect: Expect };
        this.expect = new JestExpect(expect, this.config.projectConfig);
        return addMatchers(this.file, expect);
      }
      case 'run_start':
        this.attempts = new AttemptTracker(state, this.expect!);
        this.scheduled?.start(this.attempts, state, this.expect!);
        if (this.file.takesSnapshots) this.snapshots = new JestSnapshots(this.file, this.expect!.state.snapshotState);
        return;
      // An error added now causes no retry, and still shows in the file's results.
      case 'run_finish':
        this.expect!.confirmNoSnapshots();
        return this.finishWhenSure(this.attempts!, state);
    }
  }

  dispose(): void {
    this.rejections?.stop();
    this.attempts?.dispose();
    for (const cleanup of this.file.cleanups.splice(0)) cleanup();
    this.recorder.dispose();
  }

  attemptOfCaller(): Attempt | undefined {
    return this.attempts?.current();
  }

  onlyRunningAttempt(): Attempt | undefined {
    return this.attempts?.onlyRunning();
  }

  failLate(attempt: Attempt, error: Error): void {
    attempt.late ??= error;
    if (!this.hasFinished || attempt.test.errors.length > 0) return;
    process.stderr.write(`\n${error.stack}\n`);
    // A worker's exit code is lost, so the reporter has to hear of it too.
    process.exitCode = 1;
    quietly(() => this.channel && post(this.channel.mailbox, { late: this.file.place.testFile }));
  }

  countAssertion(): void {
    this.expect?.countAssertion();
  }

  printSnapshot(value: unknown): string {
    return this.expect!.printSnapshot(value);
  }

  goldenStem({ test }: Attempt): string {
    return this.attempts!.stemOf(test);
  }

  leadsBack(change: Change): boolean {
    return new RunHistory(this.config, this.file.place.testFile, this.channel).leadsBack(change);
  }

  /** The options of a docblock add to those of the config. */
  private configure({ docblockPragmas }: EnvironmentContext, environment: JestEnvironment): void {
    const { id, testEnvironmentOptions } = this.config.projectConfig;
    const own = testEnvironmentOptions.remaster as object | undefined;
    this.file.configure(own);
    const pragma = docblockPragmas?.['jest-environment-options'];
    if (typeof pragma !== 'string' || !Object.hasOwn(JSON.parse(pragma) as object, 'remaster')) return;
    this.confirmOptions = awaitProjectOptions(environment, id, (options) =>
      this.file.configure({ ...(options as object), ...own }),
    );
  }

  private finishWhenSure(attempts: AttemptTracker, state: Circus.State): void | Promise<void> {
    const latest = attempts.latest();
    if (latest.every(({ differing }) => differing.length === 0)) return this.finish(attempts, state);
    return this.rejections!.failTheirTests(latest).then(() => this.finish(attempts, state));
  }

  private finish(attempts: AttemptTracker, state: Circus.State): void {
    this.hasFinished = true;
    const { file } = this;
    this.snapshots?.verify();
    const own = gatherResults(attempts, state, this.recorder);
    own.hasStrayError ||= this.rejections!.hasStray(attempts.latest());
    this.rejections!.stop();
    const joined = this.scheduled ? this.scheduled.finish(attempts, own) : { results: own, observations: [] };
    // Another slice has yet to end, and will conclude the file.
    if (!joined) return;
    const { results } = joined;

    const dropped = this.recorder.droppedCases(results.usage, results.ended, results.ranWhole);
    state.unhandledErrors.push(...dropped);
    results.hasStrayError ||= dropped.length > 0;
    const entries = concludeTestFile(file, results, this.config, this.channel);
    this.snapshots?.keepUnmoved(attempts.latest());
    this.scheduled?.remember(joined);
    // With no reporter to fix the results of the other slices, their errors must fail this one.
    for (const { test, added } of this.channel ? [] : (results.corrections?.() ?? [])) {
      for (const message of added) state.unhandledErrors.push(file.realm.error(`${test}\n\n${message}`, NO_SITE));
    }
    const isUpdatable = file.invocation.watch && choosePolicy({ ...file.invocation, update: true }).mode === 'update';
    if (isUpdatable) this.expect!.offerUpdate(entries.filter(isAcceptable).length);
  }
}
