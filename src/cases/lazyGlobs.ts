import { lazily } from '../disk/nodeFs';

// Loading micromatch takes longer than most suites take to discover their cases.
export const globs = lazily<typeof import('../text/globs')>(() => require('../text/globs'));

export function ignoreMatcher(patterns: readonly string[]): (id: string) => boolean {
  return patterns.length > 0 ? globs().ignoreMatcher(patterns) : () => false;
}
