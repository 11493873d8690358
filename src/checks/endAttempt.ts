import { carries, type Attempt } from '../sandbox/Attempt';
import { NOT_AWAITED } from './Call';
import { failureErrors } from './lazyModules';
import type { TestFile } from './TestFile';

const CUT_SHORT =
  'A polled check never matched, so its last output was stored, and the rest of this test did not run.\n\n' +
  'Run Jest again.';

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

  const { test } = attempt;
  // A test that failed or timed out leaves checks open through no fault of theirs.
  const hasFailed = test.errors.length > 0 || test.failing;
  const forgotten = attempt.pending.find(({ isAwaited, isSettled }) => !isAwaited || (!isSettled && !hasFailed));
  if (forgotten) test.errors.push(file.realm.error(NOT_AWAITED, forgotten.site));
  else attempt.pending.length = 0;

  attempt.failOnce = undefined;
  const standing = attempt.standing();
  if (standing.length === 0 || standing.some(({ mode }) => mode === 'strict') || attempt.failedForAnotherReason())
    return;

  // What a polled check threw has come through, so its helper has given up, and that output is the one to store.
  for (const result of standing.filter(({ thrown }) => thrown)) {
    test.errors = test.errors.filter((error) => !carries(error, result.thrown!));
    result.thrown = undefined;
    attempt.isCutShort = true;
  }
  const { mode, site } = standing[0]!;
  if (mode === 'remaster') attempt.failOnce = failureErrors().remasteredError(file, standing, site);
  else if (attempt.isCutShort) attempt.failOnce = file.realm.error(CUT_SHORT, site);
  if (attempt.failOnce) test.errors.push(attempt.failOnce);
}
