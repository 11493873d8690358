import { ignoredByGit } from '../../disk/git';
import { isAcceptable, isApplied, type Entry, type Notice } from '../../model/run';

/** For each file that was written, or would be, and that git would leave out of a commit. */
export function ignoredFileNotices(entries: Entry[]): Notice[] {
  const written = entries.filter((entry) => (isApplied(entry) || isAcceptable(entry)) && entry.change?.after);
  const ignored = ignoredByGit([...new Set(written.flatMap(({ path, testFile }) => [path, testFile ?? path]))]);
  // Where the test is ignored too, the whole suite is meant to stay out of git.
  return written
    .filter(({ path, testFile = path }) => ignored.has(path) && !ignored.has(testFile))
    .map(({ path, testFile, test }) => ({
      kind: 'ignored by git',
      message: 'git ignores this file, so it would be missing from a commit, and from CI.',
      nextStep: 'Add it with `git add --force`, or make an exception in .gitignore.',
      path,
      testFile,
      test,
    }));
}
