// The one record of what a test file used. Obsolete files and the selection by changed case both go by it.
import path from 'node:path';
import { splitExtension } from './paths';

/** What one call of `discoverTestCases` or `discoverTestFiles` saw. */
export interface Discovery {
  base: string;
  /** Absent for directory cases. */
  patterns?: string[];
  /** What follows the stem of an input, longest first, where that is more than its last extension. */
  extensions?: string[];
  /** The cases are the leaf directories, since there is no `isCase`. */
  leaves?: true;
  ignore: string[];
  ids: string[];
  /** What `ignore` has left out. A folder ends in `/`. */
  ignored: string[];
  /** The other files that it came across. A `FileUsage` leaves out those that its test file has used. */
  others: string[];
}

export interface Use {
  path: string;
  /**
   * - `read`: it read the file or loaded it as a module, or tried to.
   * - `probe`: it asked whether something is there.
   * - `list`: it listed the folder.
   * - `tree`: it used all that is below the folder, as a copy does.
   * - `name`: a case gave it the path, which may be of a file or a folder.
   * - `unseen`: it started a process or a thread, which may read anything. The path is empty.
   */
  kind: 'read' | 'probe' | 'list' | 'tree' | 'name' | 'unseen';
  /** The full name of the test, if one was running. Only the sequencer asks for it. */
  test?: string;
  /** The input of the case whose options these are. */
  optionsOf?: string;
}

/** What one test file used, beside the files of its claims. */
export interface FileUsage {
  discoveries: Discovery[];
  uses: Use[];
  /** The expected directories of `checkTree`. */
  trees: string[];
  /** What its code read is among `uses`. */
  isWatched: boolean;
}

/** The usage of a test file that ran in several slices. Each slice made the same discoveries. */
export function mergeUsage(parts: FileUsage[]): FileUsage {
  const discoveries = new Map<string, Discovery>();
  for (const discovery of parts.flatMap((part) => part.discoveries)) {
    const key = JSON.stringify({ ...discovery, others: undefined });
    // A slice leaves out of `others` the files that it has used.
    const earlier = discoveries.has(key) ? new Set(discoveries.get(key)!.others) : undefined;
    discoveries.set(key, { ...discovery, others: discovery.others.filter((id) => earlier?.has(id) ?? true) });
  }
  return {
    discoveries: [...discoveries.values()],
    uses: parts.flatMap(({ uses }) => uses),
    trees: [...new Set(parts.flatMap(({ trees }) => trees))],
    isWatched: parts.every(({ isWatched }) => isWatched),
  };
}

export function hasUnseenReads({ uses }: Pick<FileUsage, 'uses'>): boolean {
  return uses.some(({ kind }) => kind === 'unseen');
}

/** The path or id of an input without its extension. */
export function stemOf(input: string, extensions?: string[]): string {
  const extension = extensions?.find((own) => input.endsWith(own));
  return extension ? input.slice(0, -extension.length) : splitExtension(input)[0];
}

/** The folders of directory cases, and of file cases that are all called alike, such as `input.js`. */
export function caseFolders({ ids, patterns }: Pick<Discovery, 'ids' | 'patterns'>): string[] | undefined {
  if (!patterns) return ids;
  const first = path.posix.parse(ids[0]!).name;
  const areAlike = ids.every((id) => id.includes('/') && path.posix.parse(id).name === first);
  return areAlike ? ids.map((id) => path.posix.dirname(id)) : undefined;
}
