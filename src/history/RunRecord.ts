import path from 'node:path';
import { fs, lazily } from '../disk/nodeFs';
import { stat } from '../disk/read';
import { quietly } from '../disk/write';
import type { StoredReport } from '../model/run';
import { cachesOf, inFirstCache } from './caches';

const reportFile = lazily<typeof import('./reportFile')>(() => require('./reportFile'));

// It holds JSON, but watch mode reruns after a change to any `.json`, even in node_modules.
const LAST_RUN = 'last-run.record';

/** What the reporter leaves for `review`, `accept` and `prune`: the last run that had anything to show. */
export class RunRecord {
  constructor(readonly project: string) {}

  /** The newest, where more than one cache has a record. */
  get file(): string | undefined {
    const found: { file: string; time: number }[] = [];
    for (const file of cachesOf(this.project).map((cache) => path.join(cache, LAST_RUN))) {
      quietly(() => {
        const stats = stat(file);
        if (stats) found.push({ file, time: stats.mtimeMs });
      });
    }
    return found.sort((a, b) => b.time - a.time)[0]?.file;
  }

  lastRun(): StoredReport | undefined {
    const { file } = this;
    if (file === undefined) return undefined;
    return reportFile().readReport(file, this.project, file, 'Run Jest again for a new record.');
  }

  /** Whether the last run has failed or obsolete entries. It reads only the first line. */
  hasOpenEntries(): boolean {
    const { file } = this;
    if (file === undefined) return false;
    const [start, descriptor] = [Buffer.alloc(4096), fs.openSync(file, 'r')];
    try {
      return /^.*"open":true/.test(start.toString('utf8', 0, fs.readSync(descriptor, start)));
    } finally {
      fs.closeSync(descriptor);
    }
  }

  saveRun(report: StoredReport & { complete: boolean }): void {
    inFirstCache(this.project, (cache) => reportFile().writeReport(path.join(cache, LAST_RUN), report, this.project));
  }
}
