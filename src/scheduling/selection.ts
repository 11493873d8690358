// A change in a case runs that case, the tests that read the file, and the cases whose input contains its name, and so
// on from those. A change to any other file that the test file used runs all of it.
import path from 'node:path';
import { groupBy } from '../model/groupBy';
import { ancestorsOf, isWithin, splitExtension } from '../model/paths';
import { hasUnseenReads, type Use } from '../model/usage';
import { Cases, namePattern, rootsOf, type CaseRoot } from './Cases';
import type { Footprint, Knowledge, KnownTest } from './dependencies';

/** What some changed files mean for a test file, as far as that can be told without loading it. */
export interface Selection {
  /** The tests that use none of them. */
  unaffected: { name: string; count: number; isUnseen: boolean; isNamedAfterCase: boolean }[];
  /** The changed files that belong to no known case or check. They may be new cases, or what a process reads. */
  unowned: string[];
  discovered: string;
}

export interface DiskState {
  stampOf(uses: Use[]): string;
  filesOf(folder: string): string[];
  textOf(file: string): string;
}

/** When in doubt it selects more, never less. */
export function select(known: Knowledge, changed: string[], disk: DiskState): Selection | 'all' | 'none' {
  if (changed.length === 0) return 'none';
  const isChanged = useMatcher(changed);
  const holds = ({ uses, stamp }: Footprint): boolean => !uses.some(isChanged) && stamp === disk.stampOf(uses);
  if (!holds(known.shared)) return 'all';

  const cases = new Cases(known.lists);
  const changedRoots = new Set(changed.flatMap((file) => [...rootsOf(file)]));
  const affected = affectedCases(known, cases, changed, disk);
  const unaffected = known.tests.flatMap((test) => {
    const { name, count, footprint, checks, isNamedAfterCase = false } = test;
    if (!footprint || !holds(footprint) || test.cases.some((root) => affected.has(root))) return [];
    // The stem of an expected file covers its overrides.
    if (checks.some((file) => changedRoots.has(file) || changedRoots.has(splitExtension(file)[0]))) return [];
    const isUnseen = hasUnseenReads(footprint) || hasUnseenReads(known.shared);
    // A process is taken to read no case but that of its test. One with no case of its own may read them all.
    return isUnseen && test.cases.length === 0 ? [] : { name, count, isUnseen, isNamedAfterCase };
  });

  const owned = new Set(known.tests.flatMap(filesOfTest));
  const unowned = changed.filter((file) => !cases.ownerOf(file) && !owned.has(file));
  const mayMatter =
    unaffected.length < known.tests.length ||
    changed.some((file) => isAmongCases(known, file)) ||
    (unowned.length > 0 && unaffected.some(({ isUnseen }) => isUnseen));
  return mayMatter ? { unaffected, unowned, discovered: known.discovered } : 'none';
}

/** A program may keep what it has read for one test, so the next test shows no read. But its input names the file. */
function affectedCases(known: Knowledge, cases: Cases, changed: string[], disk: DiskState): Set<CaseRoot> {
  const affected = new Set(changed.flatMap((file) => cases.ownerOf(file) ?? []));
  const checked = new Set(known.tests.flatMap(({ checks }) => checks));
  const read = new Set(known.tests.flatMap(({ footprint }) => readBy(footprint)));
  const edited = changed.filter((file) => cases.ownerOf(file) && (read.has(file) || !checked.has(file)));
  if (edited.length === 0) return affected;

  // The files that a test reads, but that are of no case, can lead from one case to another.
  const between = known.shared.uses.flatMap(({ path, kind, test }) => (kind === 'read' && test ? path : []));
  const inputs = [...cases.byInput].flatMap(([input, root]) => (root.endsWith(path.sep) ? disk.filesOf(root) : input));
  const sources = new Set([...inputs.filter((file) => !checked.has(file)), ...read, ...between]);
  const remaining = groupBy(sources, (file) => cases.ownerOf(file) ?? splitExtension(file)[0]);

  const isEdited = useMatcher(edited);
  const readers = known.tests.filter((test) => test.isNamedAfterCase && test.footprint?.uses.some(isEdited));
  let reached = [...edited.map((file) => cases.ownerOf(file)!), ...readers.flatMap((test) => test.cases)];
  // A file in a directory case goes by the name of the folder, and by its own unless other cases have one like it.
  const namesakes = groupBy(sources, (file) => path.basename(file));
  const isUnique = (file: string): boolean => namesakes.get(path.basename(file))?.length === 1;
  let names = edited
    .filter((file) => cases.ownerOf(file)!.endsWith(path.sep) && isUnique(file))
    .map((file) => path.parse(file).name);
  while (reached.length > 0) {
    for (const root of reached) remaining.delete(root);
    const pattern = namePattern([...names, ...reached.map((root) => path.basename(root))]);
    reached = [...remaining].flatMap(([root, files]) =>
      files.some((file) => pattern.test(disk.textOf(file))) ? root : [],
    );
    for (const root of reached) affected.add(root);
    names = [];
  }
  return affected;
}

/** The tests that can be left out, now that the file has declared its tests and discovered its cases. */
export function testsToLeaveOut(
  { unaffected, unowned, discovered }: Selection,
  now: { counts: Map<string, number>; cases: Cases; discovered: string },
): Set<string> {
  const mayAffectProcess = unowned.some((file) => !now.cases.ownerOf(file));
  const safe = unaffected.filter(({ name, count, isUnseen, isNamedAfterCase }) => {
    return (
      (now.counts.get(name) ?? 0) === count &&
      !(isUnseen && mayAffectProcess) &&
      (isNamedAfterCase || discovered === now.discovered)
    );
  });
  return new Set(safe.map(({ name }) => name));
}

/** Whether saving this file is a reason for watch mode to run. A listing of its folder is none. */
export function concerns(known: Knowledge, file: string): boolean {
  const isChanged = useMatcher([file]);
  const roots = new Set(rootsOf(file));
  return (
    isAmongCases(known, file) ||
    known.shared.uses.some((use) => use.kind !== 'list' && isChanged(use)) ||
    known.tests.flatMap(filesOfTest).some((own) => roots.has(own) || roots.has(splitExtension(own)[0]))
  );
}

export function readBy(footprint: Footprint | undefined): string[] {
  return footprint?.uses.flatMap(({ path, kind }) => (kind === 'read' ? path : [])) ?? [];
}

function filesOfTest({ checks, footprint }: KnownTest): string[] {
  return [...checks, ...readBy(footprint)];
}

function isAmongCases({ lists }: Knowledge, file: string): boolean {
  return lists.some(({ base }) => isWithin(base, file));
}

/** Makes a test for whether a change to any of these files affects a use. */
function useMatcher(changed: string[]): (use: Use) => boolean {
  const files = new Set(changed);
  const folders = new Set(changed.map((file) => path.dirname(file)));
  const trees = new Set([...folders].flatMap((folder) => [folder, ...ancestorsOf(folder)]));
  return ({ path, kind }) =>
    files.has(path) || (kind === 'list' && folders.has(path)) || (kind === 'tree' && trees.has(path));
}
