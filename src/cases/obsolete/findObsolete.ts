import path from 'node:path';
import { lazily } from '../../disk/nodeFs';
import { readFile, readFolder, realPath, stat } from '../../disk/read';
import { isLitter, isSkippedFolder, walk } from '../../disk/walk';
import { GOLDEN_FOLDER, pathOfId } from '../../model/paths';
import type { Entry, TestFileOutcome } from '../../model/run';
import { digest } from '../../text/digest';
import { inGoldenFolder } from './inGoldenFolder';
import { Usage, type Survey } from './Usage';

const caseTrees = lazily<typeof import('./inCaseTree')>(() => require('./inCaseTree'));

/** The files of a complete run that belong to no check. When in doubt, a file is left out. */
export function findObsolete(outcomes: TestFileOutcome[], roots: string[]): Entry[] {
  const discoveries = outcomes.flatMap((outcome) => outcome.discoveries).filter(({ others }) => others.length > 0);
  const goldenFolders = findGoldenFolders(outcomes, roots);
  if (discoveries.length === 0 && goldenFolders.length === 0) return [];

  const survey = createSurvey();
  const usage = new Usage(outcomes);
  const found = new Set(goldenFolders.flatMap((folder) => inGoldenFolder(folder, outcomes, usage, survey)));
  // Trees can overlap, and then each of them must find the file obsolete.
  const spared = new Set<string>();
  for (const discovery of discoveries) {
    const unused = discovery.others.map((id) => pathOfId(discovery.base, id)).filter((file) => !usage.covers(file));
    if (unused.length === 0) continue;
    const own = new Set(caseTrees().inCaseTree(discovery, unused, outcomes, usage, survey));
    for (const file of unused) (own.has(file) ? found : spared).add(file);
  }
  if (found.size === 0) return [];

  // A file may be in use under another name, through a symlink.
  const realUsage = new Usage(outcomes, realPath);
  return [...found].flatMap((file): Entry[] => {
    const isObsolete = !spared.has(file) && stat(file, false)?.isFile() && !realUsage.covers(file);
    const bytes = isObsolete && readFile(file);
    return bytes ? [{ path: file, status: 'obsolete', digest: digest(bytes) }] : [];
  });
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

function createSurvey(): Survey {
  const sources = new Map<string, string>();
  return {
    list: (folder) =>
      readFolder(folder).flatMap((entry) =>
        isLitter(entry.name) ? [] : { name: entry.name, isFolder: entry.isDirectory() },
      ),
    source(testFile) {
      if (!sources.has(testFile)) sources.set(testFile, readFile(testFile)?.toString() ?? '');
      return sources.get(testFile)!;
    },
  };
}
