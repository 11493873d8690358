import { inputFinder } from '../cases/obsolete/inputFinder';
import { currentBytes } from '../disk/read';
import type { Change } from '../model/change';
import { RemasterError } from '../model/errors';
import type { Entry, StoredReport } from '../model/run';
import { digest } from '../text/digest';
import type { Changer } from './Changer';

/** Deletes the obsolete files of the last run. */
export function prune(changer: Changer): number {
  const run = changer.lastRun();
  if (run) changer.refuseOtherBranch(run);
  if (run && !run.complete) {
    throw new RemasterError(
      'The last run left out some tests, so it cannot tell which files are obsolete. Nothing was deleted.\n' +
        'Run Jest with no filter, then prune again.',
    );
  }

  // An obsolete file is nobody's input, even if `--only` leaves it in place.
  const findInput = inputFinder(obsoleteIn(changer.record.lastRun()));
  const batches = obsoleteIn(run).flatMap((entry): Change[][] => {
    const { path } = entry;
    const before = currentBytes(path);
    if (before === null) return [];
    const input = findInput(entry);
    if (input !== undefined) changer.leave(path, `its input may be back, as ${changer.show(input)}.`);
    else if (digest(before) !== entry.digest && !changer.isForced) changer.leaveEdited(path);
    else return [[{ path, before, after: null, reason: 'surplus', exact: true }]];
    return [];
  });
  changer.apply(batches);
  return changer.finish('Deleted', 'No obsolete files.');
}

function obsoleteIn(run: StoredReport | undefined): Entry[] {
  return run?.entries.filter(({ status }) => status === 'obsolete') ?? [];
}
