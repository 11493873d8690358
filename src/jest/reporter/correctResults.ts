import type { AggregatedResult, Test, TestResult } from '@jest/reporters';
import { readFolder } from '../../disk/read';
import { versions } from '../../model/errors';
import { groupBy } from '../../model/groupBy';
import { relativeTo } from '../../model/paths';
import type { Correction, TestFileOutcome } from '../../model/run';
import { showPath } from '../../text/strings';
import { lettersSoFar, scheduleFolder, testFileKey, type Address } from '../mailbox';
import { currentRun, PLACEHOLDER } from '../sequencer/schedule';
import { conflictsBetween } from './revertConflicts';
import { lastOutcomes } from './tally';

const CONFLICT = 'Golden master conflict: a check in another test file wants other content in';

const COUNTS = {
  passed: 'numPassingTests',
  failed: 'numFailingTests',
  pending: 'numPendingTests',
  todo: 'numTodoTests',
} as const;

type Finished = [TestResult, Test];

interface Remark {
  message: string;
  isVital: boolean;
}

/**
 * Makes Jest's results say what only the whole run can show, before it prints its totals and other reporters write
 * theirs. Returns what has to be said about tests that Jest has printed already. What is vital fails the run, even if
 * Jest should take no notice of the changed results.
 */
export function correctResults(finished: Map<TestResult, Test>, results: AggregatedResult, mailbox: Address): Remark[] {
  const outcomes = lastOutcomes(lettersSoFar(mailbox).flatMap((letter) => ('outcome' in letter ? letter.outcome : [])));
  const files = groupBy(finished, ([, test]) => testFileKey(test.context.config, test.path));
  const isSplit = scheduleFolder() !== undefined && currentRun.split.size > 0;
  const remarks = isSplit ? mergeSlices(files, outcomes, results, mailbox) : [];
  const conflicts = conflictsBetween(outcomes);
  for (const { path, claim } of conflicts) {
    const [whole, test] = files.get(testFileKey({ id: claim.projectId }, claim.testFile))?.[0] ?? [];
    if (!whole || !test) continue;
    const added = [`${CONFLICT} ${showPath(test.context.config.rootDir, path)}`];
    correct(whole, { test: claim.test, added, keepsErrors: true });
  }
  if (isSplit || conflicts.length > 0) recount(results);
  return remarks;
}

/** Makes one result of the slices of each parallel file. */
function mergeSlices(
  files: Map<string, [Finished, ...Finished[]]>,
  outcomes: TestFileOutcome[],
  results: AggregatedResult,
  mailbox: Address,
): Remark[] {
  const byKey = new Map(outcomes.map((outcome) => [testFileKey({ id: outcome.projectId }, outcome.testFile), outcome]));
  const [remarks, merged] = [[] as Remark[], new Set<TestResult>()];
  for (const [key, [[whole, { context }], ...others]] of files) {
    if (!currentRun.split.has(key)) continue;
    for (const [slice] of others) merged.add(addSlice(whole, slice));
    whole.testResults = whole.testResults.filter(({ fullName }) => fullName !== PLACEHOLDER);
    const name = relativeTo(context.config.rootDir, whole.testFilePath);
    for (const correction of byKey.get(key)?.corrections ?? []) {
      correct(whole, correction);
      for (const error of correction.added) {
        remarks.push({ message: `${name} › ${correction.test}\n\n${error}\n`, isVital: true });
      }
    }
    if (!byKey.has(key) && whole.testResults.length > 0) {
      const isUnexplained = !whole.testExecError && !results.wasInterrupted && hasEndedSlice(mailbox, key);
      const why = isUnexplained ? ` ${versions()} may not run slices. Remove @remaster-parallel.` : '';
      const message = `A slice of ${name} did not end, so nothing was written for that file.${why}`;
      remarks.push({ message, isVital: isUnexplained });
    }
    whole.skipped = !whole.testExecError && whole.testResults.every(({ status }) => status === 'pending');
  }
  results.numTotalTestSuites -= merged.size;
  results.testResults = results.testResults.filter((result) => !merged.has(result));
  return remarks;
}

/** Under another environment none has, and each has run the whole file. */
function hasEndedSlice({ folder }: Address, key: string): boolean {
  return folder !== undefined && readFolder(folder).some(({ name }) => name.startsWith(`${key}.`));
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
  for (const [status, count] of Object.entries(COUNTS)) {
    for (const suite of suites) suite[count] = suite.testResults.filter((test) => test.status === status).length;
  }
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
