import path from 'node:path';
import { readFile, realPathOrSame, stat } from '../../disk/read';
import { isSkippedFolder, walk } from '../../disk/walk';
import { GOLDEN_FOLDER, idOfPath, splitExtension } from '../../model/paths';
import type { Entry, TestFileOutcome } from '../../model/run';
import type { Discovery } from '../../model/usage';
import { digest } from '../../text/digest';
import { amongFileCases } from './amongFileCases';
import { amongFolderCases } from './amongFolderCases';
import { CaseTree } from './CaseTree';
import { Evidence, type Suspects, type Unheard } from './Evidence';
import { inGoldenFolder } from './inGoldenFolder';
import { Usage } from './Usage';

/** The files of a complete run that belong to no check. When in doubt, a file is left out. */
export function findObsolete(outcomes: TestFileOutcome[], unheard: Unheard, roots: string[], project: string): Entry[] {
  const evidence = new Evidence(outcomes, unheard, project);
  const trees = outcomes
    .flatMap(({ discoveries }) => discoveries)
    .filter(({ others }) => others.length > 0)
    .map((discovery) => ({ discovery, suspects: inCaseTree(discovery, evidence) }));
  const golden = findGoldenFolders(outcomes, roots).flatMap((folder) => [...inGoldenFolder(folder, evidence)]);
  const suspects = new Map([...golden, ...trees.flatMap((tree) => [...tree.suspects])]);
  if (suspects.size === 0) return [];

  // Trees can overlap, and then each of them must find the file obsolete.
  const others = trees.map(({ discovery }) => new Set(discovery.others));
  const isDisputed = (file: string): boolean =>
    trees.some((tree, at) => !tree.suspects.has(file) && others[at]!.has(idOfPath(tree.discovery.base, file) ?? ''));
  // A file may be in use under another name, through a symlink.
  const realUsage = new Usage(outcomes, realPathOrSame);
  const sources = evidence.sourcesOf([
    ...unheard.foreign,
    ...unheard.scripts,
    ...outcomes.map(({ testFile }) => testFile),
  ]);
  return [...suspects].flatMap(([file, lostInputs]): Entry[] => {
    const isSpared = isDisputed(file) || sources.spells(file) || realUsage.coversStrictly(file);
    const bytes = !isSpared && stat(file, false)?.isFile() && readFile(file);
    return bytes ? [{ path: file, status: 'obsolete', digest: digest(bytes), lostInputs }] : [];
  });
}

function inCaseTree(discovery: Discovery, evidence: Evidence): Suspects {
  const tree = new CaseTree(discovery, evidence);
  const asFolders = discovery.patterns ? withFolderCases(discovery) : discovery;
  const suspects = new Map([
    ...(asFolders ? amongFolderCases(asFolders, tree, evidence) : []),
    ...(discovery.patterns ? amongFileCases(discovery, tree, evidence) : []),
  ]);
  return suspects.size > 0 && tree.isInDoubt() ? new Map<string, string[]>() : suspects;
}

/** File cases that are all called alike, such as `input.js`, stand for their folders. */
function withFolderCases(discovery: Discovery): Discovery | undefined {
  const stemOf = (id: string): string => splitExtension(path.posix.basename(id))[0];
  const stem = stemOf(discovery.ids[0]!);
  if (!discovery.ids.every((id) => id.includes('/') && stemOf(id) === stem)) return undefined;
  return { ...discovery, ids: discovery.ids.map((id) => path.posix.dirname(id)) };
}

function findGoldenFolders(outcomes: TestFileOutcome[], roots: string[]): string[] {
  const beside = new Set(outcomes.map(({ testFile }) => path.join(path.dirname(testFile), GOLDEN_FOLDER)));
  const folders = new Set([...beside].filter((folder) => stat(folder, false)?.isDirectory()));
  // The last test file of a folder may have gone. Only a project that has such folders pays for the search.
  if (folders.size === 0) return [];
  const bases = new Set(
    outcomes.flatMap(({ discoveries, trees }) => [...discoveries.map(({ base }) => base), ...trees]),
  );
  for (const root of roots) {
    const enter = ({ path, entry }: { path: string; entry: { name: string } }): boolean =>
      !isSkippedFolder(entry.name) && entry.name !== GOLDEN_FOLDER && !bases.has(path);
    for (const { path, entry } of walk(root, enter)) {
      if (entry.name === GOLDEN_FOLDER && entry.isDirectory()) folders.add(path);
    }
  }
  return [...folders];
}
