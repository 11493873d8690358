import path from 'node:path';
import { codeOf, quietly, RemasterError } from '../model/errors';
import { fs } from './nodeFs';
import { realPath, stat } from './read';
import { temporaryName } from './temporary';

interface WriteOptions {
  /** For a new file. One that is there keeps its own. */
  mode?: number;
  /** Fail with `EEXIST` rather than replace a file that has just appeared. */
  onlyNew?: boolean;
  /** Where the path leads, if the caller has found that out. */
  target?: string;
}

/** Afterwards the file is wholly old or wholly new. It keeps its permissions, and a symlink to it stays one. */
export function writeAtomically(file: string, chunks: Iterable<Buffer | string>, options: WriteOptions = {}): void {
  const target = options.target ?? realPath(file);
  const old = stat(target);
  const folder = path.dirname(target);
  if (!old) fs.mkdirSync(folder, { recursive: true });
  const temporary = path.join(folder, temporaryName());
  const mode = old?.mode ?? options.mode;
  const descriptor = fs.openSync(temporary, 'wx', mode === undefined ? 0o666 : 0o600);
  try {
    try {
      for (const chunk of chunks) writeAll(descriptor, typeof chunk === 'string' ? Buffer.from(chunk) : chunk);
      // Only root may give a file away, and it is root in a container that would take the user's files.
      if (old && process.getuid?.() === 0) quietly(() => fs.fchownSync(descriptor, old.uid, old.gid));
      if (mode !== undefined) fs.fchmodSync(descriptor, mode & 0o7777);
    } finally {
      fs.closeSync(descriptor);
    }
    if (options.onlyNew && linkNew(temporary, target)) fs.unlinkSync(temporary);
    else fs.renameSync(temporary, target);
  } catch (error) {
    quietly(() => fs.unlinkSync(temporary));
    throw error;
  }
}

/** For a path that the user has named for output. A pipe or a device is written to, and not replaced by a file. */
export function writeOutput(file: string, chunks: Iterable<Buffer | string>): void {
  if (stat(file)?.isDirectory()) throw new RemasterError(`${file} is a directory. Give the path of a file.`);
  if (stat(file)?.isFile() !== false) return writeAtomically(file, chunks);
  const descriptor = fs.openSync(file, 'w');
  try {
    for (const chunk of chunks) writeAll(descriptor, Buffer.from(chunk));
  } finally {
    fs.closeSync(descriptor);
  }
}

export function appendToFile(file: string, text: string): void {
  fs.appendFileSync(file, text);
}

/** For the last words of a process, when its streams no longer get flushed. */
export function printAtOnce(text: string): void {
  writeAll(2, Buffer.from(text));
}

export function writeAll(descriptor: number, bytes: Buffer, position?: number): void {
  for (let done = 0; done < bytes.length;) {
    done += fs.writeSync(descriptor, bytes, done, bytes.length - done, position === undefined ? null : position + done);
  }
}

/** Unlike a rename, a link never replaces. Returns false where the file system has no links. */
function linkNew(temporary: string, target: string): boolean {
  try {
    fs.linkSync(temporary, target);
    return true;
  } catch (error) {
    if (codeOf(error) === 'EEXIST') throw error;
    return false;
  }
}
