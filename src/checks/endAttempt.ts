import type { Attempt } from '../sandbox/Attempt';
import { NOT_AWAITED } from './Call';
import { failureErrors } from './lazyModules';
import type { TestFile } from './TestFile';

export function endAttempt(file: TestFile, attempt: Attempt): void | Promise<void> {
  attempt.hasEnded = true;
  if (attempt.cleanups.length === 0) return failIfChanged(file, attempt);
  return cleanUp(attempt).then(() => failIfChanged(file, attempt));
}

async function cleanUp({ cleanups, test }: Attempt): Promise<void> {
  for (const cleanup of cleanups.splice(0).reverse()) {
    try {
      await cleanup();
    } catch (error) {
      test.errors.push(error);
    }
  }
}

/** Fails a test that has something to remaster. Jest may still retry it, so nothing is written yet. */
function failIfChanged(file: TestFile, attempt: Attempt): void {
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
  attempt.failOnce = failureErrors().remasteredError(file, toWrite, toWrite[0]!.site);
  errors.push(attempt.failOnce);
}
