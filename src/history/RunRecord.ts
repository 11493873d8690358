import path from 'node:path';
import { headOf } from '../disk/git';
import { fs } from '../disk/nodeFs';
import { bytesIfReadable, stampOf, stat } from '../disk/read';
import { sameBytes } from '../model/change';
import { orNothing, quietly } from '../model/errors';
import { idOfPath, relativeTo } from '../model/paths';
import { isApplied, type Entry, type FileDigest, type StoredReport, type TestFileOutcome } from '../model/run';
import { digest } from '../text/digest';
import { appendLines, cachesOf, inFirstCache, linesInCaches } from './caches';
import { readReport, writeReport } from './reportFile';

// It holds JSON, but watch mode reruns after a change to any `.json`, even in node_modules.
const LAST_RUN = 'last-run.record';
const OVERTAKEN = 'last-run.overtaken';
const SOME_RUN = 'a later run';
const ALL = 'a run that replaces this record';

/** A worker holds each of its test files against the same record. */
let lastRead: { stamp: string; run: StoredReport } | undefined;

/** What the reporter leaves for `review`, `accept` and `prune`: the last run that had anything to show. */
export class RunRecord {
  constructor(readonly project: string) {}

  /** The newest, where more than one cache has a record. */
  get file(): string | undefined {
    const timeOf = (file: string): number => orNothing(() => stat(file)?.mtimeMs) ?? -1;
    const [newest] = this.inEachCache(LAST_RUN).sort((a, b) => timeOf(b) - timeOf(a));
    return timeOf(newest!) < 0 ? undefined : newest;
  }

  /** Without the failures that later runs have overtaken, which are in `overtaken`. */
  lastRun(): (StoredReport & { overtaken: Entry[] }) | undefined {
    const { file } = this;
    if (file === undefined) return undefined;
    const [run, notes] = [this.read(file), this.notes()];
    const isOvertaken = (entry: Entry): boolean =>
      entry.status === 'failed' && (notes.has(ALL) || notes.has(this.noteOn(entry)));
    return {
      ...run,
      complete: run.complete && !notes.has(SOME_RUN),
      entries: run.entries.filter((entry) => !isOvertaken(entry)),
      overtaken: run.entries.filter(isOvertaken),
    };
  }

  /**
   * Each test file calls this as it ends, since its run may have no reporter, or never get to the summary. `accept`
   * must not write an output that has been fixed since, nor `prune` delete a file that is back in use.
   */
  noteOvertaken(
    { claims, entries, trees }: Pick<TestFileOutcome, 'claims' | 'entries' | 'trees'>,
    isReported: boolean,
  ): void {
    const file = this.fileIfOpen();
    if (file === undefined) return;
    // The reporter will replace the record, which may be large, so it need not be read.
    if (isReported && entries.length > 0) return appendLines(this.project, OVERTAKEN, [SOME_RUN, ALL]);
    const stamp = `${file} ${stampOf(file)}`;
    if (lastRead?.stamp !== stamp) lastRead = { stamp, run: this.read(file) };

    const checked = new Set([...claims.flatMap(({ path, first, home }) => [first ?? path, home]), ...trees]);
    const verdicts = new Map(entries.map((entry) => [entry.path, entry]));
    const notes = lastRead.run.entries.flatMap((entry) => {
      const { path, status, change } = entry;
      if (status !== 'failed') return status === 'obsolete' ? SOME_RUN : [];
      const again = verdicts.get(path);
      const isSame = again?.change && change && sameBytes(again.change.after, change.after);
      if (isSame && again.compareOnly === entry.compareOnly) return [];
      const isChecked = again || [path, change?.override, change?.tree].some((own) => own && checked.has(own));
      return isChecked ? this.noteOn(entry) : [];
    });
    const noted = this.notes();
    const added = [...new Set(notes)].filter((note) => !noted.has(note));
    appendLines(this.project, OVERTAKEN, added);
  }

  /** Leaves the command what it needs after a run. One with nothing to show only amends the record. */
  update(report: StoredReport & { complete: boolean }, outcomes: TestFileOutcome[]): void {
    const { entries, complete } = report;
    if (entries.length > 0) {
      const hasObsolete = entries.some(({ status }) => status === 'obsolete');
      const head = entries.every(isApplied) ? undefined : headOf(this.project);
      return this.save({ ...report, ...(hasObsolete && this.sourcesOf(outcomes)), head });
    }
    const last = this.fileIfOpen() && this.lastRun();
    if (!last) return;
    const open = last.entries.filter(({ status }) => status !== 'obsolete' || !complete);
    if (open.length < last.entries.length + last.overtaken.length || last.complete !== complete) {
      this.save({ ...last, entries: open, complete, head: open.every(isApplied) ? undefined : last.head });
    }
  }

  private sourcesOf(outcomes: TestFileOutcome[]): Pick<StoredReport, 'testFiles' | 'reads'> {
    const testFiles = new Set(outcomes.map(({ testFile }) => testFile));
    const read = new Set(outcomes.flatMap(({ uses }) => uses.flatMap((use) => (use.kind === 'read' ? use.path : []))));
    const others = [...read].filter((file) => !testFiles.has(file) && idOfPath(this.project, file) && stampOf(file));
    return { testFiles: [...testFiles].map(withDigest), reads: others.map(withDigest) };
  }

  private save(report: StoredReport): void {
    inFirstCache(this.project, (cache) => writeReport(path.join(cache, LAST_RUN), report, this.project));
    for (const notes of this.inEachCache(OVERTAKEN)) quietly(() => fs.unlinkSync(notes));
  }

  private read(file: string): StoredReport {
    return readReport(file, this.project, file, 'Run Jest again for a new record.');
  }

  /** The record, if it has failed or obsolete entries. It reads only the first line. */
  private fileIfOpen(): string | undefined {
    const { file } = this;
    if (file === undefined) return undefined;
    const [start, descriptor] = [Buffer.alloc(4096), fs.openSync(file, 'r')];
    try {
      return /^.*"open":true/.test(start.toString('utf8', 0, fs.readSync(descriptor, start))) ? file : undefined;
    } finally {
      fs.closeSync(descriptor);
    }
  }

  private notes(): Set<string> {
    return linesInCaches(this.project, OVERTAKEN);
  }

  private noteOn(entry: Entry): string {
    return JSON.stringify(relativeTo(this.project, entry.path));
  }

  private inEachCache(name: string): string[] {
    return cachesOf(this.project).map((cache) => path.join(cache, name));
  }
}

/** Those that are still there, and no longer hold what they held. */
export function changedAmong(files: FileDigest[] = []): string[] {
  return files.flatMap((own) => (stat(own.path) && withDigest(own.path).digest !== own.digest ? own.path : []));
}

function withDigest(file: string): FileDigest {
  return { path: file, digest: digest(bytesIfReadable(file) ?? '') };
}
