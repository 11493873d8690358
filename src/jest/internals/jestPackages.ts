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
  return [...(await scm.getChangedFilesForRoots(roots, { lastCommit, changedSince, withAncestor })).changedFiles];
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
