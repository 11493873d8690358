import { lazily } from '../disk/nodeFs';
import { isApplied, type StoredReport, type TestFileOutcome } from '../model/run';
import type { RunRecord } from './RunRecord';

const git = lazily<typeof import('../disk/git')>(() => require('../disk/git'));

/** Leaves the command what it needs after a run. */
export function updateRecord(
  record: RunRecord,
  report: StoredReport & { complete: boolean },
  outcomes: TestFileOutcome[],
): void {
  if (report.entries.length > 0) {
    return record.saveRun({
      ...report,
      head: report.entries.every(isApplied) ? undefined : git().headOf(record.project),
    });
  }

  // A run with nothing to show can still outdate the record: `accept` must not write an output that has been
  // mended since, nor `prune` delete a file that is back in use.
  const last = record.hasOpenEntries() ? record.lastRun() : undefined;
  if (!last) return;
  const passing = new Set(
    outcomes.flatMap(({ claims }) => claims.flatMap(({ path, first, home }) => [first ?? path, home])),
  );
  const entries = last.entries.filter(({ path, status, change }) => {
    if (status === 'obsolete') return !report.complete;
    if (status !== 'failed') return true;
    const isChecked = outcomes.some(({ trees }) => change?.tree !== undefined && trees.includes(change.tree));
    return !isChecked && ![path, change?.override].some((file) => file !== undefined && passing.has(file));
  });
  if (entries.length < last.entries.length || last.complete !== report.complete) {
    const head = entries.every(isApplied) ? undefined : last.head;
    record.saveRun({ ...last, entries, complete: report.complete, head });
  }
}
