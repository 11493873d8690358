import { basename } from 'node:path';
import type { FileState } from '../model/change';
import { groupBy } from '../model/groupBy';
import { isAcceptable, isApplied, type Entry } from '../model/run';
import { digest } from '../text/digest';
import { contentOf, LARGE } from './diff/diffChange';
import { tokensOf, wordsOf } from './diff/words';

/** An entry of a report, with what only a review knows of it. */
export interface ReviewEntry extends Entry {
  /** It stands for a part of its file, such as one snapshot. */
  part?: string;
  /** It comes from git, and not from a run. */
  isFromGit?: boolean;
  /** The obsolete or deleted file that this new one was. */
  origin?: Version;
}

/** What a file held before it went, or holds now that it is new. */
export interface Version {
  entry: ReviewEntry;
  bytes: Buffer;
}

/** How much of two files has to agree for one to be shown as a diff against the other. */
const MIN_SHARED = 0.5;
/** So that the search stays linear, a word that more files have leads to none, and only the best leads are followed. */
const MAX_HOLDERS = 32;
const MAX_LEADS = 4;

/**
 * Gives each new file its origin, if it has one. A deleted origin is no longer an entry of its own, so that both ends
 * of a move are decided together. `read` is for obsolete files, and `pruned` has those that are gone.
 */
export function withMoves(
  entries: ReviewEntry[],
  read: (path: string) => Buffer | null,
  pruned: () => FileState[] = () => [],
): ReviewEntry[] {
  const origins = new Map<ReviewEntry, Version>();
  // What an unreviewed file holds has not been seen yet, and cannot vouch for another.
  const written = new Set(entries.filter(isApplied).map(({ path }) => path));
  const obsolete = entries.filter(({ status, path }) => status === 'obsolete' && !written.has(path));
  for (const own of [entries.filter(isApplied), entries.filter(isAcceptable)]) {
    const added = versionsOf(own, ({ change }) => change && !change.before && !change.basis && change.after);
    if (added.length === 0) continue;
    const gone = [
      ...versionsOf(own, ({ change }) => change && !change.after && !change.sameAs && change.before),
      ...versionsOf(obsolete, ({ path }) => read(path)),
      ...pruned().map(({ path, bytes }): Version => ({ entry: { path, status: 'obsolete' }, bytes })),
    ];
    if (gone.length > 0) for (const [{ entry }, origin] of pairsOf(added, gone)) origins.set(entry, origin);
  }
  const deleted = new Set([...origins.values()].flatMap(({ entry }) => (entry.change ? entry : [])));
  return entries.flatMap((entry) => {
    return deleted.has(entry) ? [] : origins.has(entry) ? { ...entry, origin: origins.get(entry) } : entry;
  });
}

/** The entries that a decision on this one acts on. */
export function entriesBehind({ origin, ...entry }: ReviewEntry): Entry[] {
  return origin?.entry.change ? [entry, origin.entry] : [entry];
}

function versionsOf(entries: ReviewEntry[], bytesOf: (entry: Entry) => Buffer | null | undefined | false): Version[] {
  return entries.flatMap((entry) => {
    const bytes = bytesOf(entry);
    return bytes ? { entry, bytes } : [];
  });
}

/** The new files, each with the one that it was: those with equal content first, in order, and then the most alike. */
function pairsOf(added: Version[], gone: Version[]): Map<Version, Version> {
  const pairs = new Map<Version, Version>();
  const digestOf = ({ bytes }: Version): string => digest(bytes.length > LARGE ? bytes : contentOf(bytes, false));
  const equals: Map<string, Version[]> = groupBy(gone.toReversed(), digestOf);
  for (const version of added) {
    const origin = equals.get(digestOf(version))?.pop();
    if (origin) pairs.set(version, origin);
  }
  const left = new Set([...equals.values()].flat());
  const unpaired = left.size > 0 ? added.filter((version) => !pairs.has(version)) : [];
  for (const { version, origin } of likelyPairs(unpaired, [...left])) {
    if (!pairs.has(version) && left.delete(origin)) pairs.set(version, origin);
  }
  return pairs;
}

/** The pairs that are mostly the same, best first. Among siblings with much the same content, the names decide. */
function likelyPairs(added: Version[], gone: Version[]): { version: Version; origin: Version }[] {
  if (added.length === 0) return [];
  const holders = new Map<string, Version[]>();
  for (const origin of gone) {
    for (const word of wordsIn(origin)) (holders.get(word) ?? holders.set(word, []).get(word)!).push(origin);
  }
  const pairs = added.flatMap((version) => {
    const votes = new Map<Version, number>();
    for (const word of wordsIn(version)) {
      const all = holders.get(word) ?? [];
      if (all.length <= MAX_HOLDERS)
        for (const origin of all) votes.set(origin, (votes.get(origin) ?? 0) + 1 / all.length);
    }
    const own = tokenPairsIn(version);
    const leads = [...votes].sort((a, b) => b[1] - a[1]).slice(0, MAX_LEADS);
    return leads.flatMap(([origin]) => {
      const content = shareOf(own, tokenPairsIn(origin));
      const name = shareOf(new Set(nameOf(version)), new Set(nameOf(origin)));
      return content >= MIN_SHARED ? { version, origin, score: content + name } : [];
    });
  });
  return pairs.sort((a, b) => b.score - a.score);
}

function textOf({ bytes }: Version): string {
  const content = bytes.length > LARGE ? '' : contentOf(bytes, false);
  return typeof content === 'string' ? content : '';
}

function nameOf({ entry }: Version): string[] {
  return wordsOf(entry.part ?? basename(entry.path));
}

function wordsIn(version: Version): Set<string> {
  return new Set([...nameOf(version), ...wordsOf(textOf(version))]);
}

function tokenPairsIn(version: Version): Set<string> {
  const tokens = tokensOf(textOf(version)).filter((token) => token.trim() !== '');
  return new Set(tokens.map((token, at) => `${tokens[at - 1] ?? ''} ${token}`));
}

function shareOf(a: Set<string>, b: Set<string>): number {
  let count = 0;
  for (const item of a) if (b.has(item)) count++;
  return (2 * count) / (a.size + b.size || 1);
}
