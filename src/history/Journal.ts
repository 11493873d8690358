import path from 'node:path';
import { fs } from '../disk/nodeFs';
import { uniqueName } from '../disk/temporary';
import { writeAll } from '../disk/write';
import type { Change } from '../model/change';
import { quietly } from '../model/errors';
import { idOfPath, relativeTo } from '../model/paths';
import { digest } from '../text/digest';
import { Contents, inFirstCache } from './caches';
import { HISTORY_VERSION, mapPaths, printLine, type JournalStep, type Opening } from './historyFormat';
import { entryFolders, folderOf, type Author } from './readHistory';

/** What the journal of a test file notes beside its changes. */
export interface Origin {
  /** Tells the journals of this test file from those of others. */
  unit: string;
  testFile: string;
  notesOn(file: string, change: Change): Pick<JournalStep, 'head' | 'isBack'>;
  /** Called in the one process that makes the entry. */
  onNewEntry(): void;
}

/** One process's part of an entry in the history. Nothing is on disk until the first change. */
export class Journal {
  private open?: { name: string; descriptor: number; contents: Contents };
  private length = 0;
  private count = 0;
  private size = 0;

  constructor(
    readonly project: string,
    private readonly author: Author,
    private readonly origin?: Origin,
  ) {}

  /** Keeps the old content of a file, and returns its digest. */
  save(before: Buffer | null): string | null {
    const { contents } = (this.open ??= this.begin());
    return before && contents.save(before);
  }

  /** Runs `write` once the change is on record, and takes the record back if that fails. */
  around(change: Change, known: Pick<JournalStep, 'before' | 'real' | 'test'>, write: () => void): void {
    const { project, origin } = this;
    const { descriptor } = this.open!;
    const step: JournalStep = {
      ...known,
      path: change.path,
      at: Date.now(),
      after: change.after && digest(change.after),
      size: change.before?.length ?? 0,
      ...(change.after === null && change.traits),
      ...(origin && {
        testFile: origin.testFile,
        reason: change.reason,
        exact: change.exact || undefined,
        basis: change.basis?.path,
        sameAs: change.sameAs?.path,
        ...origin.notesOn(known.real ?? change.path, change),
      }),
    };
    mapPaths(step, (file) => idOfPath(project, file) ?? relativeTo(project, file));
    const { length } = this;
    try {
      this.append(descriptor, step);
      write();
    } catch (error) {
      quietly(() => fs.ftruncateSync(descriptor, (this.length = length)));
      throw error;
    }
    this.count++;
    this.size += step.size;
  }

  /** A journal that cannot be closed stays open, and reads as that of a killed process. */
  close(): void {
    if (!this.open) return;
    const { name, descriptor } = this.open;
    const isEnded = quietly(() => this.append(descriptor, { end: this.count }));
    quietly(() => fs.closeSync(descriptor));
    if (isEnded) quietly(() => fs.renameSync(`${name}.open`, `${name}.${this.size + this.length}.journal`));
    this.open = undefined;
    this.count = this.size = 0;
  }

  private begin(): NonNullable<Journal['open']> {
    const { key, by, pid } = this.author;
    const folders = entryFolders(this.project);
    const place = folderOf(this.author, folders)?.place ?? (folders[0]?.place ?? 0) + 1;
    return inFirstCache(this.project, (cache) => {
      const contents = new Contents(cache);
      const folder = path.join(cache, 'history', `${place}-${key}`);
      for (const needed of [contents.folder, path.dirname(folder)]) fs.mkdirSync(needed, { recursive: true });
      if (quietly(() => fs.mkdirSync(folder))) this.origin?.onNewEntry();
      const name = path.join(folder, `${Date.now()}-${this.origin?.unit ?? 'all'}-${uniqueName()}`);
      const descriptor = fs.openSync(`${name}.open`, 'wx');
      try {
        this.length = 0;
        this.append(descriptor, { version: HISTORY_VERSION, by, pid } satisfies Opening);
      } catch (error) {
        fs.closeSync(descriptor);
        throw error;
      }
      return { name, descriptor, contents };
    });
  }

  private append(descriptor: number, line: object): void {
    const bytes = Buffer.from(printLine(line));
    writeAll(descriptor, bytes, this.length);
    this.length += bytes.length;
  }
}
