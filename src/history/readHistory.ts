import path from 'node:path';
import { namesIn, readFile, readFolder, stampOf, stat } from '../disk/read';
import { isRunning } from '../disk/temporary';
import { messageOf, RemasterError } from '../model/errors';
import { groupBy } from '../model/groupBy';
import { byCodeUnit, pathOfId } from '../model/paths';
import { digest } from '../text/digest';
import { cachesOf, Contents } from './caches';
import {
  CARRIED_NAME,
  ENDING_NAME,
  ENTRY_NAME,
  JOURNAL_NAME,
  LAST_CHANGES,
  mapPaths,
  parseJournal,
  parseLine,
  type Ending,
  type JournalStep,
} from './historyFormat';
import { readReport } from './reportFile';

export interface EntryFolder {
  cache: string;
  path: string;
  place: number;
  key: string;
}

interface JournalFile {
  path: string;
  at: number;
  unit: string;
  /** Unknown while it is open. */
  size: number | undefined;
}

/** Who writes an entry: a command, or any process of one Jest run. */
export interface Author {
  key: string;
  /** An entry of that key from before this time belongs to an earlier run. */
  since: number;
  by: string;
  pid: number;
}

/** The folders of a project's history, newest first. The order goes by a count, since clocks get set back. */
export function entryFolders(project: string): EntryFolder[] {
  const folders = cachesOf(project).flatMap((cache) =>
    namesIn(path.join(cache, 'history')).flatMap((name) => {
      const [, place, key] = ENTRY_NAME.exec(name) ?? [];
      return key ? { cache, path: path.join(cache, 'history', name), place: Number(place), key } : [];
    }),
  );
  return folders.sort((a, b) => b.place - a.place || byCodeUnit(a.key, b.key));
}

/** Oldest first. */
export function journalsIn(folder: string): JournalFile[] {
  const journals = readFolder(folder).flatMap(({ name }) => {
    const [, at, unit, size] = JOURNAL_NAME.exec(name) ?? [];
    return unit ? { path: path.join(folder, name), at: Number(at), unit, size: size ? Number(size) : undefined } : [];
  });
  return journals.sort((a, b) => a.at - b.at);
}

/** The folder that this author has begun, if any. */
export function folderOf({ key, since }: Author, folders: EntryFolder[]): EntryFolder | undefined {
  const newest = folders.find((folder) => folder.key === key);
  const isEarlier = newest && since > 0 && (journalsIn(newest.path)[0]?.at ?? since) < since;
  return isEarlier ? undefined : newest;
}

/** One Jest run or one command that changed files. */
export interface HistoryEntry {
  id: string;
  at: number;
  by: string;
  /** Jest made it, and no command. */
  isRun: boolean;
  state: 'finished' | 'running' | 'cut short' | 'damaged';
  /** What is wrong with a damaged one. Its steps are those that can still be read. */
  problem?: string;
  /** In the order of events, with absolute paths. */
  steps: JournalStep[];
  left?: Ending['left'];
  /** The bytes of a step's `before`, unless they are lost. */
  load(name: string): Buffer | undefined;
}

/** The entries, newest first. Each is read only when it is asked for. */
export function* readHistory(project: string): Generator<HistoryEntry, void> {
  for (const folder of entryFolders(project)) {
    const entry = readEntry(project, folder);
    const parts = splitAtEdits(entry.steps).reverse();
    for (const steps of parts) {
      if (entry.state === 'damaged' || netSteps(steps).length > 0) yield { ...entry, steps };
    }
  }
  const released = path.join(cachesOf(project)[0]!, LAST_CHANGES);
  if (stat(released)) yield readLastChanges(project, released);
}

/** What was carried over from entries that have been dropped. It is older than all, and has no number. */
export function readCarried(project: string): HistoryEntry[] {
  return cachesOf(project).flatMap((cache): HistoryEntry[] => {
    const file = path.join(cache, CARRIED_NAME);
    if (stampOf(file) === '') return [];
    const contents = new Contents(cache);
    const entry = { id: CARRIED_NAME, at: 0, by: 'jest', isRun: true, load: (name: string) => contents.load(name) };
    try {
      return [{ ...entry, state: 'finished', steps: readJournal(project, { path: file, size: 0 }).steps }];
    } catch (error) {
      return [{ ...entry, state: 'damaged', problem: messageOf(error), steps: [] }];
    }
  });
}

