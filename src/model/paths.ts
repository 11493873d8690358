import nodePath from 'node:path';

/** `path.posix` or `path.win32`. Newer releases of @types/node have no name for it. */
export type PlatformPath = typeof nodePath.posix;

/** A path as messages and reports give it: from the root, with `/`. */
export function relativeTo(root: string, file: string, path: PlatformPath = nodePath): string {
  return path.relative(root, file).split(path.sep).join('/') || '.';
}

/** Whether `file` is `directory` or lies below it. */
export function isWithin(directory: string, file: string, path: PlatformPath = nodePath): boolean {
  const relative = path.relative(directory, file);
  return relative !== '..' && !relative.startsWith(`..${path.sep}`) && !path.isAbsolute(relative);
}

/** Whether a path leads through a `node_modules`. */
export function isInstalled(file: string): boolean {
  return /[\\/]node_modules[\\/]/.test(file);
}

/** The folders above a path, nearest first. */
export function* ancestorsOf(file: string, path: PlatformPath = nodePath): Generator<string, void> {
  for (let parent = path.dirname(file); parent !== file; file = parent, parent = path.dirname(file)) yield parent;
}

/** Splits at the last extension, which is where dimension values go. */
export function splitExtension(file: string, path: PlatformPath = nodePath): [stem: string, extension: string] {
  const extension = path.extname(file);
  return [file.slice(0, file.length - extension.length), extension];
}

/** Names that fold alike are one file on macOS or Windows. */
export function foldName(name: string): string {
  return name.normalize('NFC').toLowerCase();
}

/** One order on every machine and locale. */
export function byCodeUnit(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Characters that some system forbids in a file name. */
// eslint-disable-next-line no-control-regex
export const FORBIDDEN_IN_NAMES = /[<>:"/\\|?*\x00-\x1f\x7f]/;

/** Jest deletes such a file if it does not own it. */
export function isSnapFile(file: string): boolean {
  return /\.snap$/i.test(file);
}

export const GOLDEN_FOLDER = '__golden__';

/** `expected`, `expected.txt`, `expected_0.txt`: what `CaseData.expected` gives for a directory case. */
export const EXPECTED_NAME = /^expected(?:_\d+)?(?:\.|$)/;

/** Only expected files are named like this, where a `.txt` or a `.json` may as well be data. */
export const TELLING_SUFFIX = /expect|golden|approved|std(out|err)|\.out(put)?\b/i;

/** The path of a case or file that discovery found. `path.join` does the same, but slowly for thousands. */
export function pathOfId(base: string, id: string, path: PlatformPath = nodePath): string {
  return `${base}${base.endsWith(path.sep) ? '' : path.sep}${path.sep === '/' ? id : id.replaceAll('/', path.sep)}`;
}

/** The id of a path that lies below the base. */
export function idOfPath(base: string, file: string, path: PlatformPath = nodePath): string | undefined {
  const prefix = pathOfId(base, '', path);
  if (!file.startsWith(prefix)) return undefined;
  return path.sep === '/' ? file.slice(prefix.length) : file.slice(prefix.length).replaceAll(path.sep, '/');
}

/** Each way to read an id as a folder and a path within it: `a/b/c` gives `a` with `b/c`, and `a/b` with `c`. */
export function* splitsOf(id: string): Generator<[folder: string, rest: string]> {
  for (let at = id.indexOf('/'); at >= 0; at = id.indexOf('/', at + 1)) yield [id.slice(0, at), id.slice(at + 1)];
}

/** The file itself, and each name that it would override: `a.22.linux.txt` gives `a.22.txt`, `a.txt`, `a`… */
export function* basesOf(file: string): Generator<string> {
  yield file;
  const extension = nodePath.extname(file);
  const start = file.length - nodePath.basename(file).length;
  for (let dot = file.lastIndexOf('.'); dot > start; dot = file.lastIndexOf('.', dot - 1)) {
    yield file.slice(0, dot) + extension;
    yield file.slice(0, dot);
  }
}
