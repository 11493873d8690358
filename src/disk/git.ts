// Git is optional: where it or a repository is missing, each of these finds nothing.
import childProcess, { type SpawnSyncReturns } from 'node:child_process';
import path from 'node:path';
import { groupBy } from '../model/groupBy';
import { ancestorsOf, idOfPath, relativeTo } from '../model/paths';
import { digest } from '../text/digest';
import { realPath, stat } from './read';

const { spawnSync } = childProcess;

export function headOf(folder: string): string | undefined {
  const top = repositoryOf(folder);
  return top && git(top, ['rev-parse', '--verify', '--quiet', 'HEAD'])?.toString().trim();
}

/** Whether HEAD is now a commit that neither is this one nor descends from it. */
export function hasLeft(folder: string, commit: string): boolean {
  const head = headOf(folder);
  return head !== undefined && head !== commit && !git(folder, ['merge-base', '--is-ancestor', commit, head]);
}

/** Those of the files that git would not pick up. One that it tracks already is not among them. */
export function ignoredByGit(files: string[]): Set<string> {
  const places = new Map([...groupBy(files, (file) => path.dirname(file)).keys()].map((own) => [own, realPath(own)]));
  const repositories = new Map([...places].map(([folder, real]) => [folder, repositoryOf(real)]));
  const ignored = new Set<string>();
  // Git gives up on the whole list for a path in a submodule or behind a symlink.
  for (const [top, own] of groupBy(files, (file) => repositories.get(path.dirname(file)))) {
    if (top === undefined) continue;
    const ids = own.map(
      (file) => `./${relativeTo(top, path.join(places.get(path.dirname(file))!, path.basename(file)))}`,
    );
    const found = new Set(git(top, ['check-ignore', '--stdin', '-z'], ids.join('\0'))?.toString().split('\0'));
    for (const [index, file] of own.entries()) if (found.has(ids[index]!)) ignored.add(file);
  }
  return ignored;
}

/** A content that a file has had. */
interface FileVersion {
  file: string;
  /** `null` is no file. */
  digest: string | null;
  isOnDisk: boolean;
}

/** What is committed, for files in any number of repositories. It asks each for its HEAD once. Paths must be real. */
export class Commits {
  private readonly repositories = new Map<string, string | undefined>();
  private readonly heads = new Map<string, string | null>();

  /** `null` where there is no commit. */
  headFor(file: string): string | null {
    const top = this.repositoryOf(path.dirname(file));
    if (top === undefined) return null;
    if (!this.heads.has(top)) this.heads.set(top, headOf(top) ?? null);
    return this.heads.get(top)!;
  }

  /** Those of these contents that HEAD has. */
  committedAmong<T extends FileVersion>(versions: T[]): T[] {
    const repositories = [...groupBy(versions, ({ file }) => this.repositoryOf(path.dirname(file)))];
    return repositories.flatMap(([top, own]) => (top === undefined ? [] : inHead(top, own)));
  }

  private repositoryOf(folder: string): string | undefined {
    if (!this.repositories.has(folder)) {
      const parent = path.dirname(folder);
      const isTop = stat(path.join(folder, '.git'));
      this.repositories.set(folder, isTop ? folder : parent === folder ? undefined : this.repositoryOf(parent));
    }
    return this.repositories.get(folder);
  }
}

function inHead<T extends FileVersion>(top: string, versions: [T, ...T[]]): T[] {
  const common = [...ancestorsOf(versions[0].file)].find((above) =>
    versions.every(({ file }) => idOfPath(above, file)),
  )!;
  const listing = git(top, ['--literal-pathspecs', 'ls-tree', '-rz', 'HEAD', '--', relativeTo(top, common)]);
  if (!listing) return [];
  const rows = listing.toString().matchAll(/\d+ blob (\w+)\t([^\0]*)\0/g);
  const ids = new Map(Array.from(rows, ([, id, name]) => [name, id!]));
  const blobOf = ({ file }: T): string | undefined => ids.get(idOfPath(top, file));

  const deleted = versions.filter((version) => version.digest === null && !blobOf(version));
  const tracked = versions.filter((version) => version.digest !== null && blobOf(version));
  const [present, past] = [true, false].map((wanted) => tracked.filter(({ isOnDisk }) => isOnDisk === wanted)) as [
    T[],
    T[],
  ];

  // Only git can say what its filters, such as LFS, make of a file.
  const names = present.map(({ file }) => idOfPath(top, file)!.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n'));
  const hashed = git(top, ['hash-object', '--stdin-paths'], names.map((name) => `"${name}"\n`).join(''));
  const presentIds = hashed?.toString().split('\n') ?? [];

  // It cannot be asked that of many contents that are gone, so of those only the line ends may differ.
  const digests = new Map<string | undefined, string[]>();
  for (const [id, blob] of readBlobs(top, [...new Set(past.map((version) => blobOf(version)!))])) {
    const withCrlf = blob.includes(0) ? blob : Buffer.from(blob.toString('latin1').replace(/\r?\n/g, '\r\n'), 'latin1');
    digests.set(id, [digest(blob), digest(withCrlf)]);
  }
  return [
    ...deleted,
    ...present.filter((version, index) => presentIds[index] === blobOf(version)),
    ...past.filter((version) => digests.get(blobOf(version))?.includes(version.digest!)),
  ];
}

export function readBlobs(top: string, ids: string[]): Map<string, Buffer> {
  const blobs = new Map<string, Buffer>();
  const output = git(top, ['cat-file', '--batch'], ids.map((id) => `${id}\n`).join('')) ?? Buffer.alloc(0);
  // Each is a line of its id, type and size, then its bytes and a line end. One that is missing is only a line.
  for (let at = 0; at < output.length;) {
    const start = output.indexOf('\n', at) + 1;
    const [id, , size] = output.toString('latin1', at, start - 1).split(' ');
    if (size !== undefined) blobs.set(id!, output.subarray(start, start + Number(size)));
    at = size === undefined ? start : start + Number(size) + 1;
  }
  return blobs;
}

export function repositoryOf(folder: string): string | undefined {
  return [folder, ...ancestorsOf(folder)].find((candidate) => stat(path.join(candidate, '.git')));
}

/** What git prints, or `undefined` if it fails. */
export function git(cwd: string, args: string[], input = ''): Buffer | undefined {
  const { status, stdout } = startGit(cwd, args, input);
  return status === 0 ? stdout : undefined;
}

export function startGit(cwd: string, args: string[], input: string | Buffer = ''): SpawnSyncReturns<Buffer> {
  // A hook sets these for the repository that it runs in, which need not be that of `cwd`.
  const env = { ...process.env, GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined };
  return spawnSync('git', args, { cwd, input, env, maxBuffer: Infinity, windowsHide: true });
}
