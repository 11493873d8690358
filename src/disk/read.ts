import type { Dirent, Stats } from 'node:fs';
import path from 'node:path';
import { codeOf, messageOf, RemasterError } from '../model/errors';
import { MAX_FILE_BYTES, tooLarge } from '../model/limits';
import { fs } from './nodeFs';

const QUIETLY = { throwIfNoEntry: false } as const;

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
  const stats = stat(file);
  if (!stats) return null;
  if (!stats.isFile()) {
    throw new RemasterError(
      `${file} is ${stats.isDirectory() ? 'a directory' : 'not a regular file'}. Give the path of a file.`,
    );
  }
  if (stats.size > MAX_FILE_BYTES) throw tooLarge(file, stats.size);
  try {
    const descriptor = fs.openSync(file, 'r');
    try {
      const bytes = Buffer.allocUnsafe(stats.size);
      let [filled, count] = [0, 1];
      while (count > 0 && filled < bytes.length) {
        count = fs.readSync(descriptor, bytes, filled, bytes.length - filled, filled);
        filled += count;
      }
      return filled === bytes.length ? bytes : bytes.subarray(0, filled);
    } finally {
      fs.closeSync(descriptor);
    }
  } catch (error) {
    if (isAbsence(error)) return null;
    throw unreadable(file, error);
  }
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

function isAbsence(error: unknown): boolean {
  return codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR';
}

function unreadable(file: string, error: unknown): RemasterError {
  return new RemasterError(`Could not read ${file}: ${messageOf(error)}. Mend the cause, then try again.`, {
    cause: error,
  });
}
