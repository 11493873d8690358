import { basename, dirname, join } from 'node:path';
import { inputFinder } from '../cases/obsolete/lostInputs';
import { currentBytes } from '../disk/read';
import { changedAmong } from '../history/RunRecord';
import { changeBetween, type Change } from '../model/change';
import { RemasterError } from '../model/errors';
import { ancestorsOf, GOLDEN_FOLDER } from '../model/paths';
import type { Entry, StoredReport } from '../model/run';
import { digest } from '../text/digest';
import type { Changer } from './Changer';

/** Deletes the obsolete files of the last run. */
export function prune(changer: Changer): number {
  const run = changer.lastRun();
  if (run) changer.refuseOtherBranch(run);
  if (run && !run.complete) {
    throw new RemasterError(
      'The last run left out some tests, or had no summary, so it cannot tell which files are obsolete. Nothing was ' +
        'deleted.\nRun Jest with the reporter and no filter, then prune again.',
    );
  }

  // An obsolete file is nobody's input, even if `--only` leaves it in place.
  const findInput = inputFinder(obsoleteIn(changer.record.lastRun()));
  const { testFiles, reads } = (!changer.isForced && run) || {};
  const [changedTests, [changedRead]] = [changedAmong(testFiles), changedAmong(reads)];
  const batches = obsoleteIn(run).flatMap((entry): Change[][] => {
    const { path } = entry;
    const before = currentBytes(path);
    if (before === null) return [];
    const input = findInput(entry);
    const source = changedTests.find((own) => mayUse(own, path)) ?? changedRead;
    if (input !== undefined) changer.leave(path, `its input may be back, as ${changer.show(input)}.`);
    else if (source) changer.leave(path, `${changer.show(source)} has changed since the run, and may use it again.`);
    else if (digest(before) !== entry.digest && !changer.isForced) changer.leaveEdited(path);
    else return [[changeBetween(path, before, null)]];
    return [];
  });
  changer.apply(batches);
  return changer.finish('Deleted', 'No obsolete files.');
}

/** A file in `__golden__/<test file>` is that test file's. Any test file may use any other. */
function mayUse(testFile: string, file: string): boolean {
  const own = [...ancestorsOf(file)].find((folder) => basename(dirname(folder)) === GOLDEN_FOLDER);
  return own === undefined || own === join(dirname(testFile), GOLDEN_FOLDER, basename(testFile));
}

function obsoleteIn(run: StoredReport | undefined): Entry[] {
  return run?.entries.filter(({ status }) => status === 'obsolete') ?? [];
}
