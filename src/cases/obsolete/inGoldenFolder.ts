import path from 'node:path';
import { foldName, isWithin } from '../../model/paths';
import type { TestFileOutcome } from '../../model/run';
import { mayBeProjectFile } from '../projectFiles';
import type { Evidence, Suspects } from './Evidence';
import { testFileOf } from './lostInputs';

const SCRIPT = /\.[cm]?[jt]sx?$/;

/** The obsolete files of one `__golden__` folder. */
export function inGoldenFolder(golden: string, evidence: Evidence): Suspects {
  const { outcomes, foreign, usage, sourcesOf } = evidence;
  const unusedIn = (file: string, isFolder: boolean): string[] => {
    if (mayBeProjectFile(path.basename(file)) && (path.dirname(file) === golden || path.basename(file)[0] === '.'))
      return [];
    if (!isFolder) return usage.covers(file) ? [] : [file];
    return evidence.list(file).flatMap((inner) => unusedIn(path.join(file, inner.name), inner.isFolder));
  };
  const parts = evidence
    .list(golden)
    .map((part) => ({ ...part, unused: unusedIn(path.join(golden, part.name), part.isFolder) }));
  if (parts.every(({ unused }) => unused.length === 0)) return new Map();

  const unfinished = outcomes.filter((outcome) => outcome.unfinished.some(({ todo }) => !todo));
  // A skipped test that spells out a path there could mean any file.
  const isInDoubt =
    sourcesOf(unfinished.map(({ testFile }) => testFile)).reaches(golden) ||
    sourcesOf(foreign).roams(golden) ||
    usage.freeOverrides.some((file) => isWithin(golden, file));
  if (isInDoubt) return new Map();

  const home = path.dirname(golden);
  const neighbours = new Set(evidence.list(home).map(({ name }) => foldName(name)));
  const beside = outcomes.filter(({ testFile }) => path.dirname(testFile) === home);
  const ran = (name: string): TestFileOutcome[] => {
    return beside.filter(({ testFile }) => foldName(path.basename(testFile)) === foldName(name));
  };
  const isIdleTest = (name: string): boolean => /\.(test|spec)\./.test(name) && ran(name).length === 0;
  const haveAllFinished =
    beside.length > 0 && !beside.some((own) => unfinished.includes(own)) && ![...neighbours].some(isIdleTest);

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
  return new Map(obsolete.map((file) => [file, isOrphan(file) ? testFileOf(file) : []]));
}

function startsWithStem(name: string, stem: string): boolean {
  return name.startsWith(stem) && !/^ ?[\p{L}\p{N}]/u.test(name.slice(stem.length));
}
