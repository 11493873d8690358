import { readFile } from '../../disk/read';
import { entryFolders, journalsIn } from '../../history/entryFolders';
import { readJournal } from '../../history/readHistory';
import { digest } from '../../text/digest';

/** Whether the history shows that a check gave the file its present content. */
export function wasWrittenByCheck(project: string, file: string): boolean {
  try {
    const content = digest(readFile(file) ?? '');
    return entryFolders(project)
      .flatMap((folder) => journalsIn(folder.path))
      .filter((journal) => readFile(journal.path)?.includes(content))
      .flatMap((journal) => readJournal(project, journal).steps)
      .some(({ path, after, test }) => path === file && after === content && test !== undefined);
  } catch {
    // A damaged history proves nothing.
    return false;
  }
}
