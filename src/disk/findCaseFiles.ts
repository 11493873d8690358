import type { Dirent } from 'node:fs';
import path from 'node:path';
import fastGlob from 'fast-glob';
import { GOLDEN_FOLDER, relativeTo } from '../model/paths';
import { atAnyDepth } from '../plan/globs';
import { fs } from './nodeFs';
import { readFolder } from './read';
import { isFileEntry, isLitter, isSkippedFolder } from './walk';

/** The ids of the files that match, and of the others in the folders that the patterns led to. */
export function findCaseFiles(
  base: string,
  patterns: readonly string[],
  isIgnored: (id: string) => boolean,
): { ids: string[]; others: string[] } {
  const seen = new Set<string>();

  // fast-glob sees each folder through this, which keeps it to discovery's rules and saves a second walk.
  const readdirSync = (folder: string): Dirent[] => {
    const prefix = path.relative(base, folder) === '' ? '' : `${relativeTo(base, folder)}/`;
    return readFolder(folder).filter((entry) => {
      const { name } = entry;
      if (isIgnored(prefix + name)) return false;
      if (entry.isDirectory()) return !isSkippedFolder(name) && name !== GOLDEN_FOLDER;
      if (isLitter(name) || !isFileEntry(folder, entry)) return false;
      seen.add(prefix + name);
      return true;
    });
  };
  const adapter = { statSync: fs.statSync, lstatSync: fs.lstatSync, readdirSync } as unknown as fastGlob.Options['fs'];
  const options = { cwd: base, fs: adapter, onlyFiles: false, followSymbolicLinks: false };

  const ids = fastGlob.sync(patterns.map(atAnyDepth), options).filter((id) => {
    // A pattern with no wildcard is looked up without a listing.
    return seen.delete(id) || (!isIgnored(id) && fs.statSync(path.join(base, id), { throwIfNoEntry: false })?.isFile());
  });
  return { ids, others: [...seen] };
}
