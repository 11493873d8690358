import path from 'node:path';
import type { Test } from '@jest/reporters';
import type { Config } from '@jest/types';
import { ignoredByGit } from '../../disk/git';
import { currentBytes, isLitter, realPathOrSame, stat } from '../../disk/read';
import { FolderWatcher } from '../../disk/watchFolders';
import { quietly, versions } from '../../model/errors';
import { groupBy } from '../../model/groupBy';
import type { Knowledge } from '../../scheduling/dependencies';
import { concerns, readBy } from '../../scheduling/selection';
import { digest } from '../../text/digest';
import { allTestFiles } from '../fileMap';
import type { WatchMemory } from '../reporter/WatchMemory';
import { loadKnowledge } from './knowledge';
import { mentionFinder, say } from './relatedTests';
import { currentRun } from './schedule';

// An editor saves in several steps, and the system tells of each a moment later.
const QUIET_MS = 150;
const EDITOR_FILE = /\.sw[a-p]$|~$|^\.#|^4913$/;

/** Jest watches only files that could be modules. This starts a run when any other file that a test uses is saved. */
export class CaseWatcher {
  private readonly folders = new FolderWatcher((file) => this.hear(file));
  private readonly heard = new Set<string>();
  /** Of the files that have changed during a run. */
  private readonly digests = new Map<string, string>();
  private known: Knowledge[] = [];
  private links = new Map<string, string[]>();
  /** The test files that have never run here, and the files that have started a run for their sake. */
  private unknown: Test[] = [];
  private readonly tried = new Set<string>();
  private timer?: NodeJS.Timeout;
  /** `ending` lasts until what the run itself wrote has been heard of. */
  private state: 'running' | 'ending' | 'idle' = 'running';
  private isRerun = false;
  private wantsRerun = false;
  private updateSnapshot?: Config.SnapshotUpdateState;
  private run = (): void => {};

  constructor(private readonly memory: WatchMemory) {}

  start(): void {
    clearTimeout(this.timer);
    this.heard.clear();
    this.state = 'running';
    [this.isRerun, this.wantsRerun] = [this.wantsRerun, false];
    for (const { config } of currentRun.contexts)
      for (const root of [config.rootDir, ...config.roots]) this.folders.add(root);
  }

  end(config: Config.GlobalConfig, startRun?: (config: Config.GlobalConfig) => unknown): void {
    if (typeof startRun !== 'function') return say(`Saving a case starts no run under ${versions()}. Press Enter.`);
    // `u` holds for one run, and `-u` for all.
    if (config.updateSnapshot !== 'all' || !this.updateSnapshot) this.updateSnapshot = config.updateSnapshot;
    const next = Object.freeze({ ...(currentRun.globalConfig ?? config), updateSnapshot: this.updateSnapshot });
    this.run = () => startRun(next);

    const tests = allTestFiles(currentRun.contexts);
    const known = tests.map((test) => loadKnowledge(test.context.config, test.path));
    this.known = known.filter((own) => own !== undefined);
    this.unknown = tests.filter((_, index) => !known[index]);
    for (const { lists } of this.known) for (const { base } of lists) this.folders.add(base);
    this.links = linksTo(this.known);
    this.state = 'ending';
    this.judgeSoon();
  }

  private hear(file: string): void {
    const name = path.basename(file);
    if (isLitter(name) || EDITOR_FILE.test(name)) return;
    this.heard.add(file);
    if (this.state === 'idle') this.judgeSoon();
  }

  private judgeSoon(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => quietly(() => this.judge()), QUIET_MS).unref();
  }

  private judge(): void {
    const wasRunning = this.state === 'ending';
    this.state = 'idle';
    const heard = [...this.heard].filter((file) => !this.memory.isOurs(file));
    this.heard.clear();
    // Tests write files too. Those seldom change from run to run, and if they do, one rerun in a row is the limit.
    const changed = wasRunning ? heard.filter((file) => this.isNews(file) && !this.isRerun) : heard;
    const names = changed.flatMap((file) => [file, ...(this.links.get(file) ?? [])]);
    if (!names.some((file) => this.known.some((own) => concerns(own, file))) && !this.mayConcern(changed)) return;
    this.wantsRerun = wasRunning;
    this.memory.noteUserAction();
    this.runSoon();
  }

  /** Jest ignores the call while it is still busy with a run. `start` stops the timer. */
  private runSoon(): void {
    this.timer = setTimeout(() => this.runSoon(), 4 * QUIET_MS).unref();
    this.run();
  }

  private isNews(file: string): boolean {
    const [last, bytes] = [this.digests.get(file) ?? '', stat(file)?.isFile() ? currentBytes(file) : null];
    // A case that was deleted is news. A scratch file that came and went is not, but looks the same the first time.
    const now = bytes ? digest(bytes) : stat(file) ? '' : 'gone';
    this.digests.set(file, now);
    return now !== last;
  }

  /** Each file gets one such run, which shows what is used. A log that every run writes must not keep it going. */
  private mayConcern(files: string[]): boolean {
    const untried = files.filter((file) => !this.tried.has(file));
    for (const file of untried) this.tried.add(file);
    return (
      untried.length > 0 &&
      this.unknown.some(mentionFinder(currentRun.contexts)) &&
      ignoredByGit(untried).size < untried.length
    );
  }
}

/** The names under which tests have read each file, which symlinks can make other than its own. */
function linksTo(known: Knowledge[]): Map<string, string[]> {
  const read = new Set(
    known.flatMap(({ shared, tests }) => [shared, ...tests.map(({ footprint }) => footprint)].flatMap(readBy)),
  );
  return groupBy(read, (file) => realPathOrSame(file));
}
