import type chalk from 'chalk';
import { diffOf } from './changes';
import type { Group } from './groupChanges';
import { describeGroup, describeMember } from './groups';

export interface Page {
  /** Which group this is, from 1, and how many there are. */
  position: number;
  count: number;
  maxNames: number;
  maxLines: number;
  whenCut?: string;
}

/** One group for review: how far along it is, its files, and the diff of the first. */
export function reviewPage(root: string, group: Group, page: Page, colours: chalk.Chalk): string[] {
  const { members } = group;
  const [first] = members;
  const kind = first.entry.status === 'failed' ? 'failed strict' : 'remastered';
  const title = `[${page.position}/${page.count}] ${kind}${members.length > 1 ? `, ${describeGroup(group, colours)}` : ''}`;
  const names = members.slice(0, page.maxNames).map((member) => `  ${describeMember(root, member, colours)}`);
  const rest = members.length > names.length ? [colours.dim(`  … and ${members.length - names.length} more`)] : [];
  const diff = diffOf(first.entry.change!, { maxLines: page.maxLines, whenCut: page.whenCut, colours });
  const label = members.length > 1 && diff.length > 0 ? [colours.dim('The first of them:')] : [];
  return ['', colours.bold(title), ...names, ...rest, ...label, ...diff];
}
