import type { AggregatedResult, Test, TestContext, TestResult } from '@jest/reporters';
import { groupBy } from '../../model/groupBy';
import { relativeTo } from '../../model/paths';
import type { Correction, TestFileOutcome } from '../../model/run';
import { currentRun, PLACEHOLDER, sliceOf } from '../sequencer/schedule';
import { testFileKey } from '../testFileKey';

const COUNTS = {
  passed: 'numPassingTests',
  failed: 'numFailingTests',
  pending: 'numPendingTests',
  todo: 'numTodoTests',
} as const;

/**
 * Makes one result of the slices of each parallel file, before Jest prints its totals and writes its JSON. Returns
 * what has to be said about tests that Jest has printed already.
 */
export function mergeSlices(
  finished: Map<TestResult, Test>,
  contexts: Set<TestContext>,
  results: AggregatedResult,
  outcomes: TestFileOutcome[],
): string[] {
  const files = groupBy(finished, ([, test]) => testFileKey(test.context.config, test.path));
  const byKey = new Map(outcomes.map((outcome) => [testFileKey({ id: outcome.projectId }, outcome.testFile), outcome]));
  const [messages, merged] = [[] as string[], new Set<TestResult>()];
  for (const [key, [[whole, { context }], ...others]] of files) {
    if (!currentRun.split.has(key)) continue;
    for (const [slice] of others) merged.add(addSlice(whole, slice));
    whole.testResults = whole.testResults.filter(({ fullName }) => fullName !== PLACEHOLDER);
    const name = relativeTo(context.config.rootDir, whole.testFilePath);
    for (const correction of byKey.get(key)?.corrections ?? []) {
      correct(whole, correction);
      messages.push(...correction.added.map((message) => `${name} › ${correction.test}\n\n${message}\n`));
    }
    if (!byKey.has(key) && whole.testResults.length > 0)
      messages.push(`A slice of ${name} did not end, so nothing was written for that file.`);
    for (const [status, count] of Object.entries(COUNTS)) {
      whole[count] = whole.testResults.filter((test) => test.status === status).length;
    }
    whole.skipped = !whole.testExecError && whole.numPendingTests === whole.testResults.length;
  }
  for (const context of contexts) if (sliceOf(context.config) > 0) contexts.delete(context);
  results.numTotalTestSuites -= merged.size;
  results.testResults = results.testResults.filter((result) => !merged.has(result));
  recount(results);
  return messages;
}

function addSlice(whole: TestResult, slice: TestResult): TestResult {
  whole.testResults = [...whole.testResults, ...slice.testResults];
  whole.testExecError ??= slice.testExecError;
  whole.failureMessage = [...new Set([whole.failureMessage, slice.failureMessage])].filter(Boolean).join('\n') || null;
  if (slice.console) whole.console = [...(whole.console ?? []), ...slice.console];
  whole.snapshot.unmatched += slice.snapshot.unmatched;
  const times = [whole.perfStats, slice.perfStats];
  const [start, end] = [Math.min(...times.map((own) => own.start)), Math.max(...times.map((own) => own.end))];
  if (start > 0) Object.assign(whole.perfStats, { start, end, runtime: end - start });
  return slice;
}

function correct(whole: TestResult, { test: name, added, keepsErrors }: Correction): void {
  const named = whole.testResults.filter(({ fullName, status }) => fullName === name && status !== 'pending');
  // Of tests with one name it cannot tell which is meant, and must not clear the failure of another.
  const test = named.find(({ status }) => status === 'failed') ?? named[0];
  if (!test) return;
  test.failureMessages = [...(keepsErrors || named.length > 1 ? test.failureMessages : []), ...added];
  test.status = test.failureMessages.length > 0 ? 'failed' : 'passed';
  if (added.length > 0)
    whole.failureMessage = [whole.failureMessage, `  ● ${name}`, ...added].filter(Boolean).join('\n\n');
}

function recount(results: AggregatedResult): void {
  const suites = results.testResults;
  const sum = (count: (typeof COUNTS)[keyof typeof COUNTS]): number =>
    suites.reduce((total, suite) => total + suite[count], 0);
  const ran = suites.filter(({ skipped }) => !skipped);
  results.numPassedTests = sum(COUNTS.passed);
  results.numFailedTests = sum(COUNTS.failed);
  results.numPendingTests = sum(COUNTS.pending);
  results.numTodoTests = sum(COUNTS.todo);
  results.numTotalTests = Object.values(COUNTS).reduce((total, count) => total + sum(count), 0);
  results.numPendingTestSuites = suites.length - ran.length;
  results.numRuntimeErrorTestSuites = suites.filter(({ testExecError }) => testExecError).length;
  results.numFailedTestSuites = ran.filter(
    ({ numFailingTests, testExecError }) => numFailingTests > 0 || testExecError,
  ).length;
  results.numPassedTestSuites = ran.length - results.numFailedTestSuites;
}
