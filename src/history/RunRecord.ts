import path from 'node:path';
import { fs, lazily } from '../disk/nodeFs';
import { realPath, stat } from '../disk/read';
import { writeAtomically } from '../disk/write';
import { isWithin } from '../model/paths';
import type { Entry, StoredReport } from '../model/run';
import { digest } from '../text/digest';

const reportFile = lazily<typeof import('./reportFile')>(() => require('./reportFile'));

// They hold JSON, but watch mode reruns after a change to any `.json`, even in node_modules.
const LAST_RUN = 'last-run.record';
const LAST_CHANGES = 'last-changes.record';

/** What the reporter leaves for the command: the last run that had anything to show, and the last changes made. */
export class RunRecord {
  private readonly folder: string;

  constructor(readonly project: string) {
    const modules = path.join(project, 'node_modules');
    // Checkouts that link to one node_modules must not act on each other's runs.
    const isShared = !isWithin(realPath(project), realPath(modules));
    this.folder = path.join(modules, '.cache', 'jest-remaster', isShared ? digest(project).slice(0, 16) : '');
  }

  lastRun(): StoredReport | undefined {
    return this.read(LAST_RUN);
  }

  /** Whether the last run has failed or obsolete entries. It reads only the first line. */
  hasOpenEntries(): boolean {
    const file = path.join(this.folder, LAST_RUN);
    if (!stat(file)) return false;
    const [start, descriptor] = [Buffer.alloc(4096), fs.openSync(file, 'r')];
    try {
      return /^.*"open":true/.test(start.toString('utf8', 0, fs.readSync(descriptor, start)));
    } finally {
      fs.closeSync(descriptor);
    }
  }

  saveRun(report: StoredReport & { complete: boolean }): void {
    this.write(LAST_RUN, report);
  }

  lastChanges(): StoredReport | undefined {
    return this.read(LAST_CHANGES);
  }

  saveChanges(root: string, entries: Entry[]): void {
    this.write(LAST_CHANGES, { root, mode: 'remaster', passed: 0, entries });
  }

  /** Returns a function that puts the last changes back, for a command that turns out to change nothing. */
  keepChanges(): () => void {
    const file = path.join(this.folder, LAST_CHANGES);
    const saved = stat(file) && fs.readFileSync(file);
    return () => (saved ? writeAtomically(file, [saved]) : fs.unlinkSync(file));
  }

  private read(name: string): StoredReport | undefined {
    const file = path.join(this.folder, name);
    return stat(file) && reportFile().readReport(file, this.project, file, 'Run Jest again for a new record.');
  }

  private write(name: string, report: StoredReport): void {
    // A project without node_modules may not ignore that folder.
    const ignore = path.join(this.folder, '.gitignore');
    if (!stat(ignore)) writeAtomically(ignore, ['*\n']);
    reportFile().writeReport(path.join(this.folder, name), report, this.project);
  }
}
