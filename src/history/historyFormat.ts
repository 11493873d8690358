// How the history lies on disk. docs/formats.md describes it.
import type { Change, FileTraits } from '../model/change';
import { RemasterError } from '../model/errors';
import { digest } from '../text/digest';

export const HISTORY_VERSION = 1;

/** The folder of an entry: its place in the order, and the key by which the processes of one run find it. */
export const ENTRY_NAME = /^(\d+)-([\da-z]+)$/;

/** A journal: when it was begun, for which test file, by whom, and once it is closed, how many bytes it keeps. */
export const JOURNAL_NAME = /^(\d+)-([\da-z]+)-[\da-z]+\.(?:open|(\d+)\.journal)$/;

export const ENDING_NAME = 'ending';

/** In the cache: a line for each step that someone has decided about. */
export const DECISIONS_NAME = 'decisions';

/** In the cache: a closed journal of what old entries held for files that are still unreviewed. */
export const CARRIED_NAME = 'carried';

/** In the cache: a digest of the state in which a run last found nothing unreviewed, and the files in it. */
export const ALL_REVIEWED_NAME = 'all-reviewed';

/** In the cache: what releases before the history kept, which is the last changes only, as a report. */
export const LAST_CHANGES = 'last-changes.record';

/** The first line of a journal. */
export interface Opening {
  version: number;
  /** What made the entry, as it would be typed. */
  by: string;
  /** The process whose end, with no ending written, means that the entry was cut short. */
  pid: number;
}

/** A line for each change, written before the file is touched. */
export interface JournalStep extends FileTraits, Partial<Pick<Change, 'reason' | 'exact'>> {
  path: string;
  /** The file that was really written, where a symlink led elsewhere. */
  real?: string;
  at: number;
  /** Digests. `null` is no file. */
  before: string | null;
  after: string | null;
  /** Of `before`. */
  size: number;
  test?: string;
  testFile?: string;
  /** The paths of the change's `basis` and `sameAs`. */
  basis?: string;
  sameAs?: string;
  /** In a run: the commit that git had checked out, or `null`. Earlier releases did not note it. */
  head?: string | null;
  /** In a run: it gives an unreviewed file its baseline. */
  isBack?: boolean;
}

/** Turns each path of a step into another, in place. On disk they start from the project folder. */
export function mapPaths(step: JournalStep, map: (file: string) => string): JournalStep {
  for (const name of ['path', 'real', 'testFile', 'basis', 'sameAs'] as const) {
    if (step[name] !== undefined) step[name] = map(step[name]);
  }
  return step;
}

/** The one line of an entry's `ending`. */
export interface Ending {
  journals: number;
  isCutShort?: boolean;
  /** For an `undo` that had to leave files: those, and the folder of the oldest entry that it was to revert. */
  left?: { paths: string[]; upTo: string };
}

const SUM_LENGTH = 16;

/** A line of JSON behind its checksum. */
export function printLine(value: object): string {
  const json = JSON.stringify(value);
  return `${digest(json).slice(0, SUM_LENGTH)} ${json}\n`;
}

export function parseLine<T>(line: string): T {
  const json = line.slice(SUM_LENGTH + 1);
  if (line.slice(0, SUM_LENGTH) !== digest(json).slice(0, SUM_LENGTH)) {
    throw new RemasterError('a line does not match its checksum');
  }
  return JSON.parse(json) as T;
}

/** A closed journal. */
export function printJournal(by: string, steps: JournalStep[]): string {
  const opening: Opening = { version: HISTORY_VERSION, by, pid: process.pid };
  return [opening, ...steps, { end: steps.length }].map(printLine).join('');
}

export function parseJournal(text: string, isClosed: boolean): { opening?: Opening; steps: JournalStep[] } {
  // What follows the last line end was torn off by a kill, before its file was touched.
  const [opening, ...lines] = text.split('\n').slice(0, -1).map(parseLine) as [
    Opening?,
    ...(JournalStep | { end: number })[],
  ];
  if (opening && opening.version !== HISTORY_VERSION) {
    throw new RemasterError(`it has version ${opening.version}, and this jest-remaster reads ${HISTORY_VERSION}`);
  }
  const steps = lines.filter((line) => 'path' in line);
  const last = lines.at(-1);
  if (isClosed && !(last && 'end' in last && last.end === steps.length)) {
    throw new RemasterError('a journal has lost lines');
  }
  return { opening, steps };
}
