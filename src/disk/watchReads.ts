import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import live, { constants, Dir, promises } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify, types } from 'node:util';
import { messageOf, orNothing, quietly, versions } from '../model/errors';
import { isWithin } from '../model/paths';
import type { Use } from '../model/usage';
import { fs, isOwnCall } from './nodeFs';
import { readFolder } from './read';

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
  // An error is for the call itself to report.
  for (const entry of orNothing(() => readFolder(top!)) ?? []) {
    if (entry.isDirectory()) tellOfFolders(path.join(top!, entry.name));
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

// `watchReads` leans on the insides of Node, which change. Nothing rests on it until it has seen each kind of read.

/** A function of `fs` by its plain name, its arguments, and the use that must come of it. */
type Trial = [name: string, args: unknown[], expected: Use];

let verdict: Promise<string | undefined> | undefined;

/** Why reads cannot be seen on this Node, or `undefined` if they can. Call it while no test file runs. */
export function proveWatching(): Promise<string | undefined> {
  return (verdict ??= firstUnseen().then(
    (unseen) => unseen && `${unseen} cannot be watched under ${versions()}`,
    (error) => `the watching of reads could not be tested (${messageOf(error)})`,
  ));
}

async function firstUnseen(): Promise<string | undefined> {
  const top = fs.mkdtempSync(path.join(os.tmpdir(), 'jest-remaster-reads-'));
  let seen: Use[] = [];
  const stop = watchReads((path, kind) => seen.push({ path, kind }));
  try {
    if (!stop) return 'fs';
    for (const [name, args, expected] of trialsIn(top)) {
      for (const [form, call] of formsOf(name)) {
        seen = [];
        const result = await call(...args);
        if (name === 'open') await (typeof result === 'number' ? fs.closeSync(result) : (result as live.Dir).close());
        if (!seen.some((use) => shows(use, expected))) return form;
        fs.rmSync(path.join(top, 'copy'), { recursive: true, force: true });
      }
    }
    return undefined;
  } finally {
    stop?.();
    quietly(() => fs.rmSync(top, { recursive: true }));
  }
}

function trialsIn(top: string): Trial[] {
  const [tree, copy] = [path.join(top, 'a'), path.join(top, 'copy')];
  const [folder, file] = [path.join(tree, 'b'), path.join(tree, 'b', 'c')];
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(file, '');
  const read: Use = { path: file, kind: 'read' };
  const list: Use = { path: folder, kind: 'list' };
  const probe: Use = { path: file, kind: 'probe' };
  return [
    ['readFile', [file], read],
    ['readFile', [file, 'utf8'], read],
    // Streams go through this one.
    ['open', [file, 'r'], read],
    ['copyFile', [file, copy], read],
    ['cp', [tree, copy, { recursive: true }], read],
    ['readdir', [folder], list],
    ['readdir', [tree, { recursive: true }], list],
    ...['stat', 'lstat', 'access', 'exists'].map((name): Trial => [name, [file], probe]),
  ];
}

function formsOf(name: string): [string, (...args: unknown[]) => unknown][] {
  const take = (holder: object, key: string) => Reflect.get(holder, key) as (...args: unknown[]) => unknown;
  const forms: ReturnType<typeof formsOf> = [
    [`fs.${name}Sync`, take(live, `${name}Sync`)],
    [`fs.${name}`, promisify(take(live, name))],
  ];
  return name in promises ? [...forms, [`fs.promises.${name}`, take(promises, name)]] : forms;
}

function shows(use: Use, expected: Use): boolean {
  return use.kind === 'tree'
    ? isWithin(use.path, expected.path)
    : use.kind === expected.kind && use.path === expected.path;
}
