import { groupBy } from '../model/groupBy';
import type { Alike, Example } from './alike';
import { firstWord, withoutNames } from './words';

/** A landmark as it reads in some way: which value each example has, and how often each value occurs. */
interface Tally {
  values: number[];
  counts: number[];
  /** The value that says nothing is there, as at the end of a line. */
  none: number;
}

const VIEWS = [(text: string) => text.trim(), firstWord, (text: string) => withoutNames(text.trim())];
/** A landmark with more values than this is just a name that varies. */
const MAX_VALUES = 32;
/** Where a line lands, each value counts if there are no more than this. */
const FEW_VALUES = 4;
/** Where more values than this are rare, one more is no surprise. */
const MAX_RARE = 3;
/** A value is counted once in each file, unless too few files have the edit for one of them to stand out. */
const MIN_FILES = 5;

/**
 * Sorts every instance of one edit by what stands around it. If `false` becomes `true` after `sourceMap` in every
 * file, then `sourceMap` is not just any name, and the one after `isAdmin` is another edit.
 */
export function byLandmarks(edits: Alike[]): Alike[] {
  // What is usual is learnt from all the places where a thing was done. Only lines that land are compared place by place.
  const families = groupBy(edits, (alike) => (alike[0].form.hasLanded ? alike : alike[0].form.what));
  return [...families.values()].flatMap((family) => {
    const sortOf = sorterOf(family.flat().sort((a, b) => a.member.index - b.member.index) as Alike);
    return family.flatMap((alike) => {
      const isShared = alike[0].member !== alike.at(-1)!.member;
      const sorts = [...groupBy(alike, sortOf).values()].map(firstOfEachFile);
      for (const sort of sorts) sort[0].isStray = isShared && sort.length === 1;
      return sorts;
    });
  });
}

/** Gives equal results for examples whose landmarks are all usual, or unusual in the same way. */
function sorterOf(examples: Alike): (example: Example) => string {
  const [{ form, landmarks }] = examples;
  const files = examples.filter(({ member }, at) => member !== examples[at - 1]?.member).length;
  const few = form.hasLanded ? Math.min(FEW_VALUES, Math.ceil(examples.length / 2)) : 0;
  const sorts = new Map<Example, string>();
  const rarest = new Map<Example, { count: number; sort: string }>();
  const tallies = landmarks.flatMap((_, index) => talliesOf(examples, index, files >= MIN_FILES));
  for (const [index, { values, counts, none }] of tallies.entries()) {
    const limit = rareUpTo(counts);
    values.forEach((value, at) => {
      const [example, count] = [examples[at]!, counts[value]!];
      if (counts.length <= few) sorts.set(example, `${sorts.get(example) ?? ''} ${value}`);
      if (count > limit || value === none) return;
      example.rarities = (example.rarities ?? 0) + 1;
      if (count < (rarest.get(example)?.count ?? Infinity)) rarest.set(example, { count, sort: `@${index}:${value}` });
    });
  }
  return (example) => (sorts.get(example) ?? '') + (rarest.get(example)?.sort ?? '');
}

/** The views in which a landmark has several values, and not too many. */
function talliesOf(examples: Example[], index: number, isByFile: boolean): Tally[] {
  if (examples.every(({ landmarks }) => landmarks[index] === examples[0]!.landmarks[index])) return [];
  return VIEWS.flatMap((view) => {
    const [values, counts]: [number[], number[]] = [[], []];
    const [seen, lastFile]: [string[], unknown[]] = [[], []];
    let [previous, value]: [string | undefined, number] = [undefined, 0];
    for (const { landmarks, member, times } of examples) {
      if (landmarks[index] !== previous) {
        const text = view((previous = landmarks[index]!));
        value = seen.includes(text) ? seen.indexOf(text) : seen.push(text) - 1;
        if (value === MAX_VALUES) return [];
      }
      counts[value] = (counts[value] ?? 0) + (isByFile ? Number(lastFile[value] !== member) : times);
      lastFile[value] = member;
      values.push(value);
    }
    return seen.length > 1 ? [{ values, counts, none: seen.indexOf('') }] : [];
  });
}

/** The count up to which a value is rare: far below the commonest, and with its like at most a fifth of all. */
function rareUpTo(counts: number[]): number {
  const sumUpTo = (limit: number): number => counts.reduce((sum, count) => sum + (count > limit ? 0 : count), 0);
  const top = Math.max(...counts);
  const standsOut = (limit: number): boolean =>
    3 * limit <= top &&
    5 * sumUpTo(limit) <= sumUpTo(top) &&
    counts.filter((count) => count <= limit).length <= MAX_RARE;
  return Math.max(0, ...[top / 20, 2, 1].filter(standsOut));
}

function firstOfEachFile([first, ...rest]: Alike): Alike {
  const alike: Alike = [first];
  for (const example of rest) {
    if (alike.at(-1)!.member === example.member) alike.at(-1)!.times += example.times;
    else alike.push(example);
  }
  return alike;
}
