import { commandLine } from '../disk/project';
import { currentBytes } from '../disk/read';
import type { JournalStep } from '../history/historyFormat';
import { fileOf, netSteps, readHistory, type HistoryEntry } from '../history/readHistory';
import { inApplyOrder, type Change } from '../model/change';
import { messageOf, RemasterError } from '../model/errors';
import { groupBy } from '../model/groupBy';
import { digest } from '../text/digest';
import { plural, showPath, visible } from '../text/strings';
import type { Changer } from './Changer';
import { packagesBelow, whereItLooked } from './workspace';

const MAX_NAMES = 3;

/** Lists the entries, newest first, under the numbers that `undo` takes. */
export function history(changer: Changer): number {
  const { project } = changer.record;
  const rows = [...readHistory(project)].flatMap((entry, index) => {
    const files = netSteps(entry.steps).flatMap(({ path }) => (changer.selects(path) ? path : []));
    if (files.length === 0 && entry.state !== 'damaged') return [];
    const names = files.slice(0, MAX_NAMES).map((file) => changer.show(file));
    const rest = [...names, ...(files.length > MAX_NAMES ? ['…'] : [])].join(', ');
    return [[String(index + 1), localTime(entry.at), describeAuthor(entry), plural(files.length, 'file'), rest]];
  });
  const widths = rows[0]?.map((_, column) => Math.max(...rows.map((row) => row[column]!.length))) ?? [];
  const lines = rows.map((row) => row.map((cell, column) => cell.padEnd(widths[column]!)));
  const table = lines.map((cells) => cells.join('  ').trimEnd()).join('\n');
  console.log(table || `No changes in the history.\n${whereItLooked(project)}`);
  return 0;
}

function describeAuthor({ by, state }: HistoryEntry): string {
  return visible(by) + (state === 'finished' ? '' : ` (${state})`);
}

function localTime(time: number): string {
  const shifted = new Date(time - new Date(time).getTimezoneOffset() * 60_000);
  return shifted.toISOString().slice(0, 19).replace('T', ' ');
}

interface Touch {
  step: JournalStep;
  entry: HistoryEntry;
}

/** Gives each file that entries 1 to `count` changed the bytes that it had before the oldest of them that did. */
export function undo(changer: Changer, count?: number): number {
  const { entries, pending } = entriesToUndo(changer, count);
  if (count === undefined && entries[0]) refuseOlderRun(changer, entries[0]);
  refuseDamage(changer, entries);

  const touches = entries.toReversed().flatMap((entry) => entry.steps.map((step) => ({ step, entry })));
  const files = [...groupBy(touches, ({ step }) => fileOf(step))].filter(([file, own]) => {
    return (pending?.has(file) ?? true) && [file, ...own.map(({ step }) => step.path)].some(changer.selects);
  });
  const changes = files.flatMap(([file, own]) => reversalOf(changer, file, own) ?? []);
  changer.apply(inApplyOrder(changes).map((change) => [change]));

  const nothing = `Nothing to undo. To see the entries: ${changer.hint('history')}`;
  if (changer.left.length > 0) {
    const left = { paths: changer.left, upTo: entries.at(-1)!.id };
    return changer.finish('Reverted', nothing, { next: 'Another undo tries the rest again.', left });
  }
  const looked = changes.length === 0 ? `\n${whereItLooked(changer.record.project)}` : '';
  return changer.finish('Reverted', nothing + looked, { next: 'Another undo brings the changes back.' });
}

/** After an undo that had to leave files, a plain one tries those again, and does not redo the others. */
function entriesToUndo(
  changer: Changer,
  count: number | undefined,
): { entries: HistoryEntry[]; pending?: Set<string> } {
  const entries: HistoryEntry[] = [];
  let left: HistoryEntry['left'];
  for (const entry of readHistory(changer.record.project)) {
    if (entries.length === 0 && count === undefined && entry.left?.paths.some(changer.selects)) left = entry.left;
    entries.push(entry);
    if (left ? entry.id === left.upTo : entries.length === (count ?? 1))
      return { entries, pending: left && new Set(left.paths) };
  }
  if (entries.length === 0) return { entries };
  if (left) return { entries: entries.slice(0, 1) };
  throw new RemasterError(
    `The history has no entry ${count}: its oldest is ${entries.length}. To see them: ${changer.hint('history')}`,
  );
}

/** At the top of a workspace, a plain `undo` is meant for the run that the user has just seen. */
function refuseOlderRun({ record, isForced, isProjectGiven }: Changer, newest: HistoryEntry): void {
  if (isForced || isProjectGiven) return;
  const timeOf = (project: string): number => readHistory(project).next().value?.at ?? 0;
  const [newer] = packagesBelow(record.project)
    .filter((project) => timeOf(project) > newest.at)
    .sort((a, b) => timeOf(b) - timeOf(a));
  if (newer === undefined) return;
  throw new RemasterError(
    `The package ${showPath(process.cwd(), newer)} has a newer entry in its own history. Nothing was changed.\n` +
      `To revert that one: ${commandLine(newer, 'undo')}\nTo revert the last entry here: ${commandLine(record.project, 'undo 1')}`,
  );
}

/** With a step missing, a file could be given a version from the wrong time. */
function refuseDamage(changer: Changer, entries: HistoryEntry[]): void {
  const index = entries.findIndex(({ state }) => state === 'damaged');
  if (index < 0 || changer.isForced) return;
  throw new RemasterError(
    `Entry ${index + 1} of the history is damaged: ${entries[index]!.problem}. Nothing was changed.\n` +
      'To go by the part of it that can still be read, add --force.',
  );
}

/** `touches` are oldest first. */
function reversalOf(changer: Changer, path: string, touches: [Touch, ...Touch[]]): Change | undefined {
  const [{ step: oldest, entry: keeper }, newest] = [touches[0], touches.at(-1)!];
  // Only a deletion loses the permissions, or the link.
  const { mode, link } = touches.find(({ step }) => step.after === null)?.step ?? {};
  try {
    const before = currentBytes(path);
    const now = before && digest(before);
    if (now === oldest.before) return undefined;
    // Two workers can write one file at once, and a kill can come between a step and its write.
    const isAsLeft = touches.some(({ step, entry }) => {
      return entry === newest.entry && (step.after === now || (entry.state !== 'finished' && step.before === now));
    });
    const after = oldest.before === null ? null : keeper.load(oldest.before);
    if (after === undefined) changer.leave(path, 'its old content is missing from the history, or damaged.');
    else if (!isAsLeft && !changer.isForced) changer.leaveEdited(path);
    else return { path, before, after, reason: 'mismatch', exact: true, traits: { mode, link } };
  } catch (error) {
    changer.leave(path, visible(messageOf(error)));
  }
  return undefined;
}
