import path from 'node:path';
import { fs } from '../disk/nodeFs';
import { writeAtomically } from '../disk/write';
import { quietly } from '../model/errors';
import { HISTORY_LIMITS } from '../model/limits';
import { relativeTo } from '../model/paths';
import { cachesOf, Contents, inFirstCache } from './caches';
import { CARRIED_NAME, ENDING_NAME, LAST_CHANGES, mapPaths, printJournal, printLine } from './historyFormat';
import type { Ending } from './historyFormat';
import { entryFolders, folderOf, journalsIn, netSteps, readEntry, type Author, type EntryFolder } from './readHistory';
import { Unreviewed, type Rewrite } from './Unreviewed';

// Trimming reads every journal, so it waits until there are this many entries too many.
const SLACK = 10;

/** Marks the author's entry as ended, if there is one, and drops old entries. A failure here loses nothing. */
export function endEntry(project: string, author: Author, { isCutShort, left }: Omit<Ending, 'journals'> = {}): void {
  quietly(() => {
    const folders = entryFolders(project);
    const own = folderOf(author, folders);
    if (!own) return;
    const paths = left?.paths.map((file) => relativeTo(project, file)) ?? [];
    const ending: Ending = { journals: journalsIn(own.path).length, isCutShort, left: left && { ...left, paths } };
    writeAtomically(path.join(own.path, ENDING_NAME), [printLine(ending)]);
    trimHistory(project);
  });
}

export function trimHistory(project: string, limits = HISTORY_LIMITS): void {
  const folders = entryFolders(project);
  if (folders.length <= limits.entries + SLACK && mostBytesIn(project, folders) <= limits.bytes) return;

  const kept = new Map(cachesOf(project).map((cache) => [cache, new Set<string>()]));
  const dropped: EntryFolder[] = [];
  let [count, bytes, isFull] = [0, 0, false];
  for (const folder of folders) {
    const { steps, state } = readEntry(project, folder);
    const names = kept.get(folder.cache)!;
    const added = new Map(steps.flatMap(({ before, size }) => (before && !names.has(before) ? [[before, size]] : [])));
    for (const size of added.values()) bytes += size;
    isFull ||= count > 0 && (count >= limits.entries || bytes > limits.bytes);
    if (isFull && state !== 'running') dropped.push(folder);
    else for (const name of added.keys()) names.add(name);
    if (netSteps(steps).length > 0) count++;
  }
  if (!isFull) return;
  const gone = new Set([...dropped.map((folder) => path.basename(folder.path)), CARRIED_NAME, LAST_CHANGES]);
  const unreviewed = new Unreviewed(project);
  // If this fails, nothing is dropped.
  const carried = carryOver(
    project,
    unreviewed.stillNeeded().map((trail) => trail.filter(({ entry }) => gone.has(entry.id))),
  );
  for (const folder of dropped) removeFolder(folder.path);
  unreviewed.forgetAllBut(({ id }) => !gone.has(id));
  for (const [cache, names] of kept) {
    quietly(() => new Contents(cache).keepOnly(new Set([...names, ...carried])));
    quietly(() => fs.unlinkSync(path.join(cache, LAST_CHANGES)));
  }
}

/** Keeps each of these parts of a trail as one step. Returns the digests of their baselines. */
function carryOver(project: string, parts: Rewrite[][]): string[] {
  // Two trails of a file may share their start.
  const byEnd = new Map(parts.flatMap((part) => (part.length > 0 ? [[part.at(-1)!.step, part] as const] : [])));
  return inFirstCache(project, (cache) => {
    const contents = new Contents(cache);
    fs.mkdirSync(contents.folder, { recursive: true });
    const steps = [...byEnd].map(([last, part]) => {
      const { step: first, entry } = part[0]!;
      // It may lie in another cache, or in the record of the first release.
      const baseline = first.before === null ? undefined : entry.load(first.before);
      if (baseline) contents.save(baseline);
      const { mode, link } = part.find(({ step }) => step.after === null)?.step ?? {};
      const { before, size, basis } = first;
      const step = { ...last, before, size, basis, mode, link, reason: first === last ? last.reason : undefined };
      return mapPaths(step, (file) => relativeTo(project, file));
    });
    writeAtomically(path.join(cache, CARRIED_NAME), [
      printJournal(
        'jest',
        steps.sort((a, b) => a.at - b.at),
      ),
    ]);
    return steps.flatMap(({ before }) => before ?? []);
  });
}

/** From the names of the journals alone, so a content that several keep counts several times. */
function mostBytesIn(project: string, folders: EntryFolder[]): number {
  const sizes = folders.flatMap((folder): { size?: number }[] => {
    const journals = journalsIn(folder.path);
    return journals.every(({ size }) => size !== undefined) ? journals : readEntry(project, folder).steps;
  });
  return sizes.reduce((sum, { size = 0 }) => sum + size, 0);
}

/** Half an entry would read as damaged, so it leaves the history in one step. */
function removeFolder(folder: string): void {
  fs.renameSync(folder, `${folder}.old`);
  fs.rmSync(`${folder}.old`, { recursive: true, force: true });
}
