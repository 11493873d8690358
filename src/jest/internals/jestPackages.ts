// The sequencer stands on packages that come with Jest. They must be the ones of the Jest that is running, and under
// pnpm and Yarn PnP only that Jest can reach them.
import { createRequire } from 'node:module';
import type { Test } from '@jest/reporters';
import type { Config } from '@jest/types';
import { RemasterError } from '../../model/errors';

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
  getChangedFilesForRoots(roots: string[], options: object): Promise<{ changedFiles: Set<string> }>;
}

export function defaultSequencer(options: unknown): JestSequencer {
  type Sequencer = new (options: unknown) => JestSequencer;
  return new (fromJest<{ default: Sequencer }>('jest-config', '@jest/test-sequencer').default)(options);
}

export function pragmasOf(source: string): Record<string, string | string[] | undefined> {
  type Docblock = { extract(source: string): string; parse(docblock: string): Record<string, string | string[]> };
  const docblock = fromJest<Docblock>('jest-runner', 'jest-docblock');
  return docblock.parse(docblock.extract(source));
}

/** Asks git or Mercurial as Jest has just done. It does not hand the answer to a sequencer. */
export async function changedFiles(config: Config.GlobalConfig, roots: string[]): Promise<string[]> {
  const { lastCommit, changedSince, changedFilesWithAncestor: withAncestor } = config;
  const scm = fromJest<ChangedFiles>('jest-changed-files');
  const found = await withGitSettings(() =>
    scm.getChangedFilesForRoots(roots, { lastCommit, changedSince, withAncestor }),
  );
  return [...found.changedFiles];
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

const loaded = new Map<string, unknown>();

/** Follows a chain of dependencies from `@jest/core`. */
function fromJest<T>(...chain: string[]): T {
  if (!loaded.has(chain.join())) {
    const core = Object.keys(require.cache).find((file) => /[\\/]@jest[\\/]core[\\/]build[\\/]index\.js$/.test(file));
    if (!core) throw new RemasterError("jest-remaster/sequencer works only as Jest's `testSequencer`.");
    loaded.set(chain.join(), require(chain.reduce((from, name) => createRequire(from).resolve(name), core)));
  }
  return loaded.get(chain.join()) as T;
}
