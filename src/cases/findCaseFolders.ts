import { readFolder } from '../disk/read';
import { isFileEntry, isLitter, isSkippedFolder } from '../disk/walk';
import { EXPECTED_NAME, GOLDEN_FOLDER, pathOfId } from '../model/paths';

/**
 * The ids of the leaf directories, or of those that `isCase` accepts, and of the files in and between them.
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
    const { files, folders } = contentsOf(folder);
    if (isInCase && files.length > 0) return true;
    const prefix = id === '' ? '' : `${id}/`;
    // An ignored folder is entered only for the sake of an exception below it.
    const mayBeCase = id !== '' && !isInCase && !isIgnored(id);
    const hasOwnFiles = mayBeCase && files.length > 0;
    const isAccepted = mayBeCase && files.length + folders.length > 0 && Boolean(isCase?.(folder));

    const trees: string[] = [];
    let isLeaf = true;
    for (const name of isAccepted && hasOwnFiles ? [] : folders) {
      if (isIgnored(`${prefix}${name}/`)) continue;
      // The expected directory of a tree belongs to its case.
      if (hasOwnFiles && !isCase && EXPECTED_NAME.test(name)) trees.push(name);
      else if (visit(pathOfId(folder, name), prefix + name, isInCase || isAccepted)) isLeaf = false;
    }
    const hasFiles = hasOwnFiles || !isLeaf;
    if (hasFiles && (isCase ? isAccepted : isLeaf)) ids.push(id);
    for (const name of !hasOwnFiles ? [] : isLeaf ? files : [...files, ...trees]) {
      if (!isIgnored(prefix + name)) others.push(prefix + name);
    }
    return hasFiles;
  };
  visit(base, '', false);
  return { ids, others };
}

function contentsOf(folder: string): { files: string[]; folders: string[] } {
  const files: string[] = [];
  const folders: string[] = [];
  for (const entry of readFolder(folder)) {
    const { name } = entry;
    if (!entry.isDirectory()) {
      if (!isLitter(name) && isFileEntry(folder, entry)) files.push(name);
    } else if (!isSkippedFolder(name) && name !== GOLDEN_FOLDER) folders.push(name);
  }
  return { files, folders };
}
