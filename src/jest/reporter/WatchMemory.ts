import { extname } from 'node:path';
import type { Entry } from '../../model/run';

// Jest starts a rerun within a moment of a write. A later one is the user's doing.
const ECHO_MS = 3000;

/** What watch mode's runs pass on to each other, to tell a rerun that our own writes have set off: an echo. */
export class WatchMemory {
  /** What the runs before this echo changed. Their summary has been cleared from the screen. */
  earlier: Entry[] = [];
  private echoes = 0;
  private echoUntil = 0;

  start(now: number): void {
    this.echoes = now < this.echoUntil ? this.echoes + 1 : 0;
    if (this.echoes === 0) this.earlier = [];
  }

  /** An echo of an echo must write nothing, or output that never settles would keep Jest running. */
  get isLooping(): boolean {
    return this.echoes > 1;
  }

  /** Jest watches the files with these extensions. */
  end(now: number, applied: Entry[], alsoWritten: string[], extensions: string[]): void {
    const again = new Set(applied.map(({ path }) => path));
    this.earlier = [...this.earlier.filter(({ path }) => !again.has(path)), ...applied];
    const isWatched = (file: string): boolean => extensions.includes(extname(file).slice(1));
    this.echoUntil = [...again, ...alsoWritten].some(isWatched) ? now + ECHO_MS : 0;
  }
}
