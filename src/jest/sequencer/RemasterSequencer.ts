import os from 'node:os';
import path from 'node:path';
import type { AggregatedResult, Test, TestContext } from '@jest/reporters';
import type { Config } from '@jest/types';
import { readFile } from '../../disk/read';
import { orNothing } from '../../model/errors';
import { sliceCount, type Share } from '../../scheduling/partition';
import type { Selection } from '../../scheduling/selection';
import { defaultSequencer, pragmasOf, type JestSequencer, type Shard } from '../internals/jestPackages';
import { jestArguments } from '../internals/jestProcess';
import { closeSchedules, leaveValue, openSchedules, testFileKey } from '../mailbox';
import { loadKnowledge } from './knowledge';
import { isInShard, relatedTests, say } from './relatedTests';
import { currentRun, SLICE_KEY, sliceOf, type Schedule } from './schedule';

const PLAIN_ENVIRONMENT = /^(node|jsdom)$|(^|[\\/])jest-environment-(node|jsdom)($|[\\/]build[\\/])/;
// Jest runs in band when every test file is known to take less than this.
const SLOW_MS = 1000;

const SELECTING_FLAGS = ['onlyChanged', 'changedSince', 'lastCommit', 'findRelatedTests', 'watch'];

/** Jest 29 gives a sequencer nothing. */
interface SequencerOptions {
  contexts: readonly TestContext[];
  globalConfig: Config.GlobalConfig;
}

/** Schedules cases where Jest schedules test files, and leaves all else to Jest's own sequencer. */
export class RemasterSequencer {
  private readonly jest: JestSequencer;
  private readonly parallel = new Map<string, boolean>();
  private share?: Share;
  private unsharded?: Test[];

  constructor(private readonly options?: SequencerOptions) {
    this.jest = defaultSequencer(options);
  }

  /** Every shard gets a part of each parallel file. */
  async shard(tests: Test[], options: Shard): Promise<Test[]> {
    this.share = { index: options.shardIndex - 1, count: options.shardCount };
    const whole = tests.filter((test) => !this.isParallel(test));
    this.unsharded = tests;
    return [...tests.filter((test) => this.isParallel(test)), ...(await this.jest.shard(whole, options))];
  }

  async sort(tests: Test[]): Promise<Test[]> {
    const folder = openSchedules();
    const { globalConfig, contexts = [...new Set(tests.map(({ context }) => context))] } = this.options ?? {};
    Object.assign(currentRun, { contexts, globalConfig, split: new Set() });

    const isSelecting = globalConfig && (globalConfig.onlyChanged || globalConfig.findRelatedTests);
    if (!globalConfig && SELECTING_FLAGS.some((flag) => jestArguments()[flag])) {
      say('Jest 29 does not let us select by changed case, so a test whose case has changed may not run.');
    }
    const added = isSelecting
      ? await relatedTests(globalConfig, contexts, this.unsharded ?? tests)
      : new Map<Test, undefined>();
    // What is added depends on this machine's cache, so it must not move any other file to another shard.
    const isOurs = (test: Test): boolean => !this.share || this.isParallel(test) || isInShard(test, this.share);
    const sorted = await this.jest.sort([...tests, ...[...added.keys()].filter(isOurs)]);
    return sorted.flatMap((test) => (this.isParallel(test) ? this.split(test, folder, added.get(test)) : test));
  }

  async allFailedTests(tests: Test[]): Promise<Test[]> {
    const keyOf = (test: Test): string => testFileKey(test.context.config, test.path);
    const failed = new Set(
      (await this.jest.allFailedTests(tests.filter(isFirstSlice).map((test) => ({ ...test })))).map(keyOf),
    );
    return tests.filter((test) => failed.has(keyOf(test)));
  }

