// Git is optional: where it or a repository is missing, each of these finds nothing.
import childProcess from 'node:child_process';
import path from 'node:path';
import { groupBy } from '../model/groupBy';
import { relativeTo } from '../model/paths';
import { realPath, stat } from './read';

const { spawnSync } = childProcess;

export function headOf(folder: string): string | undefined {
  const head = repositoryOf(folder) && git(folder, ['rev-parse', '--verify', '--quiet', 'HEAD']).stdout?.trim();
  return head || undefined;
}

/** Whether HEAD is now a commit that neither is this one nor descends from it. */
export function hasLeft(folder: string, commit: string): boolean {
  const head = headOf(folder);
  return (
    head !== undefined && head !== commit && git(folder, ['merge-base', '--is-ancestor', commit, head]).status !== 0
  );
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
    const found = new Set(git(top, ['check-ignore', '--stdin', '-z'], ids.join('\0')).stdout?.split('\0'));
    for (const [index, file] of own.entries()) if (found.has(ids[index]!)) ignored.add(file);
  }
  return ignored;
}

function repositoryOf(folder: string): string | undefined {
  if (stat(path.join(folder, '.git'))) return folder;
  return path.dirname(folder) === folder ? undefined : repositoryOf(path.dirname(folder));
}

function git(cwd: string, args: string[], input = ''): { status: number | null; stdout: string | null } {
  return spawnSync('git', args, { cwd, input, encoding: 'utf8', maxBuffer: Infinity, windowsHide: true });
}
