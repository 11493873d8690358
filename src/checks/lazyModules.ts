import { lazily } from '../disk/nodeFs';

// A passing check needs none of these, and they bring in diff, chalk and micromatch.
export const failures = lazily<typeof import('../messages/failures')>(() => require('../messages/failures'));
export const globs = lazily<typeof import('../plan/globs')>(() => require('../plan/globs'));
export const testFiles = lazily<typeof import('../plan/testFileMatcher')>(() => require('../plan/testFileMatcher'));

export function ignoreMatcher(patterns: readonly string[]): (id: string) => boolean {
  return patterns.length > 0 ? globs().ignoreMatcher(patterns) : () => false;
}
