import chalk from 'chalk';
import { currentBytes } from '../history/Applier';
import { inApplyOrder, reverse, sameBytes } from '../model/change';
import { isAcceptable, isApplied, type Entry } from '../model/run';
import { groupChanges, type Group } from '../review/groupChanges';
import { reviewPage, type Page } from '../review/reviewPage';
import { vettedChanges } from './accept';
import type { Changer } from './Changer';
import { INTERRUPT, Keyboard } from './Keyboard';

const WHOLE = { maxNames: Infinity, maxLines: Infinity };

/** Walks through the last run's changes a group at a time, or prints them where there is no terminal. */
export async function review(changer: Changer): Promise<number> {
  const entries = (changer.record.lastRun()?.entries ?? []).filter(isUndecided);
  const groups = [entries.filter(isApplied), entries.filter(isAcceptable)].flatMap(groupChanges);
  if (groups.length === 0) return changer.finish('', 'Nothing to review.');

  if (!process.stdin.isTTY || !process.stdout.isTTY) {
    groups.forEach((_, index) => print(groups, index, { maxNames: Infinity, maxLines: 1000 }));
    console.log('\nTo decide group by group, run this in a terminal. `accept` and `undo` act on all at once.');
    return 0;
  }
  const keyboard = new Keyboard(process.stdin);
  try {
    const isInterrupted = await walkThrough(groups, changer, keyboard);
    console.log();
    const code = changer.finish('Changed', 'Nothing was changed.');
    return isInterrupted ? 130 : code;
  } finally {
    keyboard.close();
  }
}

/** What has been reverted or accepted since the run needs no second look. */
function isUndecided(entry: Entry): boolean {
  const { change } = entry;
  if (!change || !(isApplied(entry) || isAcceptable(entry))) return false;
  return !sameBytes(currentBytes(change.path), isApplied(entry) ? change.before : change.after);
}

/** Returns whether the user broke off with Ctrl-C. */
async function walkThrough(groups: Group[], changer: Changer, keyboard: Keyboard): Promise<boolean> {
  let isWhole = false;
  for (let index = 0; index < groups.length;) {
    const { members } = groups[index]!;
    const entries = members.map(({ entry }) => entry);
    const wasApplied = isApplied(entries[0]!);
    const choices: Record<string, string> = {
      ...(wasApplied ? { k: 'keep', r: 'revert' } : { a: 'accept', s: 'skip' }),
      ...(members.length > 1 && { e: 'each file by itself' }),
      d: 'show all',
      q: 'quit',
    };
    const brief = { maxNames: 5, maxLines: Math.max(10, (process.stdout.rows || 40) - 14), whenCut: ' (d shows them)' };
    print(groups, index, isWhole ? WHOLE : brief);
    console.log(
      Object.entries(choices)
        .map(([key, what]) => `${chalk.bold.cyan(key)} ${what}`)
        .join('   '),
    );

    const key = await keyboard.next([...Object.keys(choices), '\n']);
    if (key === 'q' || key === INTERRUPT) return key === INTERRUPT;
    isWhole = key === 'd';
    if (key === 'e') {
      const singles = members.map((member): Group => ({ members: [member], replacements: [] }));
      groups = [...groups.slice(0, index), ...singles, ...groups.slice(index + 1)];
    }
    if (key === 'd' || key === 'e') continue;

    const changes =
      key === 'r'
        ? entries.map(({ change }) => reverse(change!))
        : key === 'a'
          ? vettedChanges(changer, [{ name: 'the last run', entries }])
          : [];
    changer.apply(inApplyOrder(changes).map((change) => [change]));
    index++;
  }
  return false;
}

function print(groups: Group[], index: number, size: Omit<Page, 'position' | 'count'>): void {
  const page = { ...size, position: index + 1, count: groups.length };
  console.log(reviewPage(process.cwd(), groups[index]!, page, chalk).join('\n'));
}
