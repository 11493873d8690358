import path from 'node:path';
import { fs } from '../disk/nodeFs';
import { readFile, readFolder, stat } from '../disk/read';
import { quietly, writeAll, writeAtomically } from '../disk/write';
import { codeOf } from '../model/errors';
import { digest } from '../text/digest';

// Another run may have saved a content just now, and be about to name it in its journal.
const FRESH_MS = 5000;

/** The old contents of one cache, each in a file that is named after its SHA-256. */
export class Contents {
  readonly folder: string;

  constructor(cache: string) {
    this.folder = path.join(cache, 'contents');
  }

  /** Returns the digest. A file of that name is never trusted unread, since a kill can leave half of one. */
  save(bytes: Buffer): string {
    const name = digest(bytes);
    const file = this.folder + path.sep + name;
    try {
      const descriptor = fs.openSync(file, 'wx');
      try {
        writeAll(descriptor, bytes);
      } finally {
        fs.closeSync(descriptor);
      }
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
      const isKept = quietly(() => fs.utimesSync(file, new Date(), new Date())) && readFile(file)?.equals(bytes);
      if (!isKept) writeAtomically(file, [bytes]);
    }
    return name;
  }

  /** `undefined` if it is gone or damaged. */
  load(name: string): Buffer | undefined {
    const bytes = readFile(path.join(this.folder, name));
    return bytes && digest(bytes) === name ? bytes : undefined;
  }

  keepOnly(names: Set<string>): void {
    for (const { name } of readFolder(this.folder)) {
      const file = path.join(this.folder, name);
      if (!names.has(name) && Date.now() - (stat(file)?.mtimeMs ?? 0) > FRESH_MS) quietly(() => fs.unlinkSync(file));
    }
  }
}
