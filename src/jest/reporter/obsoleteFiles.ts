import type { AggregatedResult, TestContext } from '@jest/reporters';
import type { Config } from '@jest/types';
import { findObsolete } from '../../cases/obsolete/findObsolete';
import type { Entry, TestFileOutcome } from '../../model/run';
import { oneOf, type Rules } from '../../model/validation';
import { isComplete } from './isComplete';

export interface ObsoleteOptions {
  /** What to do about files that belong to no check. The default is `'report'`. */
  obsolete?: 'report' | 'fail' | 'ignore';
}

export const OBSOLETE_RULES: Rules = { obsolete: oneOf('report', 'fail', 'ignore') };

export interface FinishedRun {
  config: Config.GlobalConfig;
  contexts: Set<TestContext>;
  results: AggregatedResult;
  outcomes: TestFileOutcome[];
}

/** Whether every test had its turn and, if so, the files that belong to none. */
export function obsoleteFiles(
  run: FinishedRun,
  options: ObsoleteOptions,
): Promise<{ complete: boolean; obsolete: Entry[] }> {
  return Promise.resolve().then(() => {
    const complete = isComplete(run.config, process.argv, run.results, run.outcomes);
    const roots = [...new Set([...run.contexts].flatMap(({ config }) => config.roots))];
    return { complete, obsolete: complete && options.obsolete !== 'ignore' ? findObsolete(run.outcomes, roots) : [] };
  });
}
