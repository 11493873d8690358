/** What one call of `discoverTestCases` or `discoverTestFiles` saw. */
export interface Discovery {
  base: string;
  /** Absent for directory cases. */
  patterns?: string[];
  ignore: string[];
  ids: string[];
  /** The other files that it came across. */
  others: string[];
}

/** The files that one test file had a use for, beside those of its claims. */
export interface FileUsage {
  discoveries: Discovery[];
  /** Files in use that have no claim: inputs that were read, and expected paths of checks that came to nothing. */
  used: string[];
  /** The expected directories of `checkTree`. */
  trees: string[];
}
