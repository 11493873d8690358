import chalk from 'chalk';
import { commandLine } from '../disk/project';
import { entryFolders } from '../history/readHistory';
import { Unreviewed, type Trail } from '../history/Unreviewed';
import { inApplyOrder, reverse } from '../model/change';
import { ancestorsOf, isWithin } from '../model/paths';
import { plural } from '../text/strings';
import type { Changer } from './Changer';
import { packagesBelow, whereItLooked } from './workspace';

const NOTHING = 'Nothing is unreviewed.';

/** Lists the unreviewed files, and exits with 1 if there are any. Only the list goes to stdout. */
export function status(changer: Changer): number {
  // A hook runs at the top of the repository, while Jest may run in any package, or for all of them at the top.
  const here = changer.record.project;
  const above = [...ancestorsOf(here)].filter((folder) => entryFolders(folder).length > 0);
  const projects = [here, ...(changer.isProjectGiven ? [] : [...packagesBelow(here), ...above])];
  const counts = projects.map((project) => {
    const files = changer
      .selectedIn(new Unreviewed(project))
      .filter(([file]) => !above.includes(project) || isWithin(here, file));
    if (files.length === 0) return 0;
    console.log(files.map(([file, trail]) => `${describeTrail(trail)}  ${changer.show(file)}`).join('\n'));
    console.error(
      chalk.yellow(`${files.length} unreviewed. To decide: ${commandLine(project, 'review')} (or keep, or revert)`),
    );
    return files.length;
  });
  if (counts.some((count) => count > 0)) return 1;
  console.error(NOTHING);
  return 0;
}

/** Keeps the unreviewed files as they are. */
export function keep(changer: Changer): number {
  const entries = changer.unreviewed();
  if (entries.length === 0) return changer.finish('', `${NOTHING}\n${whereItLooked(changer.record.project)}`);
  changer.keep(entries);
  const count = plural(entries.length, 'file');
  console.log(entries.map(({ path }) => `${changer.isDryRun ? 'would be ' : ''}kept ${changer.show(path)}`).join('\n'));
  console.log(changer.isDryRun ? `Dry run: ${count} would be kept.` : `Kept ${count}.`);
  return 0;
}

/** Gives each unreviewed file its baseline. */
export function revert(changer: Changer): number {
  const changes = changer.unreviewed().flatMap(({ path, change }) => {
    if (!change) changer.leave(path, 'its baseline is missing from the history, or damaged.');
    return change ? reverse(change) : [];
  });
  changer.apply(inApplyOrder(changes).map((change) => [change]));
  return changer.finish(
    'Reverted',
    changes.length > 0 ? NOTHING : `${NOTHING}\n${whereItLooked(changer.record.project)}`,
  );
}

function describeTrail(trail: Trail): string {
  return trail.at(-1)!.step.after === null ? 'deleted' : trail[0].step.before === null ? 'created' : 'updated';
}
