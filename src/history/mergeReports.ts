import { type Change } from '../model/change';
import { groupBy } from '../model/groupBy';
import { ancestorsOf, foldName } from '../model/paths';
import { sameText } from '../text/encoding';

/** A change, and the report that asks for it. */
export interface Wish {
  change: Change;
  source: string;
}

export interface Contradiction {
  path: string;
  sources: [string, string];
}

/** The changes of several reports as one list, with each file once. `realPath` tells when two paths are one file. */
export function mergeReports(
  wishes: Wish[],
  realPath: (path: string) => string,
): { changes: Change[]; contradictions: Contradiction[] } {
  const contradictions: Contradiction[] = [];
  const contradict = (one: Wish, other: Wish | undefined): void => {
    if (other) contradictions.push({ path: one.change.path, sources: [one.source, other.source] });
  };

  const placed = [...groupBy(wishes, ({ change }) => change.path).values()].flatMap(shareOutBase);
  const byPath = new Map<string, Wish>();
  for (const [path, [first, ...others]] of groupBy(placed, ({ change }) => change.path)) {
    contradict(
      first,
      others.find((other) => !agree(first.change, other.change)),
    );
    byPath.set(path, first);
  }

  const writes = [...byPath.values()].filter(({ change }) => change.after !== null);
  const fileOf = ({ change }: Wish): string =>
    change.before ? realPath(change.path) : foldName(realPath(change.path));
  for (const [first, ...others] of groupBy(writes, fileOf).values()) {
    const isTwin = ({ change }: Wish): boolean => realPath(change.path) !== realPath(first.change.path);
    contradict(
      first,
      others.find((other) => isTwin(other) || !agree(first.change, other.change)),
    );
  }
  for (const wish of writes) {
    const above = [...ancestorsOf(wish.change.path)].map((folder) => byPath.get(folder));
    contradict(
      wish,
      above.find((other) => other?.change.after),
    );
  }
  // An override may go only if the file that takes over keeps its text.
  for (const wish of placed) {
    const { sameAs, exact = false } = wish.change;
    const other = sameAs && byPath.get(sameAs.path);
    if (!other || other.change.reason === 'redundant') continue;
    if (other.change.after === null || !sameText(other.change.after, sameAs.bytes, exact)) contradict(other, wish);
  }
  return { changes: [...byPath.values()].map(({ change }) => change), contradictions };
}

/** Every environment asks for the base of a new case. One gets it, and those that differ get their override. */
function shareOutBase(wishes: [Wish, ...Wish[]]): Wish[] {
  const owner = wishes.find(({ change }) => change.override === undefined) ?? wishes[0];
  const { path, before, after, override: ownOverride } = owner.change;
  if (before !== null || after === null) return wishes;
  const content = new Set(
    wishes.filter(({ change }) => agree(change, owner.change)).map(({ change }) => change.override),
  );
  return wishes.map((wish) => {
    const { override } = wish.change;
    // One environment with two outputs is a contradiction, and stays where that will be seen.
    if (override === undefined || override === ownOverride || content.has(override) || wish.change.before) return wish;
    return { ...wish, change: { ...wish.change, path: override, override: undefined, basis: { path, bytes: after } } };
  });
}

function agree(a: Change, b: Change): boolean {
  if (a.after === null || b.after === null) return a.after === b.after;
  return sameText(a.after, b.after, Boolean(a.exact || b.exact));
}
