import path from 'node:path';
import { escapeRegExp } from '../../text/escapeRegExp';
import type { Survey } from './Usage';

/** Whether a test file names a folder in its source, other than in a path that plainly leads to a namesake. */
export function mayReach(testFile: string, folder: string, survey: Survey): boolean {
  const name = escapeRegExp(path.basename(folder));
  const mentions = survey.source(testFile).matchAll(new RegExp(`['"\`]((?:[^'"\`\\n]{0,200}/)?${name})['"\`/]`, 'g'));
  return [...mentions].some(([, spelled]) => {
    const meant = path.resolve(path.dirname(testFile), spelled!);
    return meant === folder || survey.list(meant).length === 0;
  });
}
