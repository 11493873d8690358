import path from 'node:path';
import { stat } from '../disk/read';
import { messageOf } from '../model/errors';
import { isWithin, relativeTo } from '../model/paths';
import { ignoreMatcher } from '../text/globs';
import { UsageError } from './UsageError';

/**
 * Tests a file against the values of `--only`. They start from the current folder, as the paths that commands print
 * do. From outside the project they may start from the project too.
 */
export function onlyMatcher(values: string[], project: string): (file: string) => boolean {
  if (values.includes('')) throw new UsageError('--only needs a path or a glob.');
  const starts = isWithin(project, process.cwd()) ? [process.cwd()] : [process.cwd(), project];
  const matchers = starts.map((start) => {
    const paths = values.map((value) => path.resolve(start, value));
    // A name such as `[id].txt` means itself, where there is such a file.
    const globs = values
      .filter((_, index) => !stat(paths[index]!) || /^[\w.-]+$/.test(values[index]!))
      .map((value) => (path.isAbsolute(value) ? relativeTo(start, value) : value.replaceAll(path.sep, '/')))
      .filter((glob) => !/^\.\.?$|^\.\.\//.test(glob));
    const matches = compile(globs);
    return (file: string): boolean =>
      paths.some((named) => isWithin(named, file)) || (isWithin(start, file) && matches(relativeTo(start, file)));
  });
  return (file) => matchers.some((matches) => matches(file));
}

function compile(globs: string[]): (id: string) => boolean {
  try {
    return ignoreMatcher(globs);
  } catch (error) {
    throw new UsageError(`--only: ${messageOf(error)}`);
  }
}
