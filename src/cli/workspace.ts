import path from 'node:path';
import { marksProject } from '../disk/projectOf';
import { readFile, readFolder, stat } from '../disk/read';
import { isSkippedFolder } from '../disk/walk';
import { quietly } from '../disk/write';
import { entryFolders } from '../history/entryFolders';
import { RunRecord } from '../history/RunRecord';
import { ancestorsOf } from '../model/paths';
import { showPath } from '../review/changes';
import { visible } from '../text/visible';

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
  const found: string[] = [];
  quietly(() => {
    const entries = readFolder(folder);
    if (entries.some(({ name }) => marksProject(name))) found.push(folder);
    for (const entry of depth > 0 ? entries : []) {
      if (!entry.isDirectory() || isSkippedFolder(entry.name)) continue;
      found.push(...projectsIn(path.join(folder, entry.name), depth - 1));
    }
  });
  return found;
}
