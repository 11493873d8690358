// What a test file used, sorted by the tests that a change would affect. It is kept from run to run.
import path from 'node:path';
import { groupBy } from '../model/groupBy';
import type { Claim } from '../model/run';
import type { Use } from '../model/usage';
import type { CaseList, CaseRoot, Cases } from './Cases';

/** What a test, or all of its file, depends on. */
export interface Footprint {
  uses: Use[];
  /** How the files were then. Once they differ, it might read others. */
  stamp: string;
}

export interface KnownTest {
  name: string;
  /** Of the tests with this name that are not skipped. */
  count: number;
  duration?: number;
  cases: CaseRoot[];
  /** Its name keeps its meaning when cases come and go. */
  isNamedAfterCase?: boolean;
  /** Its expected files, and its expected trees with a separator at the end. */
  checks: string[];
  /** Its uses of the files of cases. Absent until it has run to its end. */
  footprint?: Footprint;
}

interface Dependencies {
  /** Every use outside the tests, and every use of a file that belongs to no case, since the program may keep that. */
  shared: Footprint;
  tests: KnownTest[];
}

/** All that the runs so far have shown of one test file. */
export interface Knowledge extends Dependencies {
  /** The version that watched the reads. */
  node: string;
  loadTime: number;
  lists: CaseList[];
  /** A digest of the cases that were discovered. */
  discovered: string;
  /** For each file that was read: its time and size, and its digest then. */
  digests: Record<string, [stamp: string, digest: string]>;
}

export interface DeclaredTest {
  name: string;
  /** Of the case that it is named after. */
  id: string | undefined;
  isSkipped: boolean;
}

/** How the tests of one slice went. */
export type Observations = { name: string; duration: number; hasFailed: boolean }[];

interface ObservedRun {
  declared: DeclaredTest[];
  observations: Observations;
  cases: Cases;
  uses: Use[];
  claims: Claim[];
}

/** `earlier` has what still holds of the tests that did not run this time. */
export function learn(run: ObservedRun, earlier: Dependencies, stampOf: (uses: Use[]) => string): Dependencies {
  const { cases } = run;
  const footprintOf = (all: Use[]): Footprint => {
    const uses = [...new Map(all.map((use) => [`${use.kind} ${use.path}`, use])).values()];
    return { uses, stamp: stampOf(uses) };
  };
  const isOfCase = ({ path, optionsOf }: Use): boolean => optionsOf !== undefined || cases.ownerOf(path) !== undefined;
  const isShared = (use: Use): boolean => {
    if (use.kind === 'name' || use.optionsOf !== undefined) return false;
    if (use.test !== undefined) return use.kind !== 'unseen' && !isOfCase(use);
    // Discovery looks into each case to tell that it is one, and that concerns only the tests of that case.
    return use.kind === 'read' || !isOfCase(use);
  };
  const usesByTest = groupBy(run.uses, ({ test }) => test);
  const optionsByCase = groupBy(
    usesByTest.get(undefined) ?? [],
    (use) => use.optionsOf && cases.ownerOf(use.optionsOf),
  );
  const claimsByTest = groupBy(run.claims, ({ test }) => test);
  const observations = groupBy(run.observations, ({ name }) => name);
  const known = new Map(earlier.tests.map((test) => [test.name, test]));

  const tests = [...groupBy(run.declared, ({ name }) => name)].map(([name, declared]): KnownTest => {
    const count = declared.filter(({ isSkipped }) => !isSkipped).length;
    const [seen = [], last] = [observations.get(name), known.get(name)];
    if (count > 0 && seen.length === 0) return last?.count === count ? last : { name, count, cases: [], checks: [] };

    const duration = seen.reduce((sum, own) => sum + own.duration, 0);
    const hasFailed = seen.some((own) => own.hasFailed);
    // It failed on an edit, and what it used before holds again if that is taken back.
    if (hasFailed && last?.footprint && last.footprint.stamp !== stampOf(last.footprint.uses)) return last;

    const own: Use[] = usesByTest.get(name) ?? [];
    const checks = [...new Set(claimsByTest.get(name)?.flatMap(checkedBy))];
    const byName = cases.withId(declared[0].id);
    const given = [...own.flatMap((use) => use.optionsOf ?? (use.kind === 'name' ? use.path : [])), ...checks];
    const roots = [...new Set([...byName, ...given.flatMap((file) => cases.ownerOf(file) ?? [])])];
    const uses = [
      ...own.filter((use) => use.kind !== 'name' && !isShared(use)),
      ...roots.flatMap((root) => optionsByCase.get(root) ?? []),
    ];
    const isNamedAfterCase = byName.length > 0 && roots.every((root) => byName.includes(root));
    const footprint = hasFailed ? undefined : footprintOf(uses.map(({ path, kind }) => ({ path, kind })));
    return { name, count, duration, cases: roots, isNamedAfterCase, checks, footprint };
  });

  // Of two like uses the later stays, and one outside the tests must be that.
  const shared = [...earlier.shared.uses, ...run.uses.filter(isShared)];
  return { shared: footprintOf(shared.sort((a, b) => Number(!a.test) - Number(!b.test))), tests };
}

function checkedBy({ path: file, first = file, listing }: Claim): string[] {
  return listing ? [file + path.sep] : [file, first];
}
