/** What one call of `discoverTestCases` or `discoverTestFiles` saw. */
export interface Discovery {
  base: string;
  /** Absent for directory cases. */
  patterns?: string[];
  /** The cases are the leaf directories, since there is no `isCase`. */
  leaves?: true;
  ignore: string[];
  ids: string[];
  /** The other files that it came across. An outcome leaves out those that its test file has a use for. */
  others: string[];
}

/** The files that one test file had a use for, beside those of its claims. */
export interface FileUsage {
  discoveries: Discovery[];
  /** Files in use that have no claim: inputs that were read, and expected paths of checks that came to nothing. */
  used: string[];
  /** Folders in which everything is in use: the expected directories of `checkTree`, and those that were copied. */
  trees: string[];
  /** What its code read is among `used`. */
  isWatched: boolean;
  /** It started a process or a thread. */
  hasUnseenReads: boolean;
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
    used: [...new Set(parts.flatMap(({ used }) => used))],
    trees: [...new Set(parts.flatMap(({ trees }) => trees))],
    isWatched: parts.every(({ isWatched }) => isWatched),
    hasUnseenReads: parts.some(({ hasUnseenReads }) => hasUnseenReads),
  };
}
