// The sequencer stands on packages that come with Jest. They must be the ones of the Jest that is running, and under
// pnpm and Yarn PnP only that Jest can reach them.
import { createRequire } from 'node:module';
import type { Test } from '@jest/reporters';
import type { Config } from '@jest/types';
import { messageOf, unsupported } from '../../model/errors';
import { loadedFiles } from './jestProcess';

export interface Shard {
  shardIndex: number;
  shardCount: number;
}

export interface JestSequencer {
  shard(tests: Test[], options: Shard): Test[] | Promise<Test[]>;
  sort(tests: Test[]): Test[] | Promise<Test[]>;
  allFailedTests(tests: Test[]): Test[] | Promise<Test[]>;
  cacheResults(tests: Test[], results: unknown): void;
}

interface ChangedFiles {
  getChangedFilesForRoots(
    roots: string[],
    options: object,
  ): Promise<{ changedFiles?: unknown; repos?: Record<string, Set<string>> }>;
}

export function defaultSequencer(options: unknown): JestSequencer {
  type Sequencer = new (options: unknown) => JestSequencer;
  return new (fromJest<{ default: Sequencer }>(['jest-config', '@jest/test-sequencer'], ['default']).default)(options);
}

export function pragmasOf(source: string): Record<string, string | string[] | undefined> {
  type Docblock = { extract(source: string): string; parse(docblock: string): Record<string, string | string[]> };
  const docblock = fromJest<Docblock>(['jest-runner', 'jest-docblock'], ['extract', 'parse']);
  return docblock.parse(docblock.extract(source));
}

/**
 * Asks git or Mercurial as Jest has just done, since it does not hand the answer to a sequencer. The files are those of
 * the whole repository that the folder lies in. `otherRepositories` has that, if it is not one of git's.
 */
export async function changedFiles(
  config: Config.GlobalConfig,
  folder: string,
): Promise<{ files: string[]; otherRepositories: string[] }> {
  const { lastCommit, changedSince, changedFilesWithAncestor: withAncestor } = config;
  const scm = fromJest<ChangedFiles>(['jest-changed-files'], ['getChangedFilesForRoots']);
  const found = await withGitSettings(() =>
    scm.getChangedFilesForRoots([folder], { lastCommit, changedSince, withAncestor, includePaths: [] }),
  );
  if (!(found.changedFiles instanceof Set)) throw unsupported('it cannot ask Jest which files have changed');
  const others = Object.entries(found.repos ?? {}).flatMap(([kind, tops]) => (kind === 'git' ? [] : [...tops]));
  return { files: [...found.changedFiles] as string[], otherRepositories: others };
}

/** By default git escapes a name such as `café`, which Jest does not undo, and gives only the new name of a moved file. */
async function withGitSettings<T>(action: () => Promise<T>): Promise<T> {
  const { env } = process;
  const before = env.GIT_CONFIG_PARAMETERS;
  env.GIT_CONFIG_PARAMETERS = `${before ?? ''} 'core.quotePath=false' 'diff.renames=false'`.trim();
  try {
    return await action();
  } finally {
    if (before === undefined) delete env.GIT_CONFIG_PARAMETERS;
    else env.GIT_CONFIG_PARAMETERS = before;
  }
}

/** Follows a chain of dependencies from `@jest/core`, to a package that has these functions. */
function fromJest<T>(chain: string[], functions: string[]): T {
  try {
    const [core] = loadedFiles(/[\\/]@jest[\\/]core[\\/]build[\\/]index\.js$/);
    if (!core) throw new Error('@jest/core is not loaded');
    const found = require(chain.reduce((from, name) => createRequire(from).resolve(name), core)) as Record<
      string,
      unknown
    >;
    const missing = functions.find((name) => typeof found[name] !== 'function');
    if (missing) throw new Error(`it has no ${missing}`);
    return found as T;
  } catch (error) {
    throw unsupported(`its sequencer cannot use ${chain.at(-1)} (${messageOf(error)})`, "Use Jest's own testSequencer");
  }
}
