import { sameBytes } from '../../model/change';
import { groupBy } from '../../model/groupBy';
import type { Mode } from '../../model/mode';
import { byCodeUnit } from '../../model/paths';
import { appliedEntry, isAcceptable, isApplied, type Entry, type Report, type TestFileOutcome } from '../../model/run';

/** Jest runs a test file again when its worker dies. The last run counts, with whatever the others wrote. */
export function lastOutcomes(outcomes: TestFileOutcome[]): TestFileOutcome[] {
  const ordered = outcomes.toSorted((a, b) => a.finishedAt - b.finishedAt);
  return [...groupBy(ordered, ({ projectId, testFile }) => `${projectId} ${testFile}`).values()].map((own) => {
    const written = own.slice(0, -1).flatMap(({ entries }) => entries.filter(isApplied));
    return { ...own.at(-1)!, entries: [...written, ...own.at(-1)!.entries] };
  });
}

/** The report of a run: a line for each file, however many checks met it. `entries` are in the order of events. */
export function tally(outcomes: TestFileOutcome[], entries: Entry[], fallback: Mode): Report {
  const byPath = groupBy(entries, ({ path }) => path);
  const passed = new Set<string>();
  for (const { claims } of outcomes) {
    for (const { path, first = path, home = path, differs, listing, isAbsent } of claims) {
      if (listing || isAbsent) continue;
      if (differs === undefined && !byPath.has(first) && !byPath.has(home)) passed.add(home);
    }
  }
  const mode = (['update', 'remaster', 'strict'] as const).find((mode) => outcomes.some((own) => own.mode === mode));
  const merged = [...byPath.values()].flatMap((own) => [...netChange(own), ...worstFailure(own)]);
  return { mode: mode ?? fallback, passed: passed.size, entries: merged.sort((a, b) => byCodeUnit(a.path, b.path)) };
}

/** Several changes to one file are one change, from what it held first to what it holds now. */
function netChange(entries: Entry[]): Entry[] {
  const applied = entries.filter(isApplied);
  const [first, last] = [applied[0]?.change, applied.at(-1)?.change];
  if (!first || !last || sameBytes(first.after, last.after)) return applied.slice(0, 1);
  if (sameBytes(first.before, last.after)) return [];
  return [{ ...applied.at(-1)!, ...appliedEntry({ ...last, before: first.before, basis: first.basis }) }];
}

function worstFailure(entries: Entry[]): Entry[] {
  const others = entries.filter((entry) => !isApplied(entry));
  // What a compareOnly check pins must not be accepted on the word of another check.
  const worst =
    others.find(({ reason }) => reason === 'conflict') ??
    others.find(({ compareOnly }) => compareOnly) ??
    others.find(isAcceptable) ??
    others[0];
  return worst ? [worst] : [];
}
