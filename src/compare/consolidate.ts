// A family is a base and its overrides. This finds the fewest files that mean the same to every environment of a matrix.
import path from 'node:path';
import { changeBetween, sameBytes, type Change } from '../model/change';
import { groupBy } from '../model/groupBy';
import { splitExtension, TELLING_SUFFIX } from '../model/paths';
import { NO_BYTES } from '../text/encoding';
import { dimensionChain } from './chain';

/** The values of each dimension, in the order of the tests' `dimensions`. */
export type Matrix = string[][];

/** A base and its overrides, by their names in one folder. */
interface FileFamily {
  base: string;
  members: string[];
  /** A file that shows a value outside the matrix. */
  outsider?: string;
}

/** The chain of each environment, with names in place of paths. */
export function chainsOf(base: string, matrix: Matrix): string[][] {
  const environments = matrix.reduce<string[][][]>(
    (partial, values) => partial.flatMap((start) => values.map((value) => [...start, [value]])),
    [[]],
  );
  return environments.map((dimensions) => dimensionChain(base, dimensions).links.map(({ path }) => path));
}

/** The families among the files of one folder that have an override. */
export function findFamilies(names: string[], matrix: Matrix): FileFamily[] {
  const present = new Set(names);
  const byStart = groupBy(names, startOf);
  const bases = new Set(names.flatMap((name) => baseOf(name, matrix, present) ?? []));
  return [...bases].sort().map((base) => {
    const own = new Set(chainsOf(base, matrix).flat());
    const related = byStart.get(startOf(base))!;
    const members = related.filter((name) => own.has(name));
    const others = related.filter((name) => !own.has(name));
    const outsider = others.find((name) => overrides(name, base)) ?? outsiderInBase(base, members, others, matrix);
    return { base, members, outsider };
  });
}

function startOf(name: string): string {
  return name.split('.', 1)[0]!;
}

function baseOf(name: string, matrix: Matrix, present: Set<string>): string | undefined {
  const withoutValues = (text: string): string =>
    matrix.reduceRight((rest, values) => {
      const endings = values.map((value) => `.${value}`).filter((ending) => rest.endsWith(ending) && rest !== ending);
      return rest.slice(0, rest.length - Math.max(0, ...endings.map(({ length }) => length)));
    }, text);
  // A base with no extension has the values at the end.
  const bare = withoutValues(name);
  if (bare !== name && !bare.includes('.') && (present.has(bare) || /^expected(_\d+)?$/.test(bare))) return bare;
  const [stem, extension] = splitExtension(name);
  return withoutValues(stem) === stem ? undefined : withoutValues(stem) + extension;
}

function overrides(name: string, base: string): boolean {
  const [stem, extension] = splitExtension(base);
  const between = name.slice(stem.length, name.length - extension.length);
  return name.startsWith(`${stem}.`) && name.endsWith(extension) && between !== '' && !TELLING_SUFFIX.test(between);
}

/** `a.24.linux.txt` reads as an override of `a.24.txt`, where 24 is really a value that the matrix lacks. */
function outsiderInBase(base: string, members: string[], others: string[], matrix: Matrix): string | undefined {
  const [stem, extension] = splitExtension(base);
  const [shorter, last] = splitExtension(stem);
  if (last === '' || TELLING_SUFFIX.test(last)) return undefined;
  const firstValues = matrix[0]!;
  // No value can stand before that of the first dimension.
  if (members.some((name) => firstValues.some((value) => name.startsWith(`${stem}.${value}.`)))) return undefined;
  const looksLikeValue = /^\.\d/.test(last) && firstValues.some((value) => /^\d/.test(value));
  const hasKin = others.some((name) => name.startsWith(`${shorter}.`) && name.endsWith(extension));
  return looksLikeValue || hasKin ? members[0] : undefined;
}

/** Families of one shape have one answer, and a suite has few shapes. */
export type Solutions = Map<string, ReturnType<typeof fewestFiles>>;

/**
 * The changes that turn a family into the fewest files. Texts are the same only if their bytes are, since the checks
 * may be `exact`. Deletions come last, so that no text is ever without a file.
 */
export function planFamily(
  folder: string,
  base: string,
  files: Map<string, Buffer>,
  matrix: Matrix,
  solutions: Solutions = new Map(),
): { changes: Change[]; isProven: boolean } {
  const chains = chainsOf(base, matrix);
  const names = [...new Set(chains.flat())];
  const slots = new Map(names.map((name, index) => [name, String(index)]));
  const texts = [NO_BYTES];
  const numberOf = (bytes: Buffer): number => {
    const known = texts.findIndex((text) => text.equals(bytes));
    return known < 0 ? texts.push(bytes) - 1 : known;
  };
  const current = new Map(
    names.flatMap((name) => (files.has(name) ? [[slots.get(name)!, numberOf(files.get(name)!)] as const] : [])),
  );

  const shape = JSON.stringify([...current]);
  if (!solutions.has(shape)) {
    const needs = chains.map((chain) => {
      const names = chain.map((name) => slots.get(name)!);
      return { names, text: resolve(names, current).text };
    });
    solutions.set(shape, fewestFiles(needs, current));
  }
  const { layout, isProven } = solutions.get(shape)!;

  const changes = names.flatMap((name): Change[] => {
    const text = layout.get(slots.get(name)!);
    const [before, after] = [files.get(name) ?? null, text === undefined ? null : texts[text]!];
    return sameBytes(before, after) ? [] : [changeBetween(path.join(folder, name), before, after)];
  });
  const rank = ({ before, after }: Change): number => (before === null ? 0 : after === null ? 2 : 1);
  return { changes: changes.sort((a, b) => rank(a) - rank(b)), isProven };
}

/** The names that one environment looks for, in order, and the text that it must find. */
interface Need {
  names: string[];
  text: number;
}

/** Which text each file holds. Texts are numbered, and `EMPTY` is also what no file at all gives. */
type Layout = Map<string, number>;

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
