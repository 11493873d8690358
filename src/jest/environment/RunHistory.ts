import type { JestEnvironmentConfig } from '@jest/environment';
import { Commits } from '../../disk/git';
import { projectOf } from '../../disk/project';
import { currentBytes, realPathOrSame } from '../../disk/read';
import { uniqueName } from '../../disk/temporary';
import { Applier } from '../../history/Applier';
import { Contents } from '../../history/caches';
import { endEntry } from '../../history/endEntry';
import { Journal, type Origin } from '../../history/Journal';
import { entryFolders, folderOf, journalsIn, netSteps, readJournal, type Author } from '../../history/readHistory';
import { Unreviewed } from '../../history/Unreviewed';
import type { Change } from '../../model/change';
import { orNothing } from '../../model/errors';
import { digest } from '../../text/digest';
import type { Channel } from '../internals/channel';
import { isWorker, mainPid, workerStart } from '../internals/jestProcess';
import { testFileKey } from '../mailbox';
import { describeRun } from '../policy';

// In band, all the test files of a run get the same config object.
const keys = new WeakMap<object, string>();
const toEndAtExit = new Map<string, () => void>();

const NO_REPORTER =
  'jest-remaster is rewriting golden files without its reporter, so there is no summary and no check for conflicts. ' +
  "Add it at the top of the Jest config, outside any `projects`: reporters: ['default', 'jest-remaster/reporter']\n";

/** What this process has found out for the run that it is in. */
let known: { key: string; commits: Commits; unreviewed?: Unreviewed } | undefined;

/** One test file's way into its run's entry of the history. */
export class RunHistory {
  private readonly project: string;
  private readonly author: Author;
  private readonly unit: string;

  constructor(
    { globalConfig, projectConfig }: JestEnvironmentConfig,
    private readonly testFile: string,
    private readonly channel: Channel | undefined,
  ) {
    this.project = channel?.project ?? projectOf(globalConfig.rootDir);
    this.unit = testFileKey(projectConfig, testFile).slice(0, 12);
    if (!keys.has(globalConfig)) keys.set(globalConfig, uniqueName());
    // With no reporter to name the run, workers go by Jest's process and its seed. Watch mode keeps those.
    this.author = channel?.author ?? {
      key: isWorker ? digest(`${mainPid} ${globalConfig.seed}`).slice(0, 12) : keys.get(globalConfig)!,
      since: isWorker && (globalConfig.watch || globalConfig.watchAll) ? workerStart : 0,
      by: describeRun(globalConfig),
      pid: mainPid,
    };
  }

  openApplier(): Applier {
    const { project, author } = this;
    if (!this.channel) {
      // A signal ends a process without this event, so an entry that lacks its ending was cut short.
      if (toEndAtExit.size === 0) process.once('exit', () => toEndAtExit.forEach((end) => end()));
      toEndAtExit.set(author.key, () => endEntry(project, author));
    }
    const origin: Origin = {
      unit: this.unit,
      testFile: this.testFile,
      notesOn: (file, change) => ({
        // A test may have left a mock in the place of `child_process`.
        head: orNothing(() => this.known.commits.headFor(file)) ?? null,
        isBack: this.leadsBack(change, file) || undefined,
      }),
      onNewEntry: () => void (this.channel ?? process.stderr.write(NO_REPORTER)),
    };
    return new Applier(new Journal(project, author, origin));
  }

  /** Whether this change gives an unreviewed file its baseline. In doubt it does not, and the file gets a review. */
  leadsBack(change: Change, file = realPathOrSame(change.path)): boolean {
    return orNothing(() => (this.known.unreviewed ??= new Unreviewed(this.project)).leadsBack(file, change)) ?? false;
  }

  /** What this run has written for the test file already. There is something only if a worker died and Jest runs it again. */
  earlierWrites(): { change: Change; test?: string }[] {
    const folder = isWorker && folderOf(this.author, entryFolders(this.project));
    if (!folder) return [];
    const journals = journalsIn(folder.path).filter(({ unit }) => unit === this.unit);
    const steps = netSteps(journals.flatMap((journal) => readJournal(this.project, journal).steps));
    return steps.map(({ path, before: name, test }) => {
      const [before, after] = [name ? (new Contents(folder.cache).load(name) ?? null) : null, currentBytes(path)];
      return { test, change: { path, before, after, reason: before ? 'mismatch' : 'missing' } };
    });
  }

  private get known(): NonNullable<typeof known> {
    if (known?.key !== this.author.key) known = { key: this.author.key, commits: new Commits() };
    return known;
  }
}
