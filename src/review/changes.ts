import { sidesOf, statusOf, type Change } from '../model/change';
import { relativeTo } from '../model/paths';
import { visible } from '../text/visible';

export function showPath(root: string, file: string): string {
  // At the start of a line, GitHub Actions would take it for a command.
  return visible(relativeTo(root, file)).replace(/^(?=\s*::)/, './');
}

/** What was done: `created  a.txt`. */
export function describeApplied(root: string, change: Change): string {
  const { basis, sameAs } = change;
  const note = sameAs
    ? `, the same as ${showPath(root, sameAs.path)}`
    : basis
      ? `, ${change.after?.length === 0 ? 'an empty' : 'a new'} override of ${showPath(root, basis.path)}`
      : '';
  return `${statusOf(change)} ${showPath(root, change.path)}${note}`;
}

/** What is wrong, naming the file that was really compared. */
export function describeDifference(root: string, change: Change): string {
  const file = showPath(root, change.basis?.path ?? change.path);
  switch (change.reason) {
    case 'missing':
      return `${file} does not exist yet.`;
    case 'surplus':
      return `${file} is surplus: there is no output for it.`;
    case 'redundant':
      return `${file} is redundant: it is the same as ${showPath(root, change.sameAs?.path ?? change.path)}.`;
    case 'mismatch':
      return `${file} does not match the output${sidesOf(change)[1]?.length ? '' : ', which is empty'}.`;
  }
}
