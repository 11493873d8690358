import type { AggregatedResult } from '@jest/reporters';
import type { Config } from '@jest/types';
import type { TestFileOutcome } from '../../model/run';

// Jest folds these into the config, where they look like the project's own settings.
const NARROWING_FLAGS =
  /^(-b\d*$|--(bail|(select|ignore)?projects|roots|testmatch|testregex|(test|module)pathignorepatterns)(=|$))/;

/** Whether every test of the project had its turn. Only then can a file be known to belong to none. */
export function isComplete(
  config: Config.GlobalConfig,
  argv: readonly string[],
  results: AggregatedResult,
  outcomes: TestFileOutcome[],
): boolean {
  // Jest 29 has the first, and Jest 30 the second.
  const { testPathPattern, testPathPatterns } = config as {
    testPathPattern?: string;
    testPathPatterns?: { isSet(): boolean };
  };
  const filters = [
    testPathPattern,
    testPathPatterns?.isSet(),
    config.testNamePattern,
    config.shard,
    config.onlyChanged,
    config.onlyFailures,
    config.lastCommit,
    config.changedSince,
    config.findRelatedTests,
    config.runTestsByPath,
    config.filter && !config.skipFilter,
  ];
  return (
    !filters.some(Boolean) &&
    !argv.some((argument) => NARROWING_FLAGS.test(argument.toLowerCase().replace(/(?<=[a-z])-/g, ''))) &&
    !results.wasInterrupted &&
    !(config.bail > 0 && results.numFailedTests >= config.bail) &&
    results.testResults.length === results.numTotalTestSuites &&
    !results.testResults.some(({ testExecError, testResults }) => testExecError || testResults.length === 0) &&
    !outcomes.some(({ focused }) => focused)
  );
}
