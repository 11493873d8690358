import { isWithin } from '../../model/paths';
import type { TestFileOutcome } from '../../model/run';
import type { Discovery } from '../../model/usage';
import type { Evidence } from './Evidence';
import type { Sources } from './Sources';
import { unfinishedCases } from './unfinishedCases';

/** How far the run can be trusted to have shown every use of the files below one base. */
export class CaseTree {
  /** Its tests have started a process or a thread, whose reads are unknown. */
  readonly hasUnseenReads: boolean;
  private readonly readers: TestFileOutcome[];
  private knownUnfinished?: Set<string> | 'all';
  private sources?: Sources;

  constructor(
    private readonly discovery: Discovery,
    private readonly evidence: Evidence,
  ) {
    this.readers = evidence.outcomes.filter(({ discoveries }) =>
      discoveries.some(({ base }) => base === discovery.base),
    );
    this.hasUnseenReads = this.readers.some(({ hasUnseenReads }) => hasUnseenReads);
  }

  /** Whether any of its files may have a use that the run did not show. */
  isInDoubt(): boolean {
    const { base } = this.discovery;
    const { outcomes, foreign, scripts, usage, sourcesOf } = this.evidence;
    const unwatched = outcomes.flatMap(({ testFile, isWatched }) => (isWatched ? [] : testFile));
    return (
      this.unfinished === 'all' ||
      this.readers.some(({ isWatched }) => !isWatched) ||
      usage.freeOverrides.some((file) => isWithin(base, file)) ||
      sourcesOf(foreign).discovers ||
      sourcesOf([...foreign, ...scripts, ...unwatched]).roams(base)
    );
  }

  /** Whether a test of the case was skipped or failed, and so may own more files than it got to check. */
  isUnfinished(id: string): boolean {
    return this.unfinished === 'all' || this.unfinished.has(id);
  }

  /** A test can hand a file to another process, and then most likely spells its name. */
  isNamedByTest(name: string): boolean {
    return (this.sources ??= this.evidence.sourcesOf(this.readers.map(({ testFile }) => testFile))).hasName(name);
  }

  private get unfinished(): Set<string> | 'all' {
    return (this.knownUnfinished ??= unfinishedCases(this.discovery, this.evidence));
  }
}
