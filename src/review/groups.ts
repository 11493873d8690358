import { dirname } from 'node:path';
import type chalk from 'chalk';
import type { Entry } from '../model/run';
import { visible } from '../text/visible';
import { showPath } from './changes';
import type { Group, Member, Replacement } from './groupChanges';

const MAX_REPLACEMENTS = 3;
const MAX_TEXT = 40;

/** `412 files: - var → + const` */
export function describeGroup({ members, replacements }: Group, colours: chalk.Chalk): string {
  if (members[0].entry.change?.reason === 'redundant') return `${members.length} files: redundant overrides`;
  const shown = replacements.slice(0, MAX_REPLACEMENTS).map((item) => describeReplacement(item, colours));
  const more = replacements.length - shown.length;
  return `${members.length} files: ${shown.join(',  ') || 'the same change'}${more > 0 ? `,  and ${more} more` : ''}`;
}

/** `updated  a.txt  +3 -1` */
export function describeMember(root: string, { entry, lines }: Member, colours: chalk.Chalk): string {
  const path = showPath(root, entry.path);
  const counts = lines && colours.dim(`+${lines.added} -${lines.removed}`);
  const { basis, sameAs } = entry.change ?? {};
  const beside = (other: string): string => showPath(isNeighbour(entry.path, other) ? dirname(other) : root, other);
  const parts = {
    created: ['created', path, basis && `overrides ${beside(basis.path)}`, basis && counts],
    updated: ['updated', path, counts],
    deleted: ['deleted', path],
    deduplicated: [path, sameAs && `same as ${beside(sameAs.path)}`, counts],
    failed: [path, basis ? `${entry.reason} with ${beside(basis.path)}` : entry.reason, ...testsOf(root, entry)],
    obsolete: [path],
  }[entry.status];
  return parts.filter(Boolean).join('  ');
}

export function describeTest(root: string, { testFile, test }: Pick<Entry, 'testFile' | 'test'>): string {
  return [testFile && showPath(root, testFile), test && visible(test)].filter(Boolean).join(' › ');
}

function testsOf(root: string, entry: Entry): string[] {
  return [describeTest(root, entry), entry.detail ? `(${visible(entry.detail)})` : ''];
}

function isNeighbour(a: string, b: string): boolean {
  return dirname(a) === dirname(b);
}

function describeReplacement([removed, added]: Replacement, colours: chalk.Chalk): string {
  const show = (text: string): string => {
    const body = text.trim() === '' || removed.trim() === added.trim() ? text.replaceAll(' ', '·') : text.trim();
    return visible(body.length > MAX_TEXT ? `${body.slice(0, MAX_TEXT)}…` : body);
  };
  const sides = [removed && colours.green(`- ${show(removed)}`), added && colours.red(`+ ${show(added)}`)];
  return sides.filter(Boolean).join(' → ');
}
