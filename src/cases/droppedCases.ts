import path from 'node:path';
import { stat } from '../disk/read';
import { groupBy } from '../model/groupBy';
import { basesOf, EXPECTED_NAME, pathOfId, splitsOf } from '../model/paths';
import type { Claim } from '../model/run';
import { hasUnseenReads, type Discovery, type FileUsage } from '../model/usage';
import type { Place } from '../sandbox/Surroundings';
import { ExpectedNames } from './ExpectedNames';
import { isProjectFile } from './projectFiles';

const MAX_LISTED = 10;

/**
 * A case that gains a subfolder is no leaf any more, and would go unchecked in silence. It shows by expected files, or
 * an input, that nothing in the test file has used. Where only some tests ran, that counts only if a case below it
 * was checked.
 */
export function droppedCasesMessage(
  place: Place,
  usage: FileUsage,
  claims: Claim[],
  ranWhole: boolean,
): string | undefined {
  const lines = usage.discoveries.flatMap((discovery) =>
    [...droppedCases(discovery, usage, claims, ranWhole)].map(([id, file]) => {
      const inner = discovery.ids.find((own) => own.startsWith(`${id}/`))!;
      const [folder, subfolder] = [id, inner].map((own) => place.show(pathOfId(discovery.base, own)));
      return `  ${folder}: nothing checks its ${file}, since ${subfolder} was taken for the case.`;
    }),
  );
  if (lines.length === 0) return undefined;
  const distinct = [...new Set(lines)];
  const more = distinct.length > MAX_LISTED ? [`  … and ${distinct.length - MAX_LISTED} more`] : [];
  return [
    'discoverTestCases left out a folder that looks like a case, because it has a subfolder. Nothing was written.\n',
    ...distinct.slice(0, MAX_LISTED),
    ...more,
    '\nPass `isCase` to say which folders are cases, or `ignore` the subfolder. If the folder is no case, delete or ' +
      '`ignore` that file.',
  ].join('\n');
}

/** The ids of such folders, each with the name of one of those files. */
function droppedCases(discovery: Discovery, usage: FileUsage, claims: Claim[], ranWhole: boolean): Map<string, string> {
  const { base, ids, others, leaves } = discovery;
  const dropped = new Map<string, string>();
  const cases = new Set(leaves && others.length > 0 ? ids : []);
  const between = cases.size > 0 ? others.filter((id) => !cases.has(path.posix.dirname(id))) : [];
  if (between.length === 0) return dropped;

  const names = new ExpectedNames(discovery, claims);
  const expected = between.filter((id) => {
    const name = path.posix.basename(id);
    return EXPECTED_NAME.test(name) || (names.includes(name) && !isProjectFile(name));
  });
  const telling = [
    ...(ranWhole && !hasUnseenReads(usage) ? strandedInputs(discovery, between, usage) : []),
    ...expected,
  ];
  if (telling.length === 0) return dropped;

  const used = new Set([...usage.uses.map((use) => use.path), ...usage.trees]);
  const withChecks = new Set(claims.map((claim) => path.dirname(claim.path)));
  // Another discovery may take the folder for a case.
  const discovered = new Set(usage.discoveries.flatMap((own) => own.ids.map((id) => pathOfId(own.base, id))));
  const aboveChecks = new Set([...names.checked].flatMap((id) => [...splitsOf(id)].map(([folder]) => folder)));
  for (const id of telling) {
    const [file, folderId] = [pathOfId(base, id), path.posix.dirname(id)];
    const folder = path.dirname(file);
    if (withChecks.has(folder) || withChecks.has(file) || discovered.has(folder)) continue;
    if ([...basesOf(file)].some((own) => used.has(own))) continue;
    if (ranWhole || aboveChecks.has(folderId)) dropped.set(folderId, path.basename(file));
  }
  return dropped;
}

/** The files above the leaves that are named as an input which all cases have, but for those below such a file. */
function strandedInputs({ base, ids }: Discovery, between: string[], { uses }: FileUsage): string[] {
  const usedNames = new Set(uses.map((use) => path.basename(use.path)));
  return [...groupBy(between, (id) => path.posix.basename(id))].flatMap(([name, files]) => {
    if (!usedNames.has(name) || isProjectFile(name)) return [];
    const folders = new Set(files.map((id) => path.posix.dirname(id)));
    const isBelow = (id: string): boolean => [...splitsOf(id)].some(([folder]) => folders.has(folder));
    const holdsIt = (id: string): boolean => stat(pathOfId(base, `${id}/${name}`)) !== undefined;
    return !ids.every(isBelow) && ids.every((id) => holdsIt(id) !== isBelow(id)) ? files : [];
  });
}
