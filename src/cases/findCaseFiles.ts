import type { Dirent } from 'node:fs';
import path from 'node:path';
import { fs, lazily } from '../disk/nodeFs';
import { readFolder, stat } from '../disk/read';
import { isFileEntry, isLitter, isSkippedFolder } from '../disk/walk';
import { GOLDEN_FOLDER, relativeTo } from '../model/paths';
import { globs } from './lazyGlobs';

const fastGlob = lazily<typeof import('fast-glob')>(() => require('fast-glob'));

const BY_EXTENSION = /^(?:\*\*\/)?\*((?:\.[\w-]+)+)$/;

type IsIgnored = (id: string) => boolean;

/** The ids of the files that match, and of the others in the folders that the patterns led to. */
export function findCaseFiles(
  base: string,
  patterns: readonly string[],
  isIgnored: IsIgnored,
): { ids: string[]; others: string[] } {
  const endings = patterns.flatMap((pattern) => BY_EXTENSION.exec(pattern)?.[1] ?? []);
  // Most patterns are like `*.js`, where loading and running fast-glob would cost more than the walk.
  return endings.length === patterns.length ? byEnding(base, endings, isIgnored) : byGlob(base, patterns, isIgnored);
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
    return !isIgnored(prefix + name) && !isLitter(name) && isFileEntry(folder, entry);
  });
}
