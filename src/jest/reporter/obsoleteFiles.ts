import path from 'node:path';
import type { AggregatedResult, TestContext } from '@jest/reporters';
import type { Config } from '@jest/types';
import { ignoreMatcher, someGlobs } from '../../cases/globs';
import { testFileMatcher } from '../../checks/testFileMatcher';
import { lazily } from '../../disk/nodeFs';
import { projectOf } from '../../disk/project';
import { stat, walk } from '../../disk/read';
import { proveWatching } from '../../disk/watchReads';
import { versions } from '../../model/errors';
import { groupBy } from '../../model/groupBy';
import { GOLDEN_FOLDER, isInstalled, relativeTo } from '../../model/paths';
import type { Entry, TestFileOutcome } from '../../model/run';
import { oneOf, toList, type Rules } from '../../model/validation';
import { allTestFiles, importWalker } from '../fileMap';
import { configsOnDisk, mayOverrideConfig } from '../internals/configOnDisk';
import type { ReporterOptions } from './options';

const search = lazily<typeof import('../../cases/obsolete/findObsolete')>(() =>
  require('../../cases/obsolete/findObsolete'),
);

export interface FinishedRun {
  config: Config.GlobalConfig;
  contexts: Set<TestContext>;
  results: AggregatedResult;
  outcomes: TestFileOutcome[];
}

export const OBSOLETE_RULES: Rules = {
  obsolete: oneOf('report', 'fail', 'ignore'),
  // A glob that is not supported is refused now, with its own error, and not on the day that it matters.
  keep: { ...someGlobs, test: (value) => someGlobs.test(value) && Boolean(keepMatcher(value as string[])) },
};

/** Whether every test had its turn, the files that belong to none, and a line for each tree that cannot be judged. */
export async function obsoleteFiles(
  run: FinishedRun,
  options: Pick<ReporterOptions, 'obsolete' | 'keep'>,
): Promise<{ complete: boolean; obsolete: Entry[]; unjudged: string[] }> {
  const { config, contexts, outcomes } = run;
  const extent = ranWhole(run) ? await extentOf(run) : 'partial';
  const none = { complete: extent === 'complete', obsolete: [], unjudged: [] };
  if (extent === 'partial' || options.obsolete === 'ignore' || !outcomes.some(mayHaveObsolete)) return none;

  const found = search().findObsolete({
    outcomes,
    unwatched: unwatchedFiles(run),
    modulesOf: importWalker(contexts),
    rootDir: config.rootDir,
    roots: [...new Set([...contexts].flatMap((context) => context.config.roots))],
    project: projectOf(config.rootDir),
  });
  const isKept = options.keep === undefined || found.length === 0 ? () => false : keepMatcher(options.keep);
  const unused = found.filter(({ entry }) => !isKept(relativeTo(config.rootDir, entry.path).replace(/^(\.\.\/)+/, '')));
  if (unused.length === 0) return none;

  const doubtOfAll =
    extent === 'unknown'
      ? `the config of this run cannot be read again under ${versions()}, so it may have left out test files`
      : await proveWatching();
  const doubts = new Map(
    unused.flatMap(({ folder, doubt }) => ((doubtOfAll ?? doubt) ? [[folder, doubtOfAll ?? doubt]] : [])),
  );
  return {
    complete: none.complete,
    obsolete: unused.flatMap(({ entry, doubt }) => ((doubtOfAll ?? doubt) ? [] : entry)),
    unjudged: [...doubts].map(
      ([folder, why]) => `Cannot tell which files in ${relativeTo(config.rootDir, folder)} are obsolete: ${why}.`,
    ),
  };
}

/** Whether the test files that were started got to the end of all their tests. */
function ranWhole({ config, results, outcomes }: FinishedRun): boolean {
  // Each of these can choose among the tests of a file.
  const filters = [
    config.testNamePattern,
    config.shard,
    config.onlyChanged,
    config.onlyFailures,
    config.lastCommit,
    config.changedSince,
    config.findRelatedTests,
    config.filter && !config.skipFilter,
  ];
  return (
    !filters.some(Boolean) &&
    !results.wasInterrupted &&
    !(config.bail > 0 && results.numFailedTests >= config.bail) &&
    results.testResults.length === results.numTotalTestSuites &&
    !results.testResults.some(({ testExecError, testResults }) => testExecError || testResults.length === 0) &&
    !outcomes.some(({ focused }) => focused)
  );
}

