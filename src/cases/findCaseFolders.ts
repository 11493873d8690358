import { readFolder } from '../disk/read';
import { isFileEntry, isLitter, isSkippedFolder } from '../disk/walk';
import { EXPECTED_NAME, GOLDEN_FOLDER, pathOfId } from '../model/paths';

/**
 * The ids of the leaf directories, or of those that `isCase` accepts, and of the files named like expected ones.
 * Empty folders count for nothing, since git does not keep them and the result must be the same in every clone.
 */
export function findCaseFolders(
  base: string,
  isCase: ((folder: string) => boolean) | undefined,
  isIgnored: (id: string) => boolean,
): { ids: string[]; others: string[] } {
  const ids: string[] = [];
  const others: string[] = [];

  /** Returns whether the folder holds a file at any depth. */
  const visit = (folder: string, id: string, isInCase: boolean): boolean => {
    const [files, folders]: [string[], string[]] = [[], []];
    for (const entry of readFolder(folder)) {
      const { name } = entry;
      if (!entry.isDirectory()) {
        if (!isLitter(name) && isFileEntry(folder, entry)) files.push(name);
      } else if (!isSkippedFolder(name) && name !== GOLDEN_FOLDER) folders.push(name);
    }
    const prefix = id === '' ? '' : `${id}/`;
    const isAccepted = id !== '' && !isInCase && files.length + folders.length > 0 && Boolean(isCase?.(folder));
    let isLeaf = true;
    for (const name of folders) {
      // The expected directory of a tree belongs to its case.
      const isExpected = id !== '' && files.length > 0 && EXPECTED_NAME.test(name) && !isCase;
      if (isExpected || isIgnored(prefix + name)) continue;
      if (visit(pathOfId(folder, name), prefix + name, isInCase || isAccepted)) isLeaf = false;
    }
    const hasFiles = files.length > 0 || !isLeaf;
    if (hasFiles && (isCase ? isAccepted : isLeaf && id !== '')) ids.push(id);
    for (const name of isInCase || id === '' ? [] : files) {
      if (EXPECTED_NAME.test(name) && !isIgnored(prefix + name)) others.push(prefix + name);
    }
    return hasFiles;
  };
  visit(base, '', false);
  return { ids, others };
}
