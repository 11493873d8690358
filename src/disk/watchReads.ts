import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { constants, Dir } from 'node:fs';
import path from 'node:path';
import { types } from 'node:util';
import type { UseKind, UseListener } from '../sandbox/Inputs';
import { isOwnCall } from './nodeFs';

type Method = (this: unknown, ...args: unknown[]) => unknown;
type Methods = Record<string, Method | undefined>;

/** The native functions that take a path first. Each release of Node has only some of them. */
const NATIVE_USES: Record<string, UseKind> = {
  open: 'read',
  openFileHandle: 'read',
  readFileUtf8: 'read',
  copyFile: 'read',
  link: 'read',
  cpSyncCheckPaths: 'tree',
  readdir: 'list',
  readdirRecursive: 'list',
  access: 'probe',
  existsSync: 'probe',
  stat: 'probe',
  lstat: 'probe',
  readlink: 'probe',
  realpath: 'probe',
};
const STARTS = ['child_process', 'worker_threads'];

/**
 * Tells of every path that this thread uses through `fs`, and of every process or thread that it starts. Returns the
 * function that stops it, or `undefined` where Node does not let us watch.
 *
 * It listens below `fs`, where Node's JavaScript calls its native code. So `fs` itself stays as it is, a read through
 * a function that was taken from it earlier is seen, and one that a mock answers is not.
 */
export function watchReads(listener: UseListener): (() => void) | undefined {
  const [files, processes] = [nativeModule('fs'), nativeModule('spawn_sync')];
  if (!files?.open || !processes?.spawn) return undefined;

  let isWatching = true;
  const tell = (given: unknown, kind: UseKind): void => {
    const file = isWatching && absolutePath(given);
    if (file) listener(file, kind);
  };
  const started = (): void => void (isWatching && listener('', 'unseen'));
  const undos = [
    ...Object.entries(NATIVE_USES).map(([name, kind]) =>
      before(files, name, (_, [given, flags]) => {
        if (!name.startsWith('open') || !((flags as number) & constants.O_WRONLY)) tell(given, kind);
      }),
    ),
    // The native code of `opendir` is out of reach, but whoever opens a folder closes it.
    ...['close', 'closeSync'].map((name) =>
      before(Dir.prototype as unknown as Methods, name, (folder) => tell((folder as Dir).path, 'list')),
    ),
    before(processes, 'spawn', started),
  ];
  for (const channel of STARTS) subscribe(channel, started);

  return () => {
    isWatching = false;
    for (const undo of undos) undo();
    for (const channel of STARTS) unsubscribe(channel, started);
  };
}

function nativeModule(name: string): Methods | undefined {
  const wasQuiet = process.noDeprecation;
  // `--pending-deprecation` would blame the user for this call.
  if (!wasQuiet) process.noDeprecation = true;
  try {
    return (process as unknown as { binding(name: string): Methods }).binding(name);
  } catch {
    return undefined;
  } finally {
    if (!wasQuiet) delete process.noDeprecation;
  }
}

function before(holder: Methods, name: string, notice: (receiver: unknown, args: unknown[]) => void): () => void {
  const original = holder[name];
  if (!original) return () => {};
  const watched: Method = function (...args) {
    if (!isOwnCall()) notice(this, args);
    try {
      return original.apply(this, args);
    } catch (error) {
      // Its stack must not show that anyone was listening.
      if (types.isNativeError(error)) Error.captureStackTrace(error, watched);
      throw error;
    }
  };
  holder[name] = watched;
  // mock-fs works at this level too, and what it has put on top is its own to take off.
  return () => void (holder[name] === watched && (holder[name] = original));
}

/** `undefined` for a file descriptor. */
function absolutePath(given: unknown): string | undefined {
  if (typeof given !== 'string' && !ArrayBuffer.isView(given)) return undefined;
  const text = typeof given === 'string' ? given : Buffer.from(given as Uint8Array).toString();
  try {
    // On Windows, Node has made it a namespaced path by now.
    return path.resolve(path.sep === '/' ? text : text.replace(/^\\\\\?\\UNC/, '\\').replace(/^\\\\\?\\/, ''));
  } catch {
    // The working directory is gone, which is for the call itself to report.
    return undefined;
  }
}
