import type { AggregatedResult } from '@jest/reporters';
import { relativeTo } from '../../model/paths';
import { visibleLines } from '../../text/visible';
import { underAnotherEnvironment } from '../environment/refusals';

const UNKNOWN_NAME =
  /(?:ReferenceError: (goldenMaster|PatchRegistry) is not defined|TypeError: .*\.(to(?:Match|Throw)Golden) is not a function)/;

/** A test file under another environment that imports nothing of ours gets no advice of its own, so it comes here. */
export function setupAdvice(root: string, { testResults }: AggregatedResult, ours: Set<string>): string[] {
  for (const { testFilePath, failureMessage } of testResults) {
    const match = ours.has(testFilePath) ? null : UNKNOWN_NAME.exec(failureMessage ?? '');
    if (!match) continue;
    const advice = `${match[1] ?? match[2]} ${underAnotherEnvironment(testFilePath)}`;
    return [visibleLines(`${relativeTo(root, testFilePath)}: ${advice}`)];
  }
  return [];
}
