import type chalk from 'chalk';
import type { Entry, Report } from '../model/run';

export type Section = 'remastered' | 'deduplicated' | 'failed' | 'obsolete';

export const SECTION_COLOURS = {
  remastered: 'yellow',
  deduplicated: 'cyan',
  failed: 'red',
  obsolete: 'yellow',
} as const;

export function sectionOf({ status }: Entry): Section {
  return status === 'created' || status === 'updated' || status === 'deleted' ? 'remastered' : status;
}

/** `Golden files: 1 failed, 116 passed, 117 total`. An obsolete file was not checked, so it is not in the total. */
export function totalsLine({ entries, passed }: Report, colours: chalk.Chalk): string {
  const count = (section: Section): number => entries.filter((entry) => sectionOf(entry) === section).length;
  const parts = (['failed', 'remastered', 'deduplicated', 'obsolete'] as const)
    .filter((section) => count(section) > 0)
    .map((section) => colours.bold[SECTION_COLOURS[section]](`${count(section)} ${section}`));
  if (passed > 0) parts.push(colours.bold.green(`${passed} passed`));
  parts.push(`${passed + entries.length - count('obsolete')} total`);
  return `${colours.bold('Golden files:')} ${parts.join(', ')}`;
}

/** Follows the totals for as long as the rewrites of earlier runs wait. */
export function unreviewedLines(
  { unreviewed }: Report,
  command: (name: string) => string,
  colours: chalk.Chalk,
): string[] {
  if (!unreviewed) return [];
  return [`${colours.bold.yellow(`${unreviewed} unreviewed`)}, counting earlier runs. To decide: ${command('review')}`];
}
