import type { AggregatedResult, TestContext } from '@jest/reporters';
import { relativeTo } from '../../model/paths';
import { visibleLines } from '../../text/visible';
import { UNDER_NO_ENVIRONMENT, underAnotherEnvironment } from '../environment/refusals';

const UNKNOWN_NAME =
  /ReferenceError: (goldenMaster|PatchRegistry) is not defined|TypeError: .*\.(to(?:Match|Throw)Golden) is not a function/;

/** A test file under another environment that imports nothing of ours gets no advice of its own, so it comes here. */
export function setupAdvice(
  root: string,
  results: AggregatedResult,
  ours: Set<string>,
  contexts: Set<TestContext>,
): string[] {
  const isLight = [...contexts].some(({ config }) => config.runner.includes('jest-light-runner'));
  for (const { testFilePath, failureMessage } of results.testResults) {
    const match = ours.has(testFilePath) ? null : UNKNOWN_NAME.exec(failureMessage ?? '');
    if (!match) continue;
    const why = isLight ? UNDER_NO_ENVIRONMENT : underAnotherEnvironment(testFilePath);
    return [visibleLines(`${relativeTo(root, testFilePath)}: ${match[1] ?? match[2]} ${why}`)];
  }
  return [];
}
