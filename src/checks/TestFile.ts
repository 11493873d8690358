import { DiskFiles } from '../disk/DiskFiles';
import type { Change } from '../model/change';
import { choosePolicy, type Invocation, type Policy } from '../model/mode';
import { ENVIRONMENT_RULES, parseDimensions, type CheckOptions, type RemasterOptions } from '../model/options';
import { validateOptions } from '../model/validation';
import type { View } from '../review/messages';
import type { Attempt } from '../sandbox/Attempt';
import type { Realm } from '../sandbox/Realm';
import { Inputs, type Place, type Surroundings } from '../sandbox/Surroundings';
import { Guard } from './Guard';
import type { TestSelection } from './testFileMatcher';

const DIFF_LINES = 100;

/** What checks need from the running Jest. */
export interface Runner {
  /** The attempt that the calling code belongs to, even if that has ended. */
  attemptOfCaller(): Attempt | undefined;
  /** The attempt that is running, if there is just one. */
  onlyRunningAttempt(): Attempt | undefined;
  /** No test result can take an error any more. */
  readonly hasFinished: boolean;
  /** Fails an attempt that has ended, or the run if the results of its file have gone. */
  failLate(attempt: Attempt, error: Error): void;
  countAssertion(): void;
  printSnapshot(value: unknown): string;
  goldenStem(attempt: Attempt): string;
  /** Whether the change gives an unreviewed file its baseline. */
  leadsBack(change: Change): boolean;
}

/** All that the checks of one test file share. */
export class TestFile implements Surroundings {
  readonly disk = new DiskFiles();
  readonly inputs = new Inputs();
  readonly guard: Guard;
  /** The expected directories of `checkTree`. */
  readonly trees = new Set<string>();
  /** Run when the test file ends, for what was started outside any test. */
  readonly cleanups: (() => void)[] = [];
  readonly invocation: Invocation;
  readonly view: View;
  readonly defaults: CheckOptions = {};
  /** The option `snapshots`. */
  takesSnapshots = false;

  constructor(
    readonly realm: Realm,
    readonly place: Place,
    readonly runner: Runner,
    { invocation, expand }: { invocation: Invocation; expand: boolean },
    selection: TestSelection,
  ) {
    this.guard = new Guard(place, this.inputs, this.disk, selection);
    this.invocation = invocation;
    this.view = { root: place.root, policy: choosePolicy(invocation), diffLines: DIFF_LINES, expand };
  }

  /** Takes `testEnvironmentOptions.remaster`. */
  configure(options: unknown): void {
    validateOptions('testEnvironmentOptions.remaster', options, ENVIRONMENT_RULES);
    const given = (options ?? {}) as RemasterOptions;
    const { byDefault = true, diffLines = DIFF_LINES, exact, dimensions, soft, snapshots = false } = given;
    if (dimensions) parseDimensions(dimensions);
    Object.assign(this.defaults, { exact, dimensions, soft });
    this.takesSnapshots = snapshots;
    Object.assign(this.view, { diffLines, policy: choosePolicy({ ...this.invocation, byDefault }) });
  }

  /** The policy of a check with these options. */
  policyFor({ byDefault }: CheckOptions): Policy {
    return byDefault === undefined ? this.view.policy : choosePolicy({ ...this.invocation, byDefault });
  }
}
