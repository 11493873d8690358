import path from 'node:path';
import { marksProject } from '../disk/project';
import { isSkippedFolder, readFile, readFolder, stat } from '../disk/read';
import { entryFolders } from '../history/readHistory';
import { RunRecord } from '../history/RunRecord';
import { orNothing } from '../model/errors';
import { ancestorsOf } from '../model/paths';
import { showPath, visible } from '../text/strings';

// Deep enough for `packages/@scope/group/name`.
const MAX_DEPTH = 4;

/** For a command with nothing to do. In a workspace, Jest has often run in another package. */
export function whereItLooked(project: string): string {
  const hasRecord = (folder: string): boolean => Boolean(new RunRecord(folder).file ?? entryFolders(folder)[0]);
  const above = [...ancestorsOf(project)].filter((folder) => projectsIn(folder, 0).length > 0);
  const top = above.findLast(isWorkspace);
  const others = new Set([...above, ...projectsIn(project, MAX_DEPTH), ...(top ? projectsIn(top, MAX_DEPTH) : [])]);
  const recorded = [...others].filter((folder) => folder !== project && hasRecord(folder));
  const lines = recorded.sort().map((folder) => `  ${showPath(process.cwd(), folder)}`);
  const advice = lines.length > 0 ? ['These have a record. Pass one with --project:', ...lines] : [];
  return [`It looked in the project ${visible(project)}.`, ...advice].join('\n');
}

/** The projects below this one that have a history. */
export function packagesBelow(project: string): string[] {
  return projectsIn(project, MAX_DEPTH)
    .filter((folder) => folder !== project && entryFolders(folder).length > 0)
    .sort();
}

function isWorkspace(folder: string): boolean {
  const marks = ['pnpm-workspace.yaml', 'nx.json', 'lerna.json'].some((name) => stat(path.join(folder, name)));
  return marks || Boolean(readFile(path.join(folder, 'package.json'))?.includes('"workspaces"'));
}

function projectsIn(folder: string, depth: number): string[] {
  const entries = orNothing(() => readFolder(folder)) ?? [];
  const inner = entries.filter((entry) => depth > 0 && entry.isDirectory() && !isSkippedFolder(entry.name));
  return [
    ...(entries.some(({ name }) => marksProject(name)) ? [folder] : []),
    ...inner.flatMap(({ name }) => projectsIn(path.join(folder, name), depth - 1)),
  ];
}
