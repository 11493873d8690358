import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import live, { constants, Dir } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { types } from 'node:util';
import type { Use } from '../model/usage';
import { fs, isOwnCall } from './nodeFs';

type Listener = (absolutePath: string, kind: Use['kind']) => void;
type Method = (this: unknown, ...args: unknown[]) => unknown;
type Methods = Record<string, Method | undefined>;

/** The native functions and classes that take a path first. Each release of Node has only some of them. */
const NATIVE_USES: Record<string, Use['kind']> = {
  open: 'read',
  openFileHandle: 'read',
  readFileUtf8: 'read',
  ReadFileJob: 'read',
  copyFile: 'read',
  link: 'read',
  cpSyncCheckPaths: 'tree',
  CpDirJob: 'tree',
  readdir: 'list',
  access: 'probe',
  existsSync: 'probe',
  stat: 'probe',
  lstat: 'probe',
  readlink: 'probe',
  realpath: 'probe',
};
const STARTS = ['child_process', 'worker_threads'];

// Code may keep a function that was wrapped for an earlier test file, so the wrappers share their state.
let listener: Listener | undefined;
let depth = 0;

/**
 * Tells of every path that this thread uses through `fs`, and of every process or thread that it starts. Returns the
 * function that stops it, or `undefined` where Node does not let us watch. `proveWatching` shows whether it sees all.
 *
 * It listens below `fs`, where Node's JavaScript calls its native code. So a read through a function that was taken
 * from `fs` earlier is seen, and one that a mock answers is not.
 */
export function watchReads(onUse: Listener): (() => void) | undefined {
  const [files, processes] = [nativeModule('fs'), nativeModule('spawn_sync')];
  if (!files?.open || !processes?.spawn) return undefined;

  const started = (): void => listener?.('', 'unseen');
  const undos = [
    ...watchReadFile(files, started),
    ...Object.entries(NATIVE_USES).map(([name, kind]) =>
      before(files, name, (_, [given, flags]) => {
        if (!name.startsWith('open') || !((flags as number) & constants.O_WRONLY)) tell(given, kind);
      }),
    ),
    before(files, 'readdirRecursive', (_, [given]) => tellOfFolders(absolutePath(given))),
    // The native code of these is out of reach. Whoever opens a folder closes it.
    before(live, 'openAsBlob', (_, [given]) => tell(given, 'read')),
    ...['close', 'closeSync'].map((name) => before(Dir.prototype, name, (own) => tell((own as Dir).path, 'list'))),
    before(processes, 'spawn', started),
  ];
  for (const channel of STARTS) subscribe(channel, started);
  listener = onUse;

  return () => {
    if (listener === onUse) listener = undefined;
    for (const undo of undos) undo();
    for (const channel of STARTS) unsubscribe(channel, started);
  };
}

/**
 * From Node 26 on, `fs.readFile` hands its path to a class that it took when it loaded, so the function itself has to
 * be wrapped. Of a call that gets around the wrapper, all that shows is a job with a `context`.
 */
function watchReadFile({ ReadFileJob }: Methods, onUnseen: () => void): (() => void)[] {
  if (!ReadFileJob) return [];
  return [
    before(live, 'readFile', (_, [given]) => tell(given, 'read')),
    before(ReadFileJob.prototype as object, 'run', (job) => depth === 0 && 'context' in (job as object) && onUnseen()),
  ];
}

function tell(given: unknown, kind: Use['kind']): void {
  const file = listener && absolutePath(given);
  if (file) listener!(file, kind);
}

function tellOfFolders(top: string | undefined): void {
  tell(top, 'list');
  try {
    for (const entry of fs.readdirSync(top!, { withFileTypes: true })) {
      if (entry.isDirectory()) tellOfFolders(path.join(top!, entry.name));
    }
  } catch {
    // It is for the call itself to report.
  }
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

function before(holder: object, name: string, notice: (receiver: unknown, args: unknown[]) => unknown): () => void {
  const original = (holder as Methods)[name];
  if (!original) return () => {};
  const watched: Method = function (...args) {
    if (!isOwnCall()) notice(this, args);
    depth++;
    try {
      return new.target ? (Reflect.construct(original, args) as unknown) : original.apply(this, args);
    } catch (error) {
      // Its stack must not show that anyone was listening.
      if (types.isNativeError(error)) Error.captureStackTrace(error, watched);
      throw error;
    } finally {
      depth--;
    }
  };
  // A copy of the name and length, for code that promisifies or mocks by them.
  Object.defineProperties(watched, { name: { value: original.name }, length: { value: original.length } });
  watched.prototype = original.prototype as unknown;
  Reflect.set(holder, name, watched);
  // mock-fs works at this level too, and what it has put on top is its own to take off.
  return () => void ((holder as Methods)[name] === watched && Reflect.set(holder, name, original));
}

/** `undefined` for a file descriptor. */
function absolutePath(given: unknown): string | undefined {
  try {
    const text = ArrayBuffer.isView(given) ? Buffer.from(given as Uint8Array).toString() : given;
    if (typeof text === 'number') return undefined;
    if (typeof text !== 'string') return fileURLToPath(text as URL);
    // On Windows, Node has made it a namespaced path by now.
    return path.resolve(path.sep === '/' ? text : text.replace(/^\\\\\?\\UNC/, '\\').replace(/^\\\\\?\\/, ''));
  } catch {
    // It is no path, or the working directory is gone, which is for the call itself to report.
    return undefined;
  }
}
