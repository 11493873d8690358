/** The names that one environment looks for, in order, and the text that it must find. */
export interface Need {
  names: string[];
  text: number;
}

/** Which text each file holds. Texts are numbered, and `EMPTY` is also what no file at all gives. */
export type Layout = Map<string, number>;

const EMPTY = 0;

// In steps, so that the result is the same on every machine.
const WORK_LIMIT = 3_000_000;

/**
 * The layout with the fewest files that meets every need, or `current` if none has fewer. Among equals it prefers one
 * that keeps the base. Past the work limit it is the best one found, and `isProven` is false.
 */
export function fewestFiles(needs: Need[], current: Layout): { layout: Layout; isProven: boolean } {
  let best = current;
  const isProven = search(
    needs,
    WORK_LIMIT,
    (size) => size < best.size,
    (layout) => (best = layout),
  );
  if (best === current) return { layout: best, isProven };

  const base = needs[0]!.names.at(-1)!;
  const merit = (layout: Layout): number => {
    const kept = [...layout].filter(([name, text]) => current.get(name) === text).length;
    return kept + (layout.has(base) ? (layout.get(base) === current.get(base) ? 2 : 1) * current.size : 0);
  };
  const keepBetter = (layout: Layout): void => {
    if (layout.size < best.size || merit(layout) > merit(best)) best = layout;
  };
  search(needs, WORK_LIMIT / 10, (size) => size <= best.size, keepBetter);
  return { layout: best, isProven };
}

/** The text that an environment finds, and how far down its chain. */
export function resolve(names: string[], layout: Layout): { text: number; depth: number } {
  const depth = names.findIndex((name) => layout.has(name));
  return depth < 0 ? { text: EMPTY, depth: names.length } : { text: layout.get(names[depth]!)!, depth };
}

/**
 * Branch and bound. An environment that finds the wrong text needs a new file earlier in its chain, and each choice
 * of that file rules out the names before it. Returns whether it tried everything.
 */
function search(
  needs: Need[],
  limit: number,
  isWanted: (size: number) => boolean,
  found: (layout: Layout) => void,
): boolean {
  const layout: Layout = new Map();
  const ruledOut = new Set<string>();
  let work = limit;

  const step = (): void => {
    work -= needs.length * needs[0]!.names.length;
    const unmet = needs.flatMap(({ names, text }) => {
      const now = resolve(names, layout);
      return now.text === text ? [] : { text, names: names.slice(0, now.depth).filter((name) => !ruledOut.has(name)) };
    });
    unmet.sort((a, b) => a.names.length - b.names.length);
    if (!isWanted(layout.size + filesStillNeeded(unmet))) return;
    if (!unmet[0]) return found(new Map(layout));

    const { names, text } = unmet[0];
    const gain = (name: string): number =>
      unmet.filter((need) => need.text === text && need.names.includes(name)).length -
      needs.filter((need) => need.text !== text && need.names.includes(name)).length / 2;
    const choices = [...new Set(names)].map((name) => ({ name, gain: gain(name) })).sort((a, b) => b.gain - a.gain);
    for (const { name } of choices) {
      if (work < 0) return;
      const earlier = names.slice(0, names.indexOf(name));
      layout.set(name, text);
      for (const other of earlier) ruledOut.add(other);
      step();
      for (const other of earlier) ruledOut.delete(other);
      layout.delete(name);
    }
  };
  step();
  return work >= 0;
}

/** A lower bound: needs that cannot share a file take one each. */
function filesStillNeeded(unmet: Need[]): number {
  const taken = new Map<number, Set<string>>();
  let count = 0;
  for (const { names, text } of unmet) {
    if (!taken.has(text)) taken.set(text, new Set());
    const own = taken.get(text)!;
    if (names.some((name) => own.has(name))) continue;
    for (const name of names) own.add(name);
    count++;
  }
  return count;
}
