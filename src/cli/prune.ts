import { currentBytes } from '../history/Applier';
import type { Change } from '../model/change';
import { RemasterError } from '../model/errors';
import { digest } from '../text/digest';
import type { Changer } from './Changer';

/** Deletes the obsolete files of the last run. */
export function prune(changer: Changer): number {
  const run = changer.record.lastRun();
  if (run && !run.complete) {
    throw new RemasterError(
      'The last run left out some tests, so it cannot tell which files are obsolete. Nothing was deleted.\n' +
        'Run Jest with no filter, then prune again.',
    );
  }
  const obsolete = run?.entries.filter(({ status }) => status === 'obsolete') ?? [];
  const batches = obsolete.flatMap(({ path, digest: known }): Change[][] => {
    const before = currentBytes(path);
    if (before === null) return [];
    if (digest(before) === known) return [[{ path, before, after: null, reason: 'surplus', exact: true }]];
    changer.leave(path, 'it has changed since.');
    return [];
  });
  changer.apply(batches);
  return changer.finish('Deleted', 'No obsolete files.');
}
