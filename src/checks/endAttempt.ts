import type { Attempt } from '../sandbox/Attempt';
import { mismatchError, NOT_AWAITED, shownOf } from './Call';
import { failures } from './lazyModules';
import type { TestFile } from './TestFile';

/** Fails a test that has something to remaster. Jest may still retry it, so nothing is written yet. */
export function endAttempt(file: TestFile, attempt: Attempt): void {
  attempt.hasEnded = true;
  if (attempt.pending.length === 0 && attempt.differing.length === 0) return;

  const { errors } = attempt.test;
  // A test that failed or timed out leaves checks open through no fault of theirs.
  const hasFailed = errors.length > 0 || attempt.test.failing;
  const forgotten = attempt.pending.find(({ isAwaited, isSettled }) => !isAwaited || (!isSettled && !hasFailed));
  if (forgotten) errors.push(file.realm.error(NOT_AWAITED, forgotten.site));
  else attempt.pending.length = 0;

  attempt.failOnce = undefined;
  const toWrite = attempt.differing.filter(({ thrown }) => !thrown);
  if (file.view.policy.mode !== 'remaster' || toWrite.length === 0 || errors.length > 0) return;
  const shown = shownOf(toWrite);
  attempt.failOnce = mismatchError(file, failures().remasteredMessage(shown, file.view), shown, toWrite[0]!.site);
  errors.push(attempt.failOnce);
}
