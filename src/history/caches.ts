import os from 'node:os';
import path from 'node:path';
import { fs } from '../disk/nodeFs';
import { bytesIfReadable, readFile, readFolder, realPath, stat } from '../disk/read';
import { appendToFile, writeAll, writeAtomically } from '../disk/write';
import { codeOf, messageOf, orNothing, quietly, RemasterError } from '../model/errors';
import { isWithin } from '../model/paths';
import { digest } from '../text/digest';

/** Where a project's history and run record may lie. A writer takes the first that works, and a reader looks in all. */
export function cachesOf(project: string): string[] {
  const modules = path.join(project, 'node_modules');
  const own = digest(project).slice(0, 16);
  // Checkouts that link to one node_modules must not act on each other's runs.
  const isShared = orNothing(() => !isWithin(realPath(project), realPath(modules)));
  const spare = [userCache(), privateTemp()].flatMap((folder) => (folder ? path.join(folder, own) : []));
  return [path.join(modules, '.cache', 'jest-remaster', isShared ? own : ''), ...spare];
}

/** Runs `write` on each cache until it works. */
export function inFirstCache<T>(project: string, write: (cache: string) => T): T {
  const failures: string[] = [];
  for (const cache of cachesOf(project)) {
    try {
      if (path.dirname(cache) === privateTemp()) fs.mkdirSync(path.dirname(cache), { recursive: true, mode: 0o700 });
      // A project without node_modules may not ignore that folder.
      if (!stat(path.join(cache, '.gitignore'))) writeAtomically(path.join(cache, '.gitignore'), ['*\n']);
      return write(cache);
    } catch (error) {
      failures.push(messageOf(error));
    }
  }
  throw new RemasterError(`no cache can be written (${failures[0]}). Make node_modules/.cache writable`);
}

/** The lines of a list that several processes add to, in whichever cache each could write. */
export function linesInCaches(project: string, name: string): Set<string> {
  const lists = cachesOf(project).map((cache) => bytesIfReadable(path.join(cache, name))?.toString() ?? '');
  return new Set(lists.flatMap((list) => list.split('\n')));
}

/** Each line starts with its line end, so that one which a kill has torn does not spoil the next. */
export function appendLines(project: string, name: string, lines: string[]): void {
  if (lines.length === 0) return;
  inFirstCache(project, (cache) => appendToFile(path.join(cache, name), `\n${lines.join('\n')}`));
}

function userCache(): string | undefined {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  let folder = XDG_CACHE_HOME || (process.platform === 'win32' ? LOCALAPPDATA : undefined);
  quietly(() => (folder ||= path.join(os.homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache')));
  return folder && path.isAbsolute(folder) ? path.join(folder, 'jest-remaster') : undefined;
}

/** Anyone can make a folder in the temp directory, and `undo` must not write what a stranger has put there. */
function privateTemp(): string | undefined {
  const user = process.getuid?.();
  const folder = path.join(os.tmpdir(), `jest-remaster-cache-${user ?? 'user'}`);
  const isOurs = orNothing(() => user === undefined || (stat(folder, false)?.uid ?? user) === user);
  return isOurs ? folder : undefined;
}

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
