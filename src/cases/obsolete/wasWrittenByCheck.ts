import { readFile } from '../../disk/read';
import { entryFolders, journalsIn } from '../../history/entryFolders';
import { readJournal } from '../../history/readHistory';

/** Whether the history shows that a check gave the file the content that has this digest. */
export function wasWrittenByCheck(project: string, file: string, digest: string): boolean {
  try {
    return entryFolders(project)
      .flatMap((folder) => journalsIn(folder.path))
      .filter((journal) => readFile(journal.path)?.includes(digest))
      .flatMap((journal) => readJournal(project, journal).steps)
      .some(({ path, after, test }) => path === file && after === digest && test !== undefined);
  } catch {
    // A damaged history proves nothing.
    return false;
  }
}
