import path from 'node:path';
import { isSkippedFolder, stat, walk, type Found } from '../../disk/read';
import { foldName, GOLDEN_FOLDER } from '../../model/paths';
import type { TestFileOutcome } from '../../model/run';
import { mayBeProjectFile } from '../projectFiles';
import { isUnfinished, type Evidence, type Suspect } from './Evidence';
import { testFileOf } from './lostInputs';

const SCRIPT = /\.[cm]?[jt]sx?$/;

/** The files of tests and test files that are gone. */
export function inGoldenFolders(evidence: Evidence): Suspect[] {
  const { outcomes, roots } = evidence.run;
  const beside = new Set(outcomes.map(({ testFile }) => path.join(path.dirname(testFile), GOLDEN_FOLDER)));
  const folders = new Set([...beside].filter((folder) => stat(folder, false)?.isDirectory()));
  // The last test file of a folder may have gone. Only a project that has such folders pays for the search.
  if (folders.size === 0) return [];
  const skipped = new Set(
    outcomes.flatMap(({ discoveries, trees }) => [...discoveries.map(({ base }) => base), ...trees]),
  );
  const enter = ({ path, entry }: Found): boolean =>
    !isSkippedFolder(entry.name) && entry.name !== GOLDEN_FOLDER && !skipped.has(path);
  for (const root of roots) {
    for (const { path, entry } of walk(root, enter)) {
      if (entry.name === GOLDEN_FOLDER && entry.isDirectory()) folders.add(path);
    }
  }
  return [...folders].flatMap((folder) => suspectsIn(folder, evidence));
}

function suspectsIn(golden: string, evidence: Evidence): Suspect[] {
  const unusedIn = (file: string, isFolder: boolean): string[] => {
    if (mayBeProjectFile(path.basename(file)) && (path.dirname(file) === golden || path.basename(file)[0] === '.'))
      return [];
    if (!isFolder) return evidence.isCovered(file) ? [] : [file];
    return evidence.list(file).flatMap((inner) => unusedIn(path.join(file, inner.name), inner.isFolder));
  };
  const parts = evidence
    .list(golden)
    .map((part) => ({ ...part, unused: unusedIn(path.join(golden, part.name), part.isFolder) }));
  if (parts.every(({ unused }) => unused.length === 0)) return [];

  const home = path.dirname(golden);
  const neighbours = new Set(evidence.list(home).map(({ name }) => foldName(name)));
  const beside = evidence.run.outcomes.filter(({ testFile }) => path.dirname(testFile) === home);
  const ran = (name: string): TestFileOutcome[] => {
    return beside.filter(({ testFile }) => foldName(path.basename(testFile)) === foldName(name));
  };
  const isIdleTest = (name: string): boolean => /\.(test|spec)\./.test(name) && ran(name).length === 0;
  const haveAllFinished = beside.length > 0 && !beside.some(isUnfinished) && ![...neighbours].some(isIdleTest);

  const obsolete = parts.flatMap(({ name, isFolder, unused }) => {
    const owners = ran(name);
    if (isFolder && owners.length > 0) {
      const stems = owners.flatMap((owner) => owner.unfinished.map(({ stem }) => foldName(stem)));
      return unused.filter((file) => !stems.some((stem) => startsWithStem(foldName(path.basename(file)), stem)));
    }
    // A test file that is there and did not run belongs to another config or environment.
    if (isFolder && SCRIPT.test(name)) return neighbours.has(foldName(name)) ? [] : unused;
    return haveAllFinished ? unused : [];
  });
  const isOrphan = (file: string): boolean =>
    !neighbours.has(foldName(path.relative(golden, file).split(path.sep)[0]!));
  return obsolete.map((file) => ({ path: file, folder: golden, lostInputs: isOrphan(file) ? testFileOf(file) : [] }));
}

function startsWithStem(name: string, stem: string): boolean {
  return name.startsWith(stem) && !/^ ?[\p{L}\p{N}]/u.test(name.slice(stem.length));
}
