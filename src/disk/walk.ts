import type { Dirent } from 'node:fs';
import path from 'node:path';
import { readFolder, stat } from './read';
import { isTemporary } from './temporary';

/** `id` is the path from the base, with `/`. */
export interface Found {
  id: string;
  path: string;
  entry: Dirent;
}

// A file browser drops these into any folder that it shows.
const LITTER = new Set(['.DS_Store', 'Thumbs.db', 'desktop.ini']);

export function isLitter(name: string): boolean {
  return LITTER.has(name) || isTemporary(name);
}

export function isSkippedFolder(name: string): boolean {
  return name.startsWith('.') || name === 'node_modules';
}

/** Everything below a folder, where `enter` allows. It follows no symlink. */
export function* walk(folder: string, enter: (found: Found) => boolean, prefix = ''): Generator<Found> {
  for (const entry of readFolder(folder)) {
    const found = { id: prefix + entry.name, path: path.join(folder, entry.name), entry };
    yield found;
    if (entry.isDirectory() && enter(found)) yield* walk(found.path, enter, `${found.id}/`);
  }
}

/** A file, or a symlink to one. */
export function isFileEntry(folder: string, entry: Dirent): boolean {
  return entry.isFile() || (entry.isSymbolicLink() && stat(path.join(folder, entry.name))?.isFile() === true);
}
