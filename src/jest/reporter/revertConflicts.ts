import { findConflicts } from '../../compare/conflicts';
import { currentBytes, realPath } from '../../disk/read';
import { Applier } from '../../history/Applier';
import { Journal } from '../../history/Journal';
import { inApplyOrder, reverse, sameBytes } from '../../model/change';
import { groupBy } from '../../model/groupBy';
import { isApplied, type Entry, type TestFileOutcome } from '../../model/run';
import { describeTest } from '../../text/strings';
import type { Channel } from '../internals/channel';

export function conflictsBetween(outcomes: TestFileOutcome[]) {
  const mayConflict =
    outcomes.length > 1 && outcomes.some(({ claims }) => claims.some(({ differs }) => differs !== undefined));
  const all = (mayConflict ? outcomes : []).flatMap(({ claims, testFile, projectId }) =>
    claims.map((claim) => ({ ...claim, testFile, projectId })),
  );
  return findConflicts(all, realPath);
}

/**
 * The entries of a run, after the conflicts between its test files. No test file could see those coming, so what they
 * wrote is put back: otherwise the file would hold whichever output happened to come last.
 */
export function revertConflicts(root: string, outcomes: TestFileOutcome[], { project, author }: Channel): Entry[] {
  const entries = outcomes.flatMap((outcome) => outcome.entries);
  const conflicts = conflictsBetween(outcomes);
  if (conflicts.length === 0) return entries;

  const keyOf = ({ testFile, test }: Pick<Entry, 'testFile' | 'test'>, path?: string) =>
    [testFile, test, path].join('\0');
  const disputed = new Set(
    conflicts.flatMap(({ claim }) =>
      [claim.path, claim.first, claim.home, claim.writes, ...(claim.deletes ?? [])].flatMap((path) =>
        path ? keyOf(claim, path) : [],
      ),
    ),
  );
  const isDisputed = (entry: Entry): boolean => {
    return [entry.path, entry.change?.tree].some((path) => disputed.has(keyOf(entry, path)));
  };
  const stuck = restore(
    new Applier(new Journal(project, author), root),
    entries.filter((entry) => isDisputed(entry) && isApplied(entry)),
  );
  return [
    ...entries.filter((entry) => !isDisputed(entry) || stuck.has(entry)),
    ...conflicts.map(({ path, claim, rival }): Entry => {
      const { testFile, test, listing } = claim;
      const detail = `against ${describeTest(root, rival)}`;
      return { path: listing ? claim.path : path, status: 'failed', reason: 'conflict', testFile, test, detail };
    }),
  ];
}

/** Returns the entries whose file could not be put back. */
function restore(applier: Applier, applied: Entry[]): Set<Entry> {
  const byFile = groupBy(applied, ({ path }) => realPath(path));
  const reversals = new Map(
    [...byFile.values()].map((own) => {
      const now = currentBytes(own[0].path);
      const last = own.findLast(({ change }) => sameBytes(change!.after, now)) ?? own[0];
      return [{ ...reverse(own[0].change!), before: last.change!.after }, own] as const;
    }),
  );
  const hasFailed = ({ result }: { result: string }): boolean => result !== 'applied' && result !== 'already';
  const failed = inApplyOrder([...reversals.keys()]).filter((change) => hasFailed(applier.apply(change)));
  applier.close();
  return new Set(failed.flatMap((change) => reversals.get(change)!));
}
