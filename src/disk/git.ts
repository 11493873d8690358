// Git is optional: where it or a repository is missing, each of these finds nothing.
import childProcess from 'node:child_process';
import path from 'node:path';
import { groupBy } from '../model/groupBy';
import { ancestorsOf, isWithin, relativeTo } from '../model/paths';
import { digest } from '../text/digest';
import { currentBytes, readFile, realPath, stampOf, stat } from './read';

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

/** Changes with a checkout, a stash or a commit. It starts no process. */
export function stampOfIndex(folder: string): string {
  const top = repositoryOf(folder);
  if (top === undefined) return '';
  // In a worktree or a submodule, `.git` is a file that names the real folder.
  const link = stat(path.join(top, '.git'))?.isFile() ? readFile(path.join(top, '.git')) : null;
  return stampOf(path.resolve(top, /^gitdir: (.*)/.exec(String(link))?.[1] ?? '.git', 'index'));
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

  /** For each file, the digests of what a checkout of HEAD may put there. `null` is no file. */
  committedDigests(files: string[]): Map<string, (string | null)[]> {
    const repositories = [...groupBy(files, (file) => this.repositoryOf(path.dirname(file)))];
    return new Map(repositories.flatMap(([top, own]) => (top === undefined ? [] : digestsInHead(top, own))));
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

function digestsInHead(top: string, files: [string, ...string[]]): [string, (string | null)[]][] {
  const folders = [...new Set(files.map((file) => path.dirname(file)))];
  const common = [...ancestorsOf(files[0])].find((above) => folders.every((folder) => isWithin(above, folder)))!;
  const listing = git(top, ['--literal-pathspecs', 'ls-tree', '-rz', 'HEAD', '--', relativeTo(top, common)]);
  if (!listing) return [];
  const rows = listing.toString().matchAll(/\d+ blob (\w+)\t([^\0]*)\0/g);
  const ids = new Map([...rows].map(([, id, name]) => [path.join(top, name!), id!]));

  const tracked = files.filter((file) => ids.has(file));
  const blobs = readBlobs(top, [...new Set(tracked.map((file) => ids.get(file)!))]);
  // Only git can say what its filters, such as LFS, make of a file.
  const present = tracked.filter((file) => stat(file)?.isFile());
  const names = present.map((file) => `"${relativeTo(top, file).replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"\n`);
  const hashed = git(top, ['hash-object', '--stdin-paths'], names.join(''))?.toString().split('\n') ?? [];
  const unchanged = new Set(present.filter((file, index) => hashed[index] === ids.get(file)));

  return files.map((file) => {
    if (!ids.has(file)) return [file, [null]];
    const blob = blobs.get(ids.get(file)!);
    const withCrlf =
      blob && !blob.includes(0) && Buffer.from(blob.toString('latin1').replace(/\r?\n/g, '\r\n'), 'latin1');
    const forms = [blob, withCrlf, unchanged.has(file) && currentBytes(file)];
    return [file, forms.flatMap((bytes) => (bytes ? digest(bytes) : []))];
  });
}

function readBlobs(top: string, ids: string[]): Map<string, Buffer> {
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
  // A hook sets these for the repository that it runs in, which need not be that of `cwd`.
  const env = { ...process.env, GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined };
  const { status, stdout } = spawnSync('git', args, { cwd, input, env, maxBuffer: Infinity, windowsHide: true });
  return status === 0 ? stdout : undefined;
}
