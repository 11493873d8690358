import { extname } from 'node:path';
import { stampOf } from '../../disk/read';
import type { Entry } from '../../model/run';
import { interceptChanges } from '../internals/watchedChanges';

/** What the runs of watch mode pass on to each other, to tell a rerun that only our own writes have triggered. */
export class WatchMemory {
  /** What the runs before this rerun changed. Their summary has been cleared from the screen. */
  earlier: Entry[] = [];
  private reruns = 0;
  /** The files that the last run wrote, as it left them. */
  private written = new Map<string, string>();
  private wantsRerun = false;
  private hasUserActed = false;
  /** While `-u` runs, changes wait here until it is known which of them are ours. */
  private held?: (() => void)[];

  constructor() {
    interceptChanges((files, handOn) => {
      const judge = (): void => handOn((file) => this.wantsRerun || !this.isOurs(file));
      if (this.held) return void this.held.push(judge);
      if (!files.every((file) => this.isOurs(file))) this.noteUserAction();
      judge();
    });
    // Jest reads the keys already, so one more listener changes nothing for it.
    if (process.stdin.isTTY) process.stdin.prependListener('data', () => this.noteUserAction());
  }

  noteUserAction(): void {
    this.hasUserActed = true;
  }

  start(isUpdate: boolean): void {
    this.reruns = this.wantsRerun && !this.hasUserActed ? this.reruns + 1 : 0;
    if (this.reruns === 0) this.earlier = [];
    if (isUpdate) this.held = [];
  }

  /** The second rerun in a row must write nothing, or output that never settles would keep Jest running. */
  get isLooping(): boolean {
    return this.reruns > 1;
  }

  /** Jest watches the files with these extensions. */
  end(applied: Entry[], alsoWritten: string[], extensions: string[]): void {
    const again = new Set(applied.map(({ path }) => path));
    this.earlier = [...this.earlier.filter(({ path }) => !again.has(path)), ...applied];
    const written = [...again, ...alsoWritten];
    for (const file of written) this.written.set(file, stampOf(file));
    // After `-u` the tests have passed, and a rerun would only throw the user out of Jest's interactive update.
    const isWatched = (file: string): boolean => extensions.includes(extname(file).slice(1));
    this.wantsRerun = !this.held && again.size > 0 && written.some(isWatched);

    const held = this.held ?? [];
    this.held = undefined;
    for (const judge of held) judge();
    this.hasUserActed = false;
  }

  isOurs(file: string): boolean {
    return this.written.has(file) && this.written.get(file) === stampOf(file);
  }
}
