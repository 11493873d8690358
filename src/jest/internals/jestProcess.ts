import { isMainThread } from 'node:worker_threads';
import { unsupported } from '../../model/errors';

const isForked = isMainThread && /[\\/]jest-worker[\\/].*processChild\.js$/.test(process.argv[1] ?? '');

/** Whether this is one of Jest's worker processes or threads. They live for one run, also in watch mode. */
export const isWorker = isForked || (!isMainThread && process.env.JEST_WORKER_ID !== undefined);

/** The process that Jest was started in. */
export const mainPid = isForked ? process.ppid : process.pid;

/** When this worker began. A thread has no time of its own for that. */
export const workerStart = Math.floor(isMainThread ? performance.timeOrigin : Date.now());

/** The loaded modules whose path matches. Jest's own packages are not ours to depend on. */
export function loadedFiles(path: RegExp): string[] {
  return Object.keys(require.cache).filter((file) => path.test(file));
}

/** Their exports. */
export function loadedModules<T>(path: RegExp): T[] {
  return loadedFiles(path).map((file) => require.cache[file]!.exports as T);
}

let parsers: { parsed?: { argv?: Record<string, unknown> } }[] | undefined;

/** Jest's command line as yargs has parsed it. After `jest.run(args)` it is not that of the process. */
export function jestArguments(): Record<string, unknown> {
  parsers ??= isWorker ? [] : loadedModules(/[\\/]yargs[\\/]index\.cjs$/);
  const given = Object.assign({}, ...parsers.map(({ parsed }) => parsed?.argv)) as Record<string, unknown>;
  if ('_' in given || isWorker || !isStartedByRun()) return given;
  throw unsupported('it cannot read the flags given to jest.run, and one may forbid writing', 'Use the jest command');
}

/** Jest's command-line package loads its core only to run it. `runCLI` belongs to the core itself. */
function isStartedByRun(): boolean {
  if (/[\\/]jest(-cli)?[\\/]bin[\\/]/.test(require.main?.filename ?? '')) return false;
  const imported = loadedFiles(/[\\/]jest-cli[\\/]/).flatMap((file) => require.cache[file]!.children);
  return imported.some(({ filename }) => /[\\/]@jest[\\/]core[\\/]/.test(filename));
}
