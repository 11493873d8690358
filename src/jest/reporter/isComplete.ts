import type { AggregatedResult, TestContext } from '@jest/reporters';
import type { Config } from '@jest/types';
import { lazily } from '../../disk/nodeFs';
import type { TestFileOutcome } from '../../model/run';
import { mayOverrideConfig } from '../internals/configOnDisk';

const selection = lazily<typeof import('./ranAllSelected')>(() => require('./ranAllSelected'));

export interface FinishedRun {
  config: Config.GlobalConfig;
  contexts: Set<TestContext>;
  results: AggregatedResult;
  outcomes: TestFileOutcome[];
}

/** Whether every test file that the config selects has run whole. Only then can a file be known to belong to none. */
export async function isComplete(run: FinishedRun): Promise<boolean> {
  const { config, contexts, results } = run;
  if (!ranWhole(run)) return false;
  // Jest 29 has the first, and Jest 30 the second.
  const { testPathPattern, testPathPatterns } = config as {
    testPathPattern?: string;
    testPathPatterns?: { isSet(): boolean };
  };
  const mayLeaveOut =
    testPathPattern ||
    testPathPatterns?.isSet() ||
    config.runTestsByPath ||
    !/[\\/](@jest[\\/]test-sequencer|jest-remaster)[\\/]/.test(config.testSequencer) ||
    mayOverrideConfig();
  return !mayLeaveOut || selection().ranAllSelected(config.rootDir, contexts, results.testResults);
}

/** Whether the test files that were started got to the end of all their tests. */
function ranWhole({ config, results, outcomes }: FinishedRun): boolean {
  // Each of these can choose among the tests of a file.
  const filters = [
    config.testNamePattern,
    config.shard,
    config.onlyChanged,
    config.onlyFailures,
    config.lastCommit,
    config.changedSince,
    config.findRelatedTests,
    config.filter && !config.skipFilter,
  ];
  return (
    !filters.some(Boolean) &&
    !results.wasInterrupted &&
    !(config.bail > 0 && results.numFailedTests >= config.bail) &&
    results.testResults.length === results.numTotalTestSuites &&
    !results.testResults.some(({ testExecError, testResults }) => testExecError || testResults.length === 0) &&
    !outcomes.some(({ focused }) => focused)
  );
}
