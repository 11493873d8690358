import { constants, type Dirent, type Stats } from 'node:fs';
import path from 'node:path';
import { codeOf, messageOf, orNothing, RemasterError } from '../model/errors';
import { MAX_FILE_BYTES, tooLarge } from '../model/limits';
import { fs } from './nodeFs';
import { isTemporary } from './temporary';

const QUIETLY = { throwIfNoEntry: false } as const;
// Opening a named pipe would otherwise wait for a writer.
const READ_WITHOUT_WAITING = constants.O_RDONLY | (constants.O_NONBLOCK ?? 0);
const SMALL = 16 * 1024;
const BLOCK = 512;

// Small files are read one after another into a slab, which saves allocating for each.
let slab = Buffer.alloc(0);
let slabUsed = 0;

/** `undefined` only if nothing is there. Any other fault is an error. */
export function stat(file: string, followLinks = true): Stats | undefined {
  try {
    return followLinks ? fs.statSync(file, QUIETLY) : fs.lstatSync(file, QUIETLY);
  } catch (error) {
    if (isAbsence(error)) return undefined;
    throw unreadable(file, error);
  }
}

/** `null` only if nothing is there. */
export function readFile(file: string): Buffer | null {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(file, READ_WITHOUT_WAITING);
    // Most files are small, and asking for their size first would make reading them a third slower.
    if (slabUsed + SMALL > slab.length) [slab, slabUsed] = [Buffer.allocUnsafeSlow(4 * SMALL), 0];
    const count = fs.readSync(descriptor, slab, slabUsed, SMALL, 0);
    // A read that stops before the end of a file stops at a whole block.
    if (count % BLOCK !== 0) return slab.subarray(slabUsed, (slabUsed += count));
    const stats = fs.fstatSync(descriptor);
    if (!stats.isFile()) throw notAFile(file, stats.isDirectory());
    if (stats.size > MAX_FILE_BYTES) throw tooLarge(file, stats.size);
    const bytes = Buffer.allocUnsafe(stats.size);
    return bytes.subarray(0, fill(descriptor, bytes));
  } catch (error) {
    if (isAbsence(error)) return null;
    if (codeOf(error) === 'EISDIR' || codeOf(error) === 'ESPIPE') throw notAFile(file, codeOf(error) === 'EISDIR');
    throw error instanceof RemasterError ? error : unreadable(file, error);
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

/** What a path holds now. A folder is no file: in a tree, one can turn into the other. */
export function currentBytes(file: string): Buffer | null {
  const stats = stat(file);
  return !stats || stats.isDirectory() ? null : readFile(file);
}

/** For a file that is only of help if it can be read. */
export function bytesIfReadable(file: string): Buffer | null {
  return orNothing(() => readFile(file)) ?? null;
}

/** Changes when the file does. It is empty where there is no file, or none that can be reached. */
export function stampOf(file: string): string {
  const stats = orNothing(() => stat(file));
  return stats ? `${stats.mtimeMs} ${stats.size}` : '';
}

function fill(descriptor: number, bytes: Buffer): number {
  let filled = 0;
  while (filled < bytes.length) {
    const count = fs.readSync(descriptor, bytes, filled, bytes.length - filled, filled);
    filled += count;
    if (count === 0) break;
  }
  return filled;
}

/** Empty if there is no such folder. */
export function readFolder(folder: string): Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    if (isAbsence(error)) return [];
    throw unreadable(folder, error);
  }
}

/** Empty too if the folder cannot be read. */
export function namesIn(folder: string): string[] {
  return orNothing(() => readFolder(folder).map(({ name }) => name)) ?? [];
}

/** Where a path leads, through symlinks, even if the file or its folders do not exist yet. */
export function realPath(file: string, hops = 0): string {
  try {
    return fs.realpathSync.native(file);
  } catch (error) {
    if (!isAbsence(error) || hops > 40) throw unreadable(file, error);
  }
  const folder = path.dirname(file);
  if (folder === file) return file;
  const real = path.join(realPath(folder, hops), path.basename(file));
  if (!stat(real, false)?.isSymbolicLink()) return real;
  return realPath(path.resolve(path.dirname(real), fs.readlinkSync(real)), hops + 1);
}

/** A test may have tried any path, even one that cannot be followed. */
export function realPathOrSame(file: string): string {
  return orNothing(() => realPath(file)) ?? file;
}

function isAbsence(error: unknown): boolean {
  return codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR';
}

function notAFile(file: string, isFolder: boolean): RemasterError {
  return new RemasterError(`${file} is ${isFolder ? 'a directory' : 'not a regular file'}. Give the path of a file.`);
}

function unreadable(file: string, error: unknown): RemasterError {
  return new RemasterError(`Could not read ${file}: ${messageOf(error)}. Fix the cause, then try again.`, {
    cause: error,
  });
}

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
