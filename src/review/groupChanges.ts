import { sidesOf, type Change } from '../model/change';
import { groupBy } from '../model/groupBy';
import { byCodeUnit } from '../model/paths';
import type { Entry } from '../model/run';
import { digest } from '../text/digest';
import { contentOf } from './contentOf';
import { diffSequences, splitLines } from './diffSequences';

export type Replacement = [removed: string, added: string];

export interface Member {
  entry: Entry;
  /** Lines added and removed, for text that changed. */
  lines?: { added: number; removed: number };
}

/** Files that changed in the same way. */
export interface Group {
  members: [Member, ...Member[]];
  replacements: Replacement[];
}

const TOKEN = /[\p{L}\p{N}\p{M}_$]+|[^\S\n]+|[^]/gu;
// A larger change is grouped only with its exact like.
const MAX_CHARACTERS = 200_000;

/**
 * Two files are in one group when they have the same set of word-level replacements, wherever and however often
 * these occur. One replacement more puts a file apart. The largest groups come first.
 */
export function groupChanges(entries: Entry[]): Group[] {
  const analysed = entries.map((entry) => ({ entry, ...(entry.change && analyse(entry.change)) }));
  const groups = groupBy(analysed, (item) => item.key ?? item);
  return [...groups.values()]
    .map((members) => ({ members, replacements: members[0].replacements ?? [] }))
    .sort((a, b) => b.members.length - a.members.length);
}

function analyse(change: Change): Pick<Member, 'lines'> & { key?: string; replacements?: Replacement[] } {
  if (change.reason === 'redundant') return { key: change.reason };
  const sides = sidesOf(change);
  const [before, after] = sides.map((side) => contentOf(side, change.exact ?? false));
  if (typeof before !== 'string' || typeof after !== 'string' || before === after) return {};

  const [oldLines, newLines] = [splitLines(before), splitLines(after)];
  const { edits, isRough } = diffSequences(oldLines, newLines);
  const blocks = edits.map((edit) => [oldLines.slice(edit.from, edit.to), newLines.slice(edit.newFrom, edit.newTo)]);
  const lines = { added: 0, removed: 0 };
  let size = 0;
  for (const [removed, added] of blocks as [string[], string[]][]) {
    lines.removed += removed.length;
    lines.added += added.length;
    for (const side of [removed, added]) for (const line of side) size += line.length + 1;
  }
  if (size > MAX_CHARACTERS || (isRough && lines.added !== lines.removed)) {
    return { lines, key: digest(before) + digest(after) };
  }

  const found = new Map<string, Replacement>();
  for (const [removed, added] of blocks as [string[], string[]][]) {
    const pairs: Replacement[] =
      removed.length === added.length
        ? removed.map((line, index) => [line, added[index]!])
        : [[removed, added].map((side) => side.map((line) => `${line}\n`).join('')) as Replacement];
    for (const replacement of pairs.flatMap(replacementsIn)) found.set(JSON.stringify(replacement), replacement);
  }
  // Gaining or losing a whole file is another thing than gaining or losing the same lines in one.
  const key = digest([before === '', after === '', ...[...found.keys()].sort(byCodeUnit)].join());
  return { lines, key, replacements: [...found.values()] };
}

function replacementsIn([before, after]: Replacement): Replacement[] {
  if (before === '' || after === '') return before === after ? [] : [[before, after]];
  const [oldTokens, newTokens] = [before.match(TOKEN)!, after.match(TOKEN)!];
  const joined: { from: number; to: number; newFrom: number; newTo: number }[] = [];
  for (const edit of diffSequences(oldTokens, newTokens).edits) {
    const last = joined.at(-1);
    // Changed words with only a space between them read as one phrase.
    if (last && edit.from === last.to + 1 && oldTokens[last.to] === ' ') [last.to, last.newTo] = [edit.to, edit.newTo];
    else joined.push({ ...edit });
  }
  return joined.map((edit) => [
    oldTokens.slice(edit.from, edit.to).join(''),
    newTokens.slice(edit.newFrom, edit.newTo).join(''),
  ]);
}
