import { findConflicts } from '../compare/conflicts';
import { realPath } from '../disk/read';
import type { Applier } from '../history/Applier';
import type { Change } from '../model/change';
import type { Claim, Entry } from '../model/run';
import type { Attempt, Result } from '../sandbox/Attempt';
import { findUnsettled } from './families';
import { resolveSharedOverrides } from './resolveSharedOverrides';
import { TestChanges } from './TestChanges';
import type { TestFile } from './TestFile';

export interface Circumstances {
  applier: Applier;
  /** An error that belongs to no test fails the whole file, and may have cut any output short. */
  hasStrayError: boolean;
  /** What an earlier run of this test file wrote before its worker died. */
  earlierWrites: { change: Change; test?: string }[];
}

/** Decides and applies what the tests of a file have held, once no attempt can follow. */
export function settle(
  file: TestFile,
  attempts: Attempt[],
  { applier, hasStrayError, earlierWrites }: Circumstances,
): { claims: Claim[]; entries: Entry[] } {
  const tests = attempts.map((attempt) => new TestChanges(file, attempt, hasStrayError));
  const owners = new Map(tests.flatMap((test) => test.claims().map((claim) => [claim, test] as const)));
  const claims = [...owners.keys()];

  const conflicts = findConflicts(claims, realPath);
  const barred = new Set(conflicts.map(({ claim }) => claim));
  const resultsOf = (some: TestChanges[]): Result[] =>
    some.flatMap((test) => [...test.attempt.passed, ...test.mendable]);
  const free = resultsOf(tests.filter((test) => test.proceeds)).filter(({ claim }) => !barred.has(claim));
  for (const { path, claim, rival } of [...conflicts, ...findUnsettled(file, free)]) {
    owners.get(claim)!.conflicts.push({ path: claim.listing ? claim.path : path, claim, rival });
  }
  for (const test of tests) test.verify();
  const proceeding = tests.filter((test) => test.proceeds);
  resolveSharedOverrides(file, resultsOf(proceeding));
  const byName = new Map(earlierWrites.length > 0 ? tests.map((test) => [test.attempt.name, test]) : []);
  for (const { change, test = '' } of earlierWrites) (byName.get(test) ?? tests[0])?.recordEarlier(change);
  try {
    for (const test of proceeding) test.conclude(applier);
  } finally {
    applier.close();
  }

  // What was left undone here must not be taken for a conflict with another test file once more.
  const open = claims.filter((claim) => !owners.get(claim)!.conflicts.some((conflict) => conflict.claim === claim));
  return { claims: open, entries: tests.flatMap((test) => test.entries) };
}
