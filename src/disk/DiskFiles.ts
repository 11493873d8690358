import path from 'node:path';
import type { Files } from '../compare/chain';
import { foldName } from '../model/paths';
import { readFile, readFolder, realPath, stat } from './read';

interface Listing {
  modified: number | undefined;
  /** A change in the same tick of the file system's clock would not show in `modified`. */
  isRacy: boolean;
  files: string[];
}

const TICK_MS = 20;

/** The disk as one test file sees it. Contents are always read afresh; listings are kept, or big folders crawl. */
export class DiskFiles implements Files {
  private readonly listings = new Map<string, Listing>();
  private readonly spellings = new Map<string, Map<string, string>>();

  read(file: string, isRare = false): Buffer | null {
    return isRare && !stat(file) ? null : readFile(file);
  }

  startingWith(prefix: string): string[] {
    const folder = path.dirname(prefix);
    const start = path.basename(prefix);
    const { files } = this.list(folder);
    let [low, high] = [0, files.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (files[middle]! < start) low = middle + 1;
      else high = middle;
    }
    while (files[high]?.startsWith(start)) high++;
    return files.slice(low, high).map((name) => path.join(folder, name));
  }

  leadsTo(file: string, target: string): boolean {
    return stat(file, false)?.isSymbolicLink() === true && realPath(file) === realPath(target) && !isLink(target);
  }

  /** What differs only in letter case from a new file, or from a folder that it needs. */
  twinOf(file: string): string | undefined {
    const folder = path.dirname(file);
    let names = this.spellings.get(folder);
    if (!names) {
      names = new Map(readFolder(folder).map(({ name }) => [foldName(name), name]));
      this.spellings.set(folder, names);
    }
    const twin = names.get(foldName(path.basename(file)));
    if (twin !== undefined && twin !== path.basename(file)) return path.join(folder, twin);
    return names.size === 0 && folder !== file && !stat(folder) ? this.twinOf(folder) : undefined;
  }

  private list(folder: string): Listing {
    const modified = stat(folder)?.mtimeMs;
    let listing = this.listings.get(folder);
    if (!listing || listing.isRacy || listing.modified !== modified) {
      const isRacy = modified !== undefined && Math.abs(Date.now() - modified) < TICK_MS;
      const files = readFolder(folder).flatMap((entry) => (entry.isDirectory() ? [] : entry.name));
      this.listings.set(folder, (listing = { modified, isRacy, files: files.sort() }));
    }
    return listing;
  }
}

function isLink(file: string): boolean {
  return stat(file, false)?.isSymbolicLink() === true;
}
