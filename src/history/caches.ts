import os from 'node:os';
import path from 'node:path';
import { fs } from '../disk/nodeFs';
import { readFile, realPath, stat } from '../disk/read';
import { appendToFile, quietly, writeAtomically } from '../disk/write';
import { messageOf, RemasterError } from '../model/errors';
import { isWithin } from '../model/paths';
import { digest } from '../text/digest';

/** Where a project's history and run record may lie. A writer takes the first that works, and a reader looks in all. */
export function cachesOf(project: string): string[] {
  const modules = path.join(project, 'node_modules');
  const own = digest(project).slice(0, 16);
  // Checkouts that link to one node_modules must not act on each other's runs.
  let isShared = false;
  quietly(() => (isShared = !isWithin(realPath(project), realPath(modules))));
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
  const lists: string[] = [];
  for (const cache of cachesOf(project)) quietly(() => lists.push(readFile(path.join(cache, name))?.toString() ?? ''));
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
  let isOurs = false;
  quietly(() => (isOurs = user === undefined || (stat(folder, false)?.uid ?? user) === user));
  return isOurs ? folder : undefined;
}
