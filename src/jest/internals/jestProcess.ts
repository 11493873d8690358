import { isMainThread } from 'node:worker_threads';

const isForked = isMainThread && /[\\/]jest-worker[\\/].*processChild\.js$/.test(process.argv[1] ?? '');

/** Whether this is one of Jest's worker processes or threads. They live for one run, also in watch mode. */
export const isWorker = isForked || (!isMainThread && process.env.JEST_WORKER_ID !== undefined);

/** The process that Jest was started in. */
export const mainPid = isForked ? process.ppid : process.pid;

/** When this worker began. A thread has no time of its own for that. */
export const workerStart = Math.floor(isMainThread ? performance.timeOrigin : Date.now());

/** The exports of the loaded modules whose path matches. Jest's own packages are not ours to depend on. */
export function loadedModules<T>(path: RegExp): T[] {
  return Object.keys(require.cache).flatMap((file) => (path.test(file) ? (require.cache[file]!.exports as T) : []));
}

let parsers: { parsed?: { argv?: Record<string, unknown> } }[] | undefined;

/** Jest's command line as yargs has parsed it. After `jest.run(args)` it is not that of the process. */
export function jestArguments(): Record<string, unknown> {
  parsers ??= isWorker ? [] : loadedModules(/[\\/]yargs[\\/]index\.cjs$/);
  return Object.assign({}, ...parsers.map(({ parsed }) => parsed?.argv)) as Record<string, unknown>;
}
