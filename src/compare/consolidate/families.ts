import { groupBy } from '../../model/groupBy';
import { splitExtension, TELLING_SUFFIX } from '../../model/paths';
import { dimensionChain } from '../chain';

/** The values of each dimension, in the order of the tests' `dimensions`. */
export type Matrix = string[][];

/** A base and its overrides, by their names in one folder. */
interface FileFamily {
  base: string;
  members: string[];
  /** A file that shows a value outside the matrix. */
  stranger?: string;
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
    const stranger = others.find((name) => overrides(name, base)) ?? strangeBase(base, members, others, matrix);
    return { base, members, stranger };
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
function strangeBase(base: string, members: string[], others: string[], matrix: Matrix): string | undefined {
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
