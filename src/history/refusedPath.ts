import nodePath from 'node:path';
import { foldName, isSnapFile, isWithin, type PlatformPath } from '../model/paths';

/** Why a report from elsewhere may not change this file, if it may not. It ends "…it". */
export function refusedPath(project: string, file: string, path: PlatformPath = nodePath): string | undefined {
  if (!isWithin(project, file, path)) return 'leads out of the project';
  // Windows drops dots and spaces at the end and has short names, and macOS passes over some invisible characters.
  const names = path
    .relative(project, file)
    .split(path.sep)
    .map((name) =>
      foldName(name)
        .replace(/\p{Cf}/gu, '')
        .replace(/[. ]+$/, ''),
    );
  if (names.some((name) => /^(\.git|git~\d+)$/.test(name))) return 'leads into .git';
  if (names.some((name) => /^(node_modules|node_m~\d+)$/.test(name))) return 'leads into node_modules';
  return isSnapFile(names.at(-1)!) ? 'is a .snap file, which belongs to Jest' : undefined;
}
