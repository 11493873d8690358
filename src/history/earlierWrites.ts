import { currentBytes } from '../disk/read';
import type { Change } from '../model/change';
import { Contents } from './Contents';
import { entryFolders, folderOf, journalsIn, type Author } from './entryFolders';
import { netSteps, readJournal } from './readHistory';

/** What this run has written for a test file already. There is something only if a worker died and Jest runs it again. */
export function earlierWrites(project: string, author: Author, unit: string): { change: Change; test?: string }[] {
  const folder = folderOf(author, entryFolders(project));
  if (!folder) return [];
  const journals = journalsIn(folder.path).filter((journal) => journal.unit === unit);
  const steps = netSteps(journals.flatMap((journal) => readJournal(project, journal).steps));
  return steps.map(({ path, before: name, test }) => {
    const [before, after] = [name ? (new Contents(folder.cache).load(name) ?? null) : null, currentBytes(path)];
    return { test, change: { path, before, after, reason: before ? 'mismatch' : 'missing' } };
  });
}
