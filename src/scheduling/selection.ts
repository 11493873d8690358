import { isWithin } from '../model/paths';
import type { Cases } from './Cases';
import type { Dependencies, Footprint } from './dependencies';
import { includersOf } from './includers';
import { usesOf, type Use } from './uses';

/** What some changed files mean for a test file, as far as that can be told without loading it. */
export interface Selection {
  /** The tests that use none of them. */
  unaffected: { name: string; count: number; isUnseen: boolean; isNamedAfterCase: boolean }[];
  /** The changed files that no test is known to use. They may be new cases. */
  strangers: string[];
  discovered: string;
}

/** When in doubt it selects more, never less. */
export function select(
  known: Dependencies,
  changed: string[],
  stampOf: (uses: Use[]) => string,
  textOf: (file: string) => string,
): Selection | 'all' | 'none' {
  if (changed.length === 0) return 'none';
  const includers = includersOf(known, changed, textOf);
  if (includers === 'unknown') return 'all';
  const affectedUses = new Set([...changed.flatMap((file) => [...usesOf(file)]), ...includers]);
  const isAffected = ({ uses, stamp }: Footprint): boolean =>
    uses.some((use) => affectedUses.has(use)) || stamp !== stampOf(uses);
  if (isAffected(known.shared)) return 'all';

  const unaffected = known.tests.flatMap(({ name, count, footprints, cases, isNamedAfterCase = false }) => {
    const footprint = footprints.find((own) => !own.isPartial && !isAffected(own));
    if (!footprint) return [];
    const isUnseen = Boolean(footprint.isUnseen || known.shared.isUnseen);
    // A process is taken to read no case but that of its test. One with no case of its own may read them all.
    return isUnseen && cases.length === 0 ? [] : { name, count, isUnseen, isNamedAfterCase };
  });
  const owned = new Set(
    known.tests.flatMap(({ footprints, cases }) => [...cases, ...(footprints[0]?.uses.filter(isGolden) ?? [])]),
  );
  const strangers = changed.filter(
    (file) => ![...usesOf(file), `golden ${file}` as const].some((use) => owned.has(use)),
  );
  const mayMatter =
    unaffected.length < known.tests.length ||
    changed.some((file) => known.bases.some((base) => isWithin(base, file))) ||
    (strangers.length > 0 && unaffected.some(({ isUnseen }) => isUnseen));
  return mayMatter ? { unaffected, strangers, discovered: known.discovered } : 'none';
}

/** The tests that can be left out, now that the file has declared its tests and discovered its cases. */
export function testsToLeaveOut(
  { unaffected, strangers, discovered }: Selection,
  now: { counts: Map<string, number>; cases: Cases; discovered: string },
): Set<string> {
  const hasStrangers = strangers.some((file) => !now.cases.ownerOf(file));
  const safe = unaffected.filter(({ name, count, isUnseen, isNamedAfterCase }) => {
    return (
      now.counts.get(name) === count &&
      !(isUnseen && hasStrangers) &&
      (isNamedAfterCase || discovered === now.discovered)
    );
  });
  return new Set(safe.map(({ name }) => name));
}

/** Whether saving this file is a reason for watch mode to run. */
export function concerns(known: Dependencies, file: string): boolean {
  const affected = new Set(usesOf(file));
  return (
    known.bases.some((base) => isWithin(base, file)) ||
    latestUses(known).some((use) => affected.has(use) && !use.startsWith('folder '))
  );
}

/** What the test file and each of its tests used when they last ran. */
export function latestUses({ shared, tests }: Dependencies): Use[] {
  return [...shared.uses, ...tests.flatMap(({ footprints }) => footprints[0]?.uses ?? [])];
}

function isGolden(use: Use): boolean {
  return use.startsWith('golden ');
}
