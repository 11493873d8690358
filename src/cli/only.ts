import path from 'node:path';
import { ignoreMatcher, isException } from '../cases/globs';
import { stat } from '../disk/read';
import { messageOf, UsageError } from '../model/errors';
import { isWithin, relativeTo } from '../model/paths';

type Matcher = (file: string) => boolean;

/**
 * Tests a file against the values of `--only`. They start from the current folder, as the paths that commands print
 * do. From outside the project they may start from the project too.
 */
export function onlyMatcher(values: string[], project: string): Matcher {
  const starts = isWithin(project, process.cwd()) ? [process.cwd()] : [process.cwd(), project];
  const [wanted, excepted]: [Matcher[], Matcher[]] = [[], []];
  for (const value of values) {
    const excepts = isException(value) && !starts.some((start) => stat(path.resolve(start, value)));
    const named = value.slice(excepts ? 1 : 0);
    if (named === '') throw new UsageError('--only needs a path or a glob.');
    (excepts ? excepted : wanted).push(...starts.map((start) => matcherFrom(start, named)));
  }
  if (wanted.length === 0) {
    throw new UsageError("--only: a ! makes an exception to the other values. For all but this, add --only '**'.");
  }
  return (file) => wanted.some((matches) => matches(file)) && !excepted.some((matches) => matches(file));
}

function matcherFrom(start: string, value: string): Matcher {
  const named = path.resolve(start, value);
  // A name such as `[id].txt` means itself, where there is such a file.
  if (stat(named) && !/^(?!\.\.?$)[\w.-]+$/.test(value)) return (file) => isWithin(named, file);

  const isAnchored = path.isAbsolute(value) || /^(\.[\\/])?\.\.[\\/]/.test(value);
  const glob = isAnchored ? `./${relativeTo(start, named)}` : value.replaceAll(path.sep, '/');
  const up = /^\.\/(\.\.(\/|$))+/.exec(glob)?.[0] ?? '';
  const [base, matches] = [path.resolve(start, up), compile(up ? `./${glob.slice(up.length)}` : glob)];
  return (file) => isWithin(named, file) || (isWithin(base, file) && matches(relativeTo(base, file)));
}

function compile(glob: string): (id: string) => boolean {
  try {
    return ignoreMatcher([glob]);
  } catch (error) {
    throw new UsageError(`--only: ${messageOf(error)}`);
  }
}
