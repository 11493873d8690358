import { groupBy } from '../model/groupBy';
import type { Cases } from './Cases';
import { isRead, pathOf, type Use } from './uses';

/** What a test, or the rest of its file, was seen to use. */
export interface Footprint {
  uses: Use[];
  /** It started a process or a thread, which may have read anything. */
  isUnseen?: boolean;
  /** It failed on the way, so it would have used more. */
  isPartial?: boolean;
  /** How the files that it read were then. Once they differ, it might read others. */
  stamp: string;
}

export interface KnownTest {
  name: string;
  /** Of tests with this name. */
  count: number;
  duration?: number;
  /** Newest first. An older one holds again when an edit is taken back. None if the code has changed since it ran. */
  footprints: Footprint[];
  cases: Use[];
  /** Its name keeps its meaning when cases come and go. */
  isNamedAfterCase?: boolean;
}

/** What the runs so far have shown of one test file. */
export interface Dependencies {
  loadTime: number;
  bases: string[];
  /** A digest of the cases that were discovered. */
  discovered: string;
  /** What any test may depend on. */
  shared: Footprint;
  /** Uses that came again in a later test, so the program keeps no copy of them. */
  repeated: Use[];
  tests: KnownTest[];
  /** For each file that was read: its time and size, and its digest then. */
  digests: Record<string, [stamp: string, digest: string]>;
}

export interface Observation {
  /** What the code read or looked for. */
  reads: Set<Use>;
  /** What it was given the path of, or checked. */
  named: Set<Use>;
  isUnseen: boolean;
}

/** What one slice saw. */
export interface Observations {
  outside: Observation;
  tests: Map<string, Observation & { duration: number; hasFailed: boolean }>;
}

export interface Declared {
  name: string;
  /** Of the case that it is named after. */
  id: string | undefined;
}

/** `earlier` has what still holds of the tests that did not run this time. */
export function learn(
  declared: Declared[],
  slices: Observations[],
  cases: Cases,
  earlier: Pick<Dependencies, 'shared' | 'repeated' | 'tests'> | undefined,
  stampOf: (uses: Use[]) => string,
): Pick<Dependencies, 'shared' | 'repeated' | 'tests'> {
  const repeated = new Set([...(earlier?.repeated ?? []), ...slices.flatMap(repeatedIn)]);
  const shared = new Set(earlier?.shared.uses);
  for (const use of slices.flatMap(({ outside }) => [...outside.reads, ...outside.named])) {
    // Discovery looks into each case to tell that it is one, and that concerns only the tests of that case.
    if (isRead(use) || !cases.ownerOf(pathOf(use))) shared.add(use);
  }

  const known = new Map(earlier?.tests.map((test) => [test.name, test]));
  const tests = [...groupBy(declared, ({ name }) => name)].map(([name, { 0: first, length: count }]): KnownTest => {
    const seen = slices.flatMap(({ tests }) => tests.get(name) ?? []);
    if (seen.length === 0)
      return known.get(name)?.count === count ? known.get(name)! : { name, count, footprints: [], cases: [] };

    const byName = first.id === undefined ? [] : cases.withId(first.id);
    const byUse = seen.flatMap(({ named }) => [...named].flatMap((use) => cases.ownerOf(pathOf(use)) ?? []));
    const own = new Set([...byName, ...byUse]);
    const reads = seen.flatMap((test) => [...test.reads]);
    // A program may read a file for its first test and keep it for all the others.
    for (const use of reads) if (!repeated.has(use) && !own.has(cases.ownerOf(pathOf(use))!)) shared.add(use);
    const uses = [...new Set([...own, ...reads, ...seen.flatMap(({ named }) => [...named])])];
    const [isUnseen, isPartial] = [seen.some((test) => test.isUnseen), seen.some((test) => test.hasFailed)];
    const footprint = { uses, isUnseen, isPartial, stamp: stampOf(uses) };
    const older =
      known.get(name)?.footprints.filter((own) => !own.isPartial && (isPartial || own.stamp !== footprint.stamp)) ?? [];
    return {
      name,
      count,
      duration: seen.reduce((sum, { duration }) => sum + duration, 0),
      // The oldest is most likely that of the commit.
      footprints: [footprint, ...(older.length > 2 ? [older[0]!, older.at(-1)!] : older)],
      cases: [...own],
      isNamedAfterCase: byName.length > 0 && byUse.every((use) => byName.includes(use)),
    };
  });

  const isUnseen = earlier?.shared.isUnseen || slices.some(({ outside }) => outside.isUnseen);
  return { shared: { uses: [...shared], isUnseen, stamp: stampOf([...shared]) }, repeated: [...repeated], tests };
}

function repeatedIn({ tests }: Observations): Use[] {
  const seen = new Set<Use>();
  return [...tests.values()].flatMap(({ reads }) => [...reads].filter((use) => seen.has(use) || !seen.add(use)));
}
