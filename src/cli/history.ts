import { netSteps, readHistory, type HistoryEntry } from '../history/readHistory';
import { plural } from '../text/plural';
import { visible } from '../text/visible';
import type { Changer } from './Changer';
import { whereItLooked } from './workspace';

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
