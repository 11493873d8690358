import path from 'node:path';
import type { Circus, Config } from '@jest/types';
import type { TestFile } from '../../checks/TestFile';
import { stat } from '../../disk/read';
import { groupBy } from '../../model/groupBy';
import { NO_SITE } from '../../sandbox/Realm';
import { Cases } from '../../scheduling/Cases';
import { learn, type Declared, type Observations } from '../../scheduling/dependencies';
import { inShard, inSlice } from '../../scheduling/partition';
import { testsToLeaveOut } from '../../scheduling/selection';
import { pathOf } from '../../scheduling/uses';
import { digest } from '../../text/digest';
import type { AttemptTracker } from '../internals/AttemptTracker';
import type { JestExpect } from '../internals/JestExpect';
import { fullName, keepOnly, titlesOf, willRun } from '../internals/testTree';
import { takeValue } from '../mailbox';
import { loadDependencies, saveDependencies, Stamper } from '../sequencer/knowledge';
import { MENTIONS_US, PLACEHOLDER, sliceOf, type Schedule } from '../sequencer/schedule';
import { testFileKey } from '../testFileKey';
import type { FileUse } from './FileUse';
import type { TestResults } from './finishTestFile';
import { joinSlices, type Joined } from './joinSlices';
import { Observer } from './Observer';

const SNAPSHOTS =
  'A test file with @remaster-parallel cannot have snapshots: each slice would take those of the others for obsolete, ' +
  'and overwrite them.\n\nMove the snapshot tests to another file, use toMatchGolden, or remove @remaster-parallel.';

/** A test file under our sequencer. It runs its own part of the tests, and notes what each of them depends on. */
export class Scheduled {
  private readonly schedule: Schedule | undefined;
  private readonly observer: Observer;
  private readonly key: string;
  private readonly isWatched: boolean;
  private readonly startedAt = performance.now();
  private loadTime = 0;
  private declared: (Declared & { test: Circus.TestEntry })[] = [];
  private cases?: Cases;
  private discovered = '';
  private isPartial = false;

  constructor(
    private readonly folder: string,
    private readonly config: Config.ProjectConfig,
    private readonly file: TestFile,
    fileUse: FileUse,
  ) {
    const { testFile } = file.place;
    this.key = testFileKey(config, testFile);
    const scheduleFile = path.join(folder, this.key);
    this.schedule = stat(scheduleFile) && takeValue(scheduleFile);
    this.observer = new Observer(file, config);
    this.isWatched = MENTIONS_US.test(fileUse.source);
    if (this.isWatched) fileUse.watchReads();
  }

  /** Takes the tests of other shards and slices, and those that no change affects, out of Jest's tree. */
  start(attempts: AttemptTracker, state: Circus.State, expect: JestExpect): void {
    this.loadTime = performance.now() - this.startedAt;
    const { discoveries } = this.file.inputs;
    const cases = (this.cases = new Cases(discoveries));
    // Loading may have looked into the cases, to filter or to count them.
    const looks = this.observer.looks().filter((use) => cases.ownerOf(pathOf(use)));
    const found = discoveries.map(({ base, ids }) => [base, ...ids].join('\0'));
    this.discovered = digest([...found, new Stamper().stampOf(looks.sort())].join('\n'));
    this.declared = attempts.tests.map((test) => ({ test, name: fullName(test), id: cases.idIn(titlesOf(test)) }));
    if (!this.schedule) return;
    expect.refuseSnapshots(() => this.file.realm.error(SNAPSHOTS, NO_SITE));

    const { slices, shard, selection, durations } = this.schedule;
    const usual = [...durations.values()].reduce((sum, duration) => sum + duration, 0) / durations.size || 1;
    let work = this.declared.map(({ test, name, id }) => {
      // Without the small constant, tests that take no time to speak of would all go to one slice.
      return {
        test,
        name,
        unit: id ?? name,
        duration: willRun(test, name, state) ? (durations.get(name) ?? usual) + 0.1 : 0,
      };
    });
    if (shard) work = inShard(work, shard);
    if (selection) {
      const counts = new Map([...groupBy(this.declared, ({ name }) => name)].map(([name, own]) => [name, own.length]));
      const leftOut = testsToLeaveOut(selection, { counts, cases, discovered: this.discovered });
      work = work.filter(({ name }) => !leftOut.has(name));
    }
    this.isPartial = work.length < this.declared.length;
    const own = new Set(inSlice(work, { index: sliceOf(this.config), count: slices }).map(({ test }) => test));
    keepOnly(state.rootDescribeBlock, own, PLACEHOLDER);
    attempts.keepOnly(own);
  }

  /** The results of the whole file, for the slice that ends last. */
  finish(attempts: AttemptTracker, results: TestResults): Joined | undefined {
    const observations = this.observer.observations(attempts);
    const own = {
      ...results,
      focused: results.focused || this.isPartial,
      ranWhole: results.ranWhole && !this.isPartial,
    };
    const positions = new Map(this.declared.map(({ test }, index) => [test as object, index]));
    const identity = digest(this.declared.map(({ name }) => name).join('\0'));
    const place = {
      prefix: path.join(this.folder, this.key),
      index: sliceOf(this.config),
      count: this.schedule?.slices ?? 1,
    };
    return joinSlices(
      place,
      { results: own, observations, identity, inputs: this.file.inputs.all() },
      positions,
      this.file,
    );
  }

  /** After the writes, so that they do not count as changes. */
  remember(slices: Observations[], hasChecks: boolean): void {
    const { place, inputs } = this.file;
    if (!this.isWatched && !hasChecks && inputs.discoveries.length === 0) return;
    const last = loadDependencies(this.config, place.testFile);
    const { stampOf, digests } = new Stamper(last?.digests);
    const seen = new Set(slices.flatMap(({ tests }) => [...tests.keys()]));
    const isWhole = this.declared.every(({ name }) => seen.has(name));
    // The sequencer makes a selection only if nothing that the tests share has changed.
    const holds =
      !isWhole && last && (this.schedule?.selection !== undefined || last.shared.stamp === stampOf(last.shared.uses));
    const timings =
      last?.tests.map(({ name, count, duration }) => ({ name, count, duration, footprints: [], cases: [] })) ?? [];
    const earlier = holds ? last : { shared: { uses: [], stamp: '' }, repeated: [], tests: timings };
    // What it read before it first named us went unseen.
    if (!this.isWatched) slices[0]!.outside.isUnseen = true;
    saveDependencies(this.config, place.testFile, {
      loadTime: this.loadTime,
      bases: [...new Set(inputs.discoveries.map(({ base }) => base))],
      discovered: this.discovered,
      ...learn(this.declared, slices, this.cases!, earlier, stampOf),
      digests: holds ? { ...last.digests, ...digests } : digests,
    });
  }
}
