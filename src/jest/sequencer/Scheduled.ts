import path from 'node:path';
import type { Circus, Config } from '@jest/types';
import type { TestFile } from '../../checks/TestFile';
import { readFile, stampOf, stat } from '../../disk/read';
import { groupBy } from '../../model/groupBy';
import type { Use } from '../../model/usage';
import { NO_SITE } from '../../sandbox/Realm';
import { Cases } from '../../scheduling/Cases';
import { learn, type DeclaredTest } from '../../scheduling/dependencies';
import { inShard, inSlice } from '../../scheduling/partition';
import { testsToLeaveOut } from '../../scheduling/selection';
import { digest } from '../../text/digest';
import type { TestResults } from '../environment/finishTestFile';
import type { AttemptTracker } from '../internals/AttemptTracker';
import type { JestExpect } from '../internals/JestExpect';
import { fullName, keepOnly, titlesOf, willRun } from '../internals/testTree';
import { takeValue, testFileKey } from '../mailbox';
import { joinSlices, type Joined } from './joinSlices';
import { CachedDisk, loadKnowledge, saveKnowledge } from './knowledge';
import { MENTIONS_US, PLACEHOLDER, sliceOf, type Schedule } from './schedule';

const SYSTEM = /^\/(proc|dev|sys)\//;
const SNAPSHOTS =
  'A test file with @remaster-parallel cannot have snapshots: each slice would take those of the others for obsolete, ' +
  'and overwrite them.\n\nTake @remaster-parallel out, set `snapshots: true` and run Jest with -u; then put it ' +
  'back. Inline snapshots need a file that is not split.';

/** A test file under our sequencer. It runs its own part of the tests, and notes what each of them depends on. */
export class Scheduled {
  private readonly schedule: Schedule | undefined;
  private readonly key: string;
  private readonly startedAt = performance.now();
  private loadTime = 0;
  private declared: (DeclaredTest & { test: Circus.TestEntry })[] = [];
  private cases?: Cases;
  private discovered = '';
  private isPartial = false;

  constructor(
    private readonly folder: string,
    private readonly config: Config.ProjectConfig,
    private readonly file: TestFile,
  ) {
    const { testFile } = file.place;
    this.key = testFileKey(config, testFile);
    const scheduleFile = path.join(folder, this.key);
    this.schedule = stat(scheduleFile) && takeValue(scheduleFile);
    file.inputs.testOfCaller = () => file.runner.attemptOfCaller()?.name;
  }

  /** Takes the tests of other shards and slices, and those that no change affects, out of Jest's tree. */
  start(attempts: AttemptTracker, state: Circus.State, expect: JestExpect): void {
    this.loadTime = performance.now() - this.startedAt;
    const { inputs } = this.file;
    const cases = (this.cases = new Cases(inputs.discoveries));
    // Loading may have looked into the cases, to filter or to count them.
    const looks = inputs
      .uses()
      .filter(({ path, kind }) => (kind === 'probe' || kind === 'list') && cases.ownerOf(path));
    const found = inputs.discoveries.map(({ base, ids }) => [base, ...ids].join('\0'));
    this.discovered = digest([...found, new CachedDisk().stampOf(looks)].join('\n'));
    this.declared = attempts.tests.map((test) => ({
      test,
      name: fullName(test),
      id: cases.idIn(titlesOf(test)),
      isSkipped: test.mode === 'skip' || test.mode === 'todo',
    }));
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
      const active = this.declared.filter(({ isSkipped }) => !isSkipped);
      const counts = new Map([...groupBy(active, ({ name }) => name)].map(([name, own]) => [name, own.length]));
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
    const observations = attempts.tests.flatMap((test) => {
      const attempt = attempts.latestOf(test);
      return attempt.hasEnded
        ? { name: attempt.name, duration: test.duration ?? 0, hasFailed: attempt.hasFailed() }
        : [];
    });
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
  remember({ results: { ended, usage }, observations: slices }: Joined): void {
    const { place } = this.file;
    const claims = ended.flatMap(({ passed, differing }) => [...passed, ...differing].map(({ claim }) => claim));
    const isOurs = claims.length + usage.discoveries.length > 0 || MENTIONS_US.test(String(readFile(place.testFile)));
    // With nothing known, the file runs whole.
    if (!isOurs || !usage.isWatched) return;

    const last = loadKnowledge(this.config, place.testFile);
    const disk = new CachedDisk(last?.digests);
    const observations = slices.flat();
    const seen = new Set(observations.map(({ name }) => name));
    const isWhole = this.declared.every(({ name, isSkipped }) => isSkipped || seen.has(name));
    // The sequencer makes a selection only if nothing that the tests share has changed.
    const holds =
      !isWhole &&
      last?.node === process.version &&
      (this.schedule?.selection !== undefined || last.shared.stamp === disk.stampOf(last.shared.uses));
    const timings = last?.tests.map(({ name, count, duration }) => ({ name, count, duration, cases: [], checks: [] }));
    const earlier = holds ? last : { shared: { uses: [], stamp: '' }, tests: timings ?? [] };
    const uses = [...usage.uses.filter((use) => this.lasts(use)), { path: place.testFile, kind: 'read' } as const];
    saveKnowledge(this.config, place.testFile, {
      node: process.version,
      loadTime: this.loadTime,
      lists: usage.discoveries.map(({ base, ids, patterns, extensions }) => ({ base, ids, patterns, extensions })),
      discovered: this.discovered,
      ...learn({ declared: this.declared, observations, cases: this.cases!, uses, claims }, earlier, disk.stampOf),
      digests: holds ? { ...last.digests, ...disk.digests } : disk.digests,
    });
  }

  /** Jest's cache is nothing to depend on, nor are scratch files, which lie outside the project and are gone. */
  private lasts({ path: used, kind, optionsOf }: Use): boolean {
    if (used.startsWith(this.config.cacheDirectory + path.sep) || SYSTEM.test(used)) return false;
    const isOwn = kind === 'unseen' || kind === 'name' || optionsOf || used.startsWith(this.file.place.root + path.sep);
    return Boolean(isOwn || stampOf(used));
  }
}
