import { inApplyOrder, reverse } from '../model/change';
import type { Changer } from './Changer';

/** Reverts the last run or command that changed files. */
export function undo(changer: Changer): number {
  const entries = changer.record.lastChanges()?.entries ?? [];
  for (const { path, change } of entries) if (!change) changer.leave(path, 'it was too large to keep in the record.');
  const reversals = inApplyOrder(entries.flatMap(({ change }) => (change ? reverse(change) : [])));
  changer.apply(
    reversals.map((change) => [change]),
    { journal: false },
  );

  // While any file is left, another undo must try that file again, and not redo the others.
  if (changer.hasLeftAny) return changer.finish('Reverted', '', 'Another undo tries the rest again.');
  if (changer.done.length > 0) {
    const done = new Map(changer.done.map((change) => [change.path, change]));
    changer.save(reversals.map((change) => done.get(change.path) ?? change));
  }
  return changer.finish('Reverted', 'Nothing to undo.', 'Another undo brings the changes back.');
}
