import { relativeTo } from '../model/paths';
import { visible } from '../text/visible';
import { projectOf } from './projectOf';

/** What to type in the current folder to start the command with these arguments on that project. */
export function commandLine(project: string, args: string): string {
  const way = projectOf(process.cwd()) === project ? '' : ` --project ${quoted(relativeTo(process.cwd(), project))}`;
  return `npx jest-remaster ${args}${way}`;
}

function quoted(path: string): string {
  return /^[\w./@-]+$/.test(path) ? path : `"${visible(path)}"`;
}
