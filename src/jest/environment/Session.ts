import type { JestEnvironment, JestEnvironmentConfig } from '@jest/environment';
import type { Circus } from '@jest/types';
import { endAttempt } from '../../checks/endAttempt';
import { TestFile, type Runner } from '../../checks/TestFile';
import { createMatcher } from '../../checks/toMatchGolden';
import { lazily } from '../../disk/nodeFs';
import { parseDimensions } from '../../model/dimensions';
import { ENVIRONMENT_RULES, type RemasterOptions } from '../../model/options';
import { isAcceptable, type Claim, type Entry, type TestFileOutcome } from '../../model/run';
import { validateOptions } from '../../model/validation';
import type { Attempt } from '../../sandbox/Attempt';
import { Place } from '../../sandbox/Place';
import { Realm } from '../../sandbox/Realm';
import { AttemptTracker } from '../internals/AttemptTracker';
import { findChannel, type Channel } from '../internals/channel';
import { JestExpect, type Expect } from '../internals/JestExpect';
import { post } from '../mailbox';
import { policyOf } from '../policy';
import { FileUse } from './FileUse';

const settling = lazily<typeof import('../../checks/settle')>(() => require('../../checks/settle'));

/** One test file under the environment. It follows Jest's events and tells the checks what they mean. */
export class Session implements Runner {
  readonly file: TestFile;
  hasFinished = false;
  private readonly channel: Channel | undefined;
  private readonly fileUse: FileUse;
  private expect?: JestExpect;
  private attempts?: AttemptTracker;

  constructor(
    private readonly config: JestEnvironmentConfig,
    testPath: string,
    environment: JestEnvironment,
  ) {
    const global = environment.global as unknown as typeof globalThis;
    const { globalConfig, projectConfig } = config;
    const options = projectConfig.testEnvironmentOptions.remaster as RemasterOptions | undefined;
    validateOptions('testEnvironmentOptions.remaster', options, ENVIRONMENT_RULES);
    const { byDefault = true, diffLines = 100, exact, dimensions } = options ?? {};
    if (dimensions) parseDimensions(dimensions);

    this.channel = findChannel(globalConfig);
    const { rootDir: root, expand } = globalConfig;
    const view = { root, policy: policyOf(globalConfig, this.channel, byDefault), diffLines, expand };
    const place = new Place(testPath, root, projectConfig.rootDir);
    this.file = new TestFile(new Realm(global), place, this, view, { exact, dimensions }, projectConfig);
    this.fileUse = new FileUse(this.file, environment);
  }

  handle(event: Circus.Event, state: Circus.State): void | Promise<void> {
    switch (event.name) {
      case 'test_start':
        return this.attempts!.start(event.test);
      case 'test_done':
        return endAttempt(this.file, this.attempts!.latestOf(event.test));
      case 'setup': {
        const { expect } = event.runtimeGlobals as unknown as { expect: Expect };
        this.expect = new JestExpect(expect, this.config.projectConfig);
        return expect.extend({ toMatchGolden: createMatcher(this.file) });
      }
      case 'run_start':
        this.attempts = new AttemptTracker(state, this.expect!);
        return;
      // An error added now causes no retry, and still shows in the file's results.
      case 'run_finish':
        return this.finish(this.attempts!, state);
    }
  }

  dispose(): void {
    this.fileUse.dispose();
  }

  attemptOfCaller(): Attempt | undefined {
    return this.attempts?.current();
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

  private finish(attempts: AttemptTracker, state: Circus.State): void {
    this.hasFinished = true;
    const { file } = this;
    const ended: Attempt[] = [];
    const unfinished: TestFileOutcome['unfinished'] = [];
    for (const test of attempts.tests) {
      const attempt = attempts.latestOf(test);
      if (attempt.late && !attempt.failedForAnotherReason()) test.errors.push(attempt.late);
      if (attempt.hasEnded) ended.push(attempt);
      if (!attempt.hasEnded || test.failing || test.errors.some((error) => error !== attempt.failOnce)) {
        unfinished.push({ name: attempt.name, stem: attempts.stemOf(test), todo: test.mode === 'todo' });
      }
    }

    let claims: Claim[];
    let entries: Entry[] = [];
    if (ended.some(({ differing }) => differing.length > 0)) ({ claims, entries } = settling().settle(file, ended));
    else claims = ended.flatMap(({ passed }) => passed.map(({ claim }) => claim));
    if (file.view.policy.watch) this.expect!.offerUpdate(entries.filter(isAcceptable).length);
    if (!this.channel) return;

    post(this.channel.mailbox, {
      testFile: file.place.testFile,
      mode: file.view.policy.mode,
      finishedAt: Date.now(),
      claims,
      entries,
      ...this.fileUse.usage(ended, claims),
      unfinished,
      focused: state.hasFocusedTests,
    });
  }
}
