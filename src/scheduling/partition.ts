import { byCodeUnit } from '../model/paths';

/** One of `count` parts, from 0. */
export interface Share {
  index: number;
  count: number;
}

/** The tests of one case are one unit, so that those which share its files stay together. */
interface Work {
  unit: string;
  duration: number;
}

// What it takes to start a worker and load Jest in it.
const WORKER_START_MS = 600;

/** Deals out the units by their names alone, so that every machine comes to the same shards. */
export function inShard<T extends Work>(tests: T[], { index, count }: Share): T[] {
  const units = [...new Set(tests.map(({ unit }) => unit))].sort(byCodeUnit);
  const own = new Set(units.filter((_, position) => position % count === index));
  return tests.filter(({ unit }) => own.has(unit));
}

/** Gives each unit, longest first, to the slice that has least to do. */
export function inSlice<T extends Work>(tests: T[], { index, count }: Share): T[] {
  const durations = new Map<string, number>();
  for (const { unit, duration } of tests) durations.set(unit, (durations.get(unit) ?? 0) + duration);
  const loads = new Array<number>(count).fill(0);
  const own = new Set<string>();
  for (const [unit, duration] of [...durations].sort((a, b) => b[1] - a[1] || byCodeUnit(a[0], b[0]))) {
    const slice = loads.indexOf(Math.min(...loads));
    loads[slice]! += duration;
    if (slice === index) own.add(unit);
  }
  return tests.filter(({ unit }) => own.has(unit));
}

/** A slice must have more to do than it costs to start. Each also loads the test file, though beside the others. */
export function sliceCount(duration: number, loadTime: number, workers: number): number {
  return Math.max(1, Math.min(workers, Math.floor(duration / Math.max(WORKER_START_MS, loadTime / 2))));
}
