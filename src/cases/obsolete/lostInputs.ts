import path from 'node:path';
import { isLitter, readFolder } from '../../disk/read';
import { EXPECTED_NAME, GOLDEN_FOLDER, splitExtension } from '../../model/paths';
import type { Entry } from '../../model/run';
import { plainMatcher } from '../globs';

// An obsolete file's `lostInputs` are globs for names in its folder, or with `../` in one above. A `!` excepts a name.

/** Any file of that stem, but for those that are there now. */
export function newFilesOf(stem: string, present: string[], extensions: string[] = []): string[] {
  const endings = ['', '.+([^.])', ...extensions.map(literal)];
  return [...endings.map((ending) => literal(stem) + ending), ...present.map((name) => `!${literal(name)}`)];
}

/** Whatever is new in the folder of a case, which is `depth` folders above the file's own. */
export function anythingBut(present: string[], depth: number): string[] {
  return [`${'../'.repeat(depth)}*`, ...present.map((name) => `!${literal(name)}`)];
}

/** The test file that a file in `__golden__` is filed under. */
export function testFileOf(file: string): string[] {
  const parts = file.split(path.sep);
  const inner = parts.slice(parts.lastIndexOf(GOLDEN_FOLDER) + 1);
  return inner.length > 1 ? ['../'.repeat(inner.length) + literal(inner[0]!)] : [];
}

export function literal(name: string): string {
  return name.replace(/[!"$()*+?@[\\\]^{|}]/g, '\\$&');
}

/** Gives a function that finds the input of an obsolete file, if that is back. */
export function inputFinder(obsolete: Entry[]): (entry: Entry) => string | undefined {
  const listed = new Set(obsolete.map((entry) => entry.path));
  const listings = new Map<string, string[]>();
  const namesIn = (folder: string): string[] => {
    if (!listings.has(folder)) {
      const names = readFolder(folder).map(({ name }) => name);
      listings.set(
        folder,
        names.filter((name) => !isLitter(name) && !listed.has(path.join(folder, name))),
      );
    }
    return listings.get(folder)!;
  };

  return ({ path: file, lostInputs = guessInputs(file, namesIn(path.dirname(file))) }) => {
    for (const glob of lostInputs.filter((own) => !own.startsWith('!'))) {
      const [, up = '', pattern = ''] = /^((?:\.\.\/)*)(.+)$/s.exec(glob) ?? [];
      const [folder, matches] = [path.resolve(path.dirname(file), up), plainMatcher(pattern)];
      // Thousands of files may each be held against thousands of names.
      const start = /^[\w.-]*/.exec(pattern)![0];
      const found = namesIn(folder).find(
        (name) => name.startsWith(start) && matches(name) && !lostInputs.includes(`!${literal(name)}`),
      );
      if (found !== undefined) return path.join(folder, found);
    }
    return undefined;
  };
}

/** A record of version 1 does not say what was lost. `neighbours` are the files beside it that are not obsolete. */
function guessInputs(file: string, neighbours: string[]): string[] {
  const name = path.basename(file);
  if (file.split(path.sep).includes(GOLDEN_FOLDER)) return neighbours.length > 0 ? [] : testFileOf(file);
  if (EXPECTED_NAME.test(name)) return neighbours.some((other) => EXPECTED_NAME.test(other)) ? [] : ['*'];
  const stem = splitExtension(name)[0];
  const starts = [...stem.matchAll(/(?<=.)[^\p{L}\p{N}]|$/gu)].map(({ index }) => stem.slice(0, index));
  return starts.flatMap((start) => newFilesOf(start, []));
}
