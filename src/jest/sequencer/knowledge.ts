// What runs have shown of each test file lies in Jest's cache, beside its timings. Losing it only means running more.
import path from 'node:path';
import type { Config } from '@jest/types';
import { readFile, readFolder, stampOf } from '../../disk/read';
import { quietly, writeAtomically } from '../../disk/write';
import { parseLine, printLine } from '../../history/historyFormat';
import type { Dependencies } from '../../scheduling/dependencies';
import { pathOf, type Use } from '../../scheduling/uses';
import { digest } from '../../text/digest';

const VERSION = 1;

type Project = Pick<Config.ProjectConfig, 'id' | 'cacheDirectory'>;

export function testFileKey({ id }: Pick<Project, 'id'>, testFile: string): string {
  return digest(`${id} ${testFile}`).slice(0, 24);
}

export function loadDependencies(project: Project, testFile: string): Dependencies | undefined {
  let known: Dependencies | undefined;
  quietly(() => {
    const bytes = readFile(fileOf(project, testFile));
    if (bytes) known = parseLine(bytes.toString().trimEnd());
  });
  return known;
}

export function saveDependencies(project: Project, testFile: string, known: Dependencies): void {
  quietly(() => writeAtomically(fileOf(project, testFile), [printLine(known)]));
}

/** Makes a function that sums up the state of some uses. It looks at each just once. */
export function stamper(): (uses: Use[]) => string {
  const stamps = new Map<Use, string>();
  const stampOne = (use: Use): string => {
    if (!stamps.has(use)) stamps.set(use, stateOf(use));
    return stamps.get(use)!;
  };
  return (uses) => digest(uses.map(stampOne).join()).slice(0, 12);
}

/** A tree or a stem covers whatever is there, so nothing in it can have been missed. */
function stateOf(use: Use): string {
  if (use.startsWith('file ')) return stampOf(pathOf(use));
  if (use.startsWith('probe ')) return stampOf(pathOf(use)) && 'there';
  let names = '';
  if (use.startsWith('folder '))
    quietly(
      () =>
        (names = readFolder(pathOf(use))
          .map(({ name }) => name)
          .join()),
    );
  return names;
}

function fileOf(project: Project, testFile: string): string {
  return path.join(project.cacheDirectory, `jest-remaster-${VERSION}`, testFileKey(project, testFile));
}
