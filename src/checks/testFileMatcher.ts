import nodePath from 'node:path';
import { plainMatcher } from '../cases/globs';
import { isWithin, type PlatformPath } from '../model/paths';

/** The part of a project's Jest config that decides which files are tests. */
export interface TestSelection {
  roots: readonly string[];
  moduleFileExtensions: readonly string[];
  modulePathIgnorePatterns: readonly string[];
  testPathIgnorePatterns: readonly string[];
  testMatch: readonly string[];
  testRegex: readonly (string | RegExp)[];
}

/** Whether Jest would collect a file as a test, if it existed. */
export function testFileMatcher(config: TestSelection, path: PlatformPath = nodePath): (file: string) => boolean {
  const ignored = config.testPathIgnorePatterns.map((source) => RegExp(source));
  const regexes = config.testRegex.map((source) => RegExp(source));
  const globs = config.testMatch.map((glob) => {
    const isNegative = glob.startsWith('!');
    return { isNegative, matches: plainMatcher(glob) };
  });
  // As in Jest: the last glob with a say decides, and negative globs alone let the rest through.
  const matchesGlobs = (file: string): boolean => {
    const decisive = globs.findLast(({ isNegative, matches }) => matches(file) !== isNegative);
    return decisive ? !decisive.isNegative : globs.every(({ isNegative }) => isNegative);
  };
  const isCrawled = crawledFileMatcher(config, path);
  return (file) =>
    isCrawled(file) &&
    !ignored.some((pattern) => pattern.test(file)) &&
    (regexes.length === 0 || regexes.some((pattern) => pattern.test(file))) &&
    matchesGlobs(file.split(path.sep).join('/'));
}

/** Whether Jest would find a file when it starts, if it existed. */
export function crawledFileMatcher(config: TestSelection, path: PlatformPath = nodePath): (file: string) => boolean {
  const ignored = config.modulePathIgnorePatterns.map((source) => RegExp(source));
  return (file) =>
    config.moduleFileExtensions.includes(path.extname(file).slice(1)) &&
    config.roots.some((root) => isWithin(root, file, path)) &&
    !file.split(path.sep).includes('node_modules') &&
    !ignored.some((pattern) => pattern.test(file));
}