/** Holds the test files that ran against those that the config selects, with no options laid over it. */
async function extentOf({ config, contexts, results }: FinishedRun): Promise<'complete' | 'partial' | 'unknown'> {
  // Jest 29 has the first, and Jest 30 the second.
  const { testPathPattern, testPathPatterns } = config as {
    testPathPattern?: string;
    testPathPatterns?: { isSet(): boolean };
  };
  const mayLeaveOut =
    testPathPattern ||
    testPathPatterns?.isSet() ||
    config.runTestsByPath ||
    // A watch plugin can leave out any test file.
    config.watch ||
    config.watchAll ||
    !/[\\/](@jest[\\/]test-sequencer|jest-remaster)[\\/]/.test(config.testSequencer) ||
    mayOverrideConfig();
  if (!mayLeaveOut) return 'complete';

  const keyOf = ({ displayName }: Pick<Config.ProjectConfig, 'displayName'>, file: string): string =>
    JSON.stringify([displayName?.name, file]);
  const ran = new Set(results.testResults.map((result) => keyOf(result, result.testFilePath)));
  // This settles the usual `jest some/path` without reading the config again.
  if (allTestFiles(contexts).some((test) => !ran.has(keyOf(test.context.config, test.path)))) return 'partial';

  for await (const projects of configsOnDisk(config.rootDir)) {
    const testsOf = (project: Config.ProjectConfig): string[] =>
      project.roots
        .flatMap(filesIn)
        .filter(testFileMatcher(project))
        .map((file) => keyOf(project, file));
    const selected = new Set(projects.flatMap(testsOf));
    // One that leaves out a test file which ran is not the config of this run.
    if ([...ran].every((key) => selected.has(key))) return selected.size === ran.size ? 'complete' : 'partial';
  }
  return 'unknown';
}

function filesIn(root: string): string[] {
  const found = walk(root, ({ entry }) => !/^(node_modules|\.git|\.hg|\.sl)$/.test(entry.name));
  return [...found].flatMap(({ path, entry }) => (entry.isFile() ? path : []));
}

function mayHaveObsolete({ testFile, discoveries }: TestFileOutcome): boolean {
  const golden = path.join(path.dirname(testFile), GOLDEN_FOLDER);
  return discoveries.some(({ others, ignored }) => others.length + ignored.length > 0) || stat(golden) !== undefined;
}

/** The test files that ran under another environment, in one project at least, and the scripts that ran outside ours. */
function unwatchedFiles({ config, contexts, results, outcomes }: FinishedRun): string[] {
  const heard = groupBy(outcomes, ({ testFile }) => testFile);
  const foreign = [...groupBy(results.testResults, ({ testFilePath }) => testFilePath)].flatMap(([testFile, own]) => {
    const projects = new Set(own.map(({ displayName }) => displayName?.name));
    return projects.size > (heard.get(testFile)?.length ?? 0) ? testFile : [];
  });
  const projects = [...contexts].map((context) => context.config);
  const scripts = [
    ...[config, ...projects].flatMap(({ globalSetup, globalTeardown }) => [globalSetup ?? [], globalTeardown ?? []]),
    ...projects.flatMap((own) => (foreign.length > 0 ? [own.setupFiles, own.setupFilesAfterEnv] : [])),
  ];
  return [
    ...foreign,
    ...outcomes.flatMap(({ testFile, isWatched }) => (isWatched ? [] : testFile)),
    ...scripts.flat().filter((file) => !isInstalled(file)),
  ];
}

function keepMatcher(keep: string | readonly string[]): (id: string) => boolean {
  return ignoreMatcher(toList(keep).map((glob) => glob.replace(/^(!?)<rootDir>/, '$1.')));
}
