// How the sequencer reaches the environment. Jest's transforms are cached by the whole config, so what differs from
// run to run cannot go there. It lies in the run's folder.
import type { TestContext } from '@jest/reporters';
import type { Config } from '@jest/types';
import type { Share } from '../../scheduling/partition';
import type { Selection } from '../../scheduling/selection';

/** In `testEnvironmentOptions`: which slice this is. The first has Jest's own config, and so no such key. */
export const SLICE_KEY = 'jest-remaster:slice';

/** The title of the skipped test in a slice that has no other, since Jest fails a test file that has none. */
export const PLACEHOLDER = 'nothing to run in this slice';

/** How one `@remaster-parallel` file is to run. */
export interface Schedule {
  slices: number;
  shard?: Share;
  selection?: Selection;
  durations: Map<string, number>;
}

export function sliceOf({ testEnvironmentOptions }: Config.ProjectConfig): number {
  return (testEnvironmentOptions[SLICE_KEY] as number | undefined) ?? 0;
}

/** Source that may make golden checks. */
export const MENTIONS_US = /jest-remaster|@remaster-parallel|goldenMaster|to(Match|Throw)Golden|PatchRegistry/;

/** What the sequencer leaves for the reporter, in the main process. It counts only while there is a schedule folder. */
export const currentRun: {
  contexts: readonly TestContext[];
  globalConfig?: Config.GlobalConfig;
  /** The keys of the parallel files. */
  split: Set<string>;
} = { contexts: [], split: new Set() };