/** For each file that ends up changed, one step from its first content to its last. */
export function netSteps(steps: JournalStep[]): JournalStep[] {
  return [...groupBy(steps, fileOf).values()]
    .map((own) => ({ ...own[0], after: own.at(-1)!.after }))
    .filter(({ before, after }) => before !== after);
}

export function fileOf({ path, real }: JournalStep): string {
  return real ?? path;
}

export function readJournal(
  project: string,
  { path: file, size }: Pick<JournalFile, 'path' | 'size'>,
): ReturnType<typeof parseJournal> {
  const { opening, steps } = parseJournal(readFile(file)?.toString() ?? '', size !== undefined);
  const resolve = (id: string): string => (/^\.\.|^\w:/.test(id) ? path.resolve(project, id) : pathOfId(project, id));
  for (const step of steps) mapPaths(step, resolve);
  return { opening, steps };
}

export function readEntry(project: string, folder: EntryFolder): HistoryEntry {
  const problems: string[] = [];
  const attempt = <T>(read: () => T): T[] => {
    try {
      return [read()];
    } catch (error) {
      problems.push(messageOf(error));
      return [];
    }
  };
  const files = attempt(() => journalsIn(folder.path)).flat();
  const journals = files.flatMap((file) => attempt(() => readJournal(project, file)));
  const [ending] = attempt(() => readEnding(folder, files.length));
  const opening = journals.find(({ opening }) => opening)?.opening;
  const isWhole = ending && !ending.isCutShort && files.every(({ size }) => size !== undefined);
  const isLive = !ending && opening && isRunning(opening.pid);
  const contents = new Contents(folder.cache);
  return {
    id: path.basename(folder.path),
    at: files[0]?.at ?? stat(folder.path)?.mtimeMs ?? 0,
    by: opening?.by ?? 'unknown',
    isRun: opening?.by.startsWith('jest') ?? false,
    state: problems.length > 0 ? 'damaged' : isWhole ? 'finished' : isLive ? 'running' : 'cut short',
    problem: problems[0],
    steps: journals.flatMap(({ steps }) => steps).sort((a, b) => (journals.length > 1 ? a.at - b.at : 0)),
    left: ending?.left && { ...ending.left, paths: ending.left.paths.map((file) => path.resolve(project, file)) },
    load: (name) => contents.load(name),
  };
}

function readEnding(folder: EntryFolder, journals: number): Ending | undefined {
  const text = readFile(path.join(folder.path, ENDING_NAME))?.toString();
  const ending = text === undefined ? undefined : parseLine<Ending>(text.trimEnd());
  if (ending && ending.journals > journals) throw new RemasterError('a journal is missing');
  return ending;
}

/** An edit that was made and overwritten within one run starts another entry, or no number would lead back to it. */
function splitAtEdits(steps: JournalStep[]): JournalStep[][] {
  const parts: JournalStep[][] = [[]];
  const versions = new Map<string, (string | null)[]>();
  for (const step of steps) {
    if (versions.get(fileOf(step))?.includes(step.before) === false) {
      parts.push([]);
      versions.clear();
    }
    versions.set(fileOf(step), [...(versions.get(fileOf(step)) ?? []), step.before, step.after]);
    parts.at(-1)!.push(step);
  }
  return parts;
}

function readLastChanges(project: string, file: string): HistoryEntry {
  const at = stat(file)!.mtimeMs;
  const contents = new Map<string, Buffer>();
  const entry = {
    id: LAST_CHANGES,
    at,
    by: 'an earlier jest-remaster',
    isRun: true,
    load: (name: string) => contents.get(name),
  };
  try {
    const steps = readReport(file, project, LAST_CHANGES, '').entries.map(({ path, change }): JournalStep => {
      // A change that was too large for that record gets digests that no content has.
      if (!change) return { path, at, before: 'lost', after: 'unknown', size: 0 };
      const [before = null, after = null] = [change.before, change.after].map((bytes) => bytes && digest(bytes));
      if (before) contents.set(before, change.before!);
      return { path, at, before, after, size: change.before?.length ?? 0, ...change.traits };
    });
    return { ...entry, state: 'finished', steps };
  } catch (error) {
    return { ...entry, state: 'damaged', problem: messageOf(error).trim(), steps: [] };
  }
}
