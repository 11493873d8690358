import path from 'node:path';
import { globs } from '../../cases/lazyGlobs';
import type { Resolve } from '../../cases/obsolete/readModule';
import { lazily } from '../../disk/nodeFs';
import { stat } from '../../disk/read';
import { projectOf } from '../../disk/projectOf';
import { groupBy } from '../../model/groupBy';
import { GOLDEN_FOLDER, isInstalled, relativeTo } from '../../model/paths';
import type { Entry, TestFileOutcome } from '../../model/run';
import { oneOf, oneOrMany, someText, toList, type Rules } from '../../model/validation';
import { isComplete, type FinishedRun } from './isComplete';
import type { ReporterOptions } from './options';

export type { FinishedRun };

const search = lazily<typeof import('../../cases/obsolete/findObsolete')>(() =>
  require('../../cases/obsolete/findObsolete'),
);

const someGlobs = oneOrMany(someText);

export const OBSOLETE_RULES: Rules = {
  obsolete: oneOf('report', 'fail', 'ignore'),
  // A glob that is not supported is refused now, with its own error, and not on the day that it matters.
  keep: { ...someGlobs, test: (value) => someGlobs.test(value) && Boolean(keepMatcher(value as string[])) },
};

/** Whether every test had its turn and, if so, the files that belong to none. */
export async function obsoleteFiles(
  run: FinishedRun,
  options: Pick<ReporterOptions, 'obsolete' | 'keep'>,
): Promise<{ complete: boolean; obsolete: Entry[] }> {
  const { config, contexts, outcomes } = run;
  const complete = await isComplete(run);
  if (!complete || options.obsolete === 'ignore' || !outcomes.some(mayHaveObsolete)) return { complete, obsolete: [] };

  const roots = [...new Set([...contexts].flatMap((context) => context.config.roots))];
  const unheard = { foreign: foreignTestFiles(run), scripts: setupScripts(run), resolve: resolverOf(run) };
  const found = search().findObsolete(outcomes, unheard, roots, projectOf(config.rootDir));
  if (options.keep === undefined) return { complete, obsolete: found };
  const isKept = keepMatcher(options.keep);
  const idOf = (file: string): string => relativeTo(config.rootDir, file).replace(/^(\.\.\/)+/, '');
  return { complete, obsolete: found.filter((entry) => !isKept(idOf(entry.path))) };
}

function mayHaveObsolete({ testFile, discoveries }: TestFileOutcome): boolean {
  const golden = path.join(path.dirname(testFile), GOLDEN_FOLDER);
  return discoveries.some(({ others }) => others.length > 0) || stat(golden) !== undefined;
}

/** Those that ran under another environment, in one project at least. */
function foreignTestFiles({ results, outcomes }: FinishedRun): string[] {
  const heard = groupBy(outcomes, ({ testFile }) => testFile);
  return [...groupBy(results.testResults, ({ testFilePath }) => testFilePath)].flatMap(([testFile, own]) => {
    const projects = new Set(own.map(({ displayName }) => displayName?.name));
    return projects.size > (heard.get(testFile)?.length ?? 0) ? testFile : [];
  });
}

function setupScripts({ config, contexts }: FinishedRun): string[] {
  const projects = [...contexts].map((context) => context.config);
  return [
    ...[config, ...projects].flatMap(({ globalSetup, globalTeardown }) => [globalSetup ?? [], globalTeardown ?? []]),
    ...projects.flatMap(({ setupFiles, setupFilesAfterEnv }) => [setupFiles, setupFilesAfterEnv]),
  ]
    .flat()
    .filter((file) => !isInstalled(file));
}

/** A module may be loaded in any project, and as either kind of module. */
function resolverOf({ contexts }: FinishedRun): Resolve {
  return (importer, name) =>
    [...contexts].flatMap(({ resolver }) =>
      ['require', 'import'].flatMap((kind) => {
        try {
          return resolver.resolveModule(importer, name, { conditions: [kind, 'node', 'default'] });
        } catch {
          return [];
        }
      }),
    );
}

function keepMatcher(keep: string | readonly string[]): (id: string) => boolean {
  return globs().ignoreMatcher(toList(keep).map((glob) => glob.replace(/^(!?)<rootDir>/, '$1.')));
}
