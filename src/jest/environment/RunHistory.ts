import type { JestEnvironmentConfig } from '@jest/environment';
import { projectOf } from '../../disk/projectOf';
import { uniqueName } from '../../disk/temporary';
import { Applier } from '../../history/Applier';
import { earlierWrites } from '../../history/earlierWrites';
import { endEntry } from '../../history/endEntry';
import type { Author } from '../../history/entryFolders';
import { Journal } from '../../history/Journal';
import { digest } from '../../text/digest';
import type { Channel } from '../internals/channel';
import { isWorker, mainPid, workerStart } from '../internals/jestProcess';
import { describeRun } from '../policy';
import { testFileKey } from '../testFileKey';

// In band, all the test files of a run get the same config object.
const keys = new WeakMap<object, string>();
const toEndAtExit = new Map<string, () => void>();

/** One test file's way into its run's entry of the history. */
export class RunHistory {
  private readonly project: string;
  private readonly author: Author;
  private readonly unit: string;

  constructor(
    { globalConfig, projectConfig }: JestEnvironmentConfig,
    testFile: string,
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
    return new Applier(new Journal(project, author, this.unit));
  }

  earlierWrites(): ReturnType<typeof earlierWrites> {
    return isWorker ? earlierWrites(this.project, this.author, this.unit) : [];
  }
}