  cacheResults(tests: Test[], results: AggregatedResult): void {
    closeSchedules();
    // Jest keeps the last result of each file, and a file has failed if any slice of it has.
    const rank = ({ numFailingTests, testExecError }: AggregatedResult['testResults'][0]): number =>
      Number(numFailingTests > 0 || Boolean(testExecError));
    const testResults = results.testResults.toSorted((a, b) => rank(a) - rank(b));
    this.jest.cacheResults(tests.filter(isFirstSlice), { ...results, testResults });
  }

  /** Under a plain environment nothing would leave out the tests of the other slices. */
  private isParallel({ path, context: { config } }: Test): boolean {
    const key = testFileKey(config, path);
    if (!this.parallel.has(key)) {
      const source = readFile(path)?.toString() ?? '';
      const pragmas = source.includes('@remaster-parallel') ? pragmasOf(source) : {};
      const environment = String(pragmas['jest-environment'] ?? config.testEnvironment);
      this.parallel.set(key, 'remaster-parallel' in pragmas && !PLAIN_ENVIRONMENT.test(environment));
    }
    return this.parallel.get(key)!;
  }

  private split(test: Test, folder: string, selection: Selection | undefined): Test[] {
    const { context } = test;
    const { config } = context;
    const known = config.cache ? loadKnowledge(config, test.path) : undefined;
    const durations = new Map(
      known?.tests.flatMap(({ name, count, duration }) =>
        duration === undefined || count === 0 ? [] : [[name, duration / count]],
      ),
    );
    const total = this.estimate(durations, known?.tests.length ?? 0, selection);
    const slices = known && durations.size > 0 ? sliceCount(total, known.loadTime, this.workers()) : this.workers();

    const key = testFileKey(config, test.path);
    leaveValue(path.join(folder, key), { slices, shard: this.share, selection, durations } satisfies Schedule);
    currentRun.split.add(key);
    if (slices === 1) return [test];
    return Array.from({ length: slices }, (_, index) => {
      const testEnvironmentOptions = { ...config.testEnvironmentOptions, [SLICE_KEY]: index };
      const own = index === 0 ? context : { ...context, config: { ...config, testEnvironmentOptions } };
      return { ...test, context: own, duration: Math.max(SLOW_MS, total / slices) };
    });
  }

  /** How long this machine's part of a file will take. */
  private estimate(durations: Map<string, number>, declared: number, selection: Selection | undefined): number {
    const pattern = this.options?.globalConfig.testNamePattern ?? jestArguments().testNamePattern;
    const leftOut = new Set(
      selection?.unaffected.flatMap(({ name, isUnseen }) => (isUnseen && selection.unowned.length > 0 ? [] : name)),
    );
    const matcher = typeof pattern === 'string' ? orNothing(() => new RegExp(pattern, 'i')) : undefined;
    const isPicked = (name: string): boolean => !leftOut.has(name) && (matcher?.test(name) ?? true);
    const sum = (picks: (name: string) => boolean): number =>
      [...durations].reduce((total, [name, duration]) => total + (picks(name) ? duration : 0), 0);
    const unknown = (pattern ? 0 : declared - durations.size) + (selection?.unowned.length ?? 0);
    return (sum(isPicked) + (unknown * sum(() => true)) / Math.max(1, durations.size)) / (this.share?.count ?? 1);
  }

  /** A file's changes wait for all of its slices, and `--bail` would not. `--collectTests` would list each test once a slice. */
  private workers(): number {
    const flags: Record<string, unknown> = { ...jestArguments(), ...this.options?.globalConfig };
    if (flags.runInBand || flags.detectOpenHandles || flags.bail || flags.collectTests) return 1;
    const cores = os.availableParallelism();
    const asked = String((flags.maxWorkers as number | string | undefined) ?? cores - 1);
    return Math.max(1, Math.floor(asked.endsWith('%') ? (parseInt(asked) * cores) / 100 : Number(asked)) || 1);
  }
}

function isFirstSlice({ context }: Test): boolean {
  return sliceOf(context.config) === 0;
}
