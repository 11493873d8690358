import type { Dirent } from 'node:fs';
import path from 'node:path';
import { fs, lazily } from '../disk/nodeFs';
import { readFolder, stat } from '../disk/read';
import { isFileEntry, isLitter, isSkippedFolder } from '../disk/walk';
import { EXPECTED_NAME, GOLDEN_FOLDER, pathOfId, relativeTo } from '../model/paths';
import type { Discovery } from '../model/usage';
import { globs } from './lazyGlobs';

const fastGlob = lazily<typeof import('fast-glob')>(() => require('fast-glob'));

const BY_EXTENSION = /^(?:\*\*\/)?\*((?:\.[\w-]+)+)$/;

type IsIgnored = (id: string) => boolean;
type FoundCases = Pick<Discovery, 'ids' | 'ignored' | 'others'>;

/** The ids of the files that match, and of the others in the folders that the patterns led to. */
export function findCaseFiles(base: string, patterns: readonly string[], ignores: IsIgnored): FoundCases {
  const { isIgnored, ignored } = noting(ignores);
  const endings = patterns.flatMap((pattern) => BY_EXTENSION.exec(pattern)?.[1] ?? []);
  // Most patterns are like `*.js`, where loading and running fast-glob would cost more than the walk.
  const found =
    endings.length === patterns.length ? byEnding(base, endings, isIgnored) : byGlob(base, patterns, isIgnored);
  return { ...found, ignored: [...ignored] };
}

/** What `ignore` leaves out is still of interest for obsolete files. */
function noting(ignores: IsIgnored): { isIgnored: IsIgnored; ignored: Set<string> } {
  const ignored = new Set<string>();
  return { ignored, isIgnored: (id) => ignores(id) && Boolean(ignored.add(id)) };
}

function byEnding(base: string, endings: string[], isIgnored: IsIgnored) {
  const [ids, others]: [string[], string[]] = [[], []];
  const visit = (folder: string, prefix: string): void => {
    for (const entry of entriesIn(folder, prefix, isIgnored)) {
      const { name } = entry;
      if (entry.isDirectory()) visit(path.join(folder, name), `${prefix}${name}/`);
      else (name[0] !== '.' && endings.some((ending) => name.endsWith(ending)) ? ids : others).push(prefix + name);
    }
  };
  visit(base, '');
  return { ids, others };
}

function byGlob(base: string, patterns: readonly string[], isIgnored: IsIgnored) {
  const seen = new Set<string>();
  // fast-glob sees each folder through this, which keeps it to discovery's rules and saves a second walk.
  const readdirSync = (folder: string): Dirent[] => {
    const prefix = path.relative(base, folder) === '' ? '' : `${relativeTo(base, folder)}/`;
    const entries = entriesIn(folder, prefix, isIgnored);
    for (const entry of entries) if (!entry.isDirectory()) seen.add(prefix + entry.name);
    return entries;
  };
  const adapter = { statSync: fs.statSync, lstatSync: fs.lstatSync, readdirSync } as object;
  const options = { cwd: base, fs: adapter, onlyFiles: false, followSymbolicLinks: false };

  // fast-glob finds the candidates, and what a glob means is decided where it is for every other option.
  const isInput = globs().inputMatcher(patterns, []);
  const found = fastGlob().sync(patterns.map(globs().atAnyDepth), options).filter(isInput);
  // A pattern with no wildcard is looked up without a listing.
  const ids = found.filter((id) => seen.delete(id) || (!isIgnored(id) && stat(path.join(base, id))?.isFile()));
  return { ids, others: [...seen] };
}

/** The files and folders that discovery considers. */
function entriesIn(folder: string, prefix: string, isIgnored: IsIgnored): Dirent[] {
  return readFolder(folder).filter((entry) => {
    const { name } = entry;
    if (entry.isDirectory()) return !isSkippedFolder(name) && name !== GOLDEN_FOLDER && !isIgnored(`${prefix}${name}/`);
    return !isLitter(name) && isFileEntry(folder, entry) && !isIgnored(prefix + name);
  });
}

/**
 * The ids of the leaf directories, or of those that `isCase` accepts, and of the files in and between them.
 * Empty folders count for nothing, since git does not keep them and the result must be the same in every clone.
 */
export function findCaseFolders(
  base: string,
  isCase: ((folder: string) => boolean) | undefined,
  ignores: IsIgnored,
): FoundCases {
  const { isIgnored, ignored } = noting(ignores);
  const ids: string[] = [];
  const others: string[] = [];

  /** Returns whether the folder holds a file at any depth. */
  const visit = (folder: string, id: string, isInCase: boolean): boolean => {
    const { files, folders } = contentsOf(folder);
    if (isInCase && files.length > 0) return true;
    const prefix = id === '' ? '' : `${id}/`;
    // An ignored folder is entered only for the sake of an exception below it.
    const mayBeCase = id !== '' && !isInCase && !ignores(id);
    const hasOwnFiles = mayBeCase && files.length > 0;
    const isAccepted = mayBeCase && files.length + folders.length > 0 && Boolean(isCase?.(folder));

    const trees: string[] = [];
    let isLeaf = true;
    for (const name of isAccepted && hasOwnFiles ? [] : folders) {
      if (isIgnored(`${prefix}${name}/`)) continue;
      // The expected directory of a tree belongs to its case.
      if (hasOwnFiles && !isCase && EXPECTED_NAME.test(name)) trees.push(name);
      else if (visit(pathOfId(folder, name), prefix + name, isInCase || isAccepted)) isLeaf = false;
    }
    const hasFiles = hasOwnFiles || !isLeaf;
    if (hasFiles && (isCase ? isAccepted : isLeaf)) ids.push(id);
    for (const name of !hasOwnFiles ? [] : isLeaf ? files : [...files, ...trees]) {
      if (!isIgnored(prefix + name)) others.push(prefix + name);
    }
    return hasFiles;
  };
  visit(base, '', false);
  return { ids, others, ignored: [...ignored] };
}

function contentsOf(folder: string): { files: string[]; folders: string[] } {
  const files: string[] = [];
  const folders: string[] = [];
  for (const entry of readFolder(folder)) {
    const { name } = entry;
    if (!entry.isDirectory()) {
      if (!isLitter(name) && isFileEntry(folder, entry)) files.push(name);
    } else if (!isSkippedFolder(name) && name !== GOLDEN_FOLDER) folders.push(name);
  }
  return { files, folders };
}
