import nodePath from 'node:path';
import { splitExtension, type PlatformPath } from '../model/paths';

export interface Link {
  path: string;
  /** The value that the name holds for each dimension, if any. */
  values: (string | undefined)[];
  /** A fallback's file is compared, and never changed. */
  fallback: boolean;
}

/** The files that may hold a check's text, most specific first. The last is the base. */
export interface Chain {
  base: string;
  links: [Link, ...Link[]];
  /** Where the text goes when no file of the chain exists. */
  start: string;
}

/** All that planning may know of the disk. */
export interface Files {
  /** `null` is no file. `isRare` says that there is seldom one, which only decides the quickest way to look. */
  read(path: string, isRare?: boolean): Buffer | null;
  /** The paths in one folder that start with this one. */
  startingWith(prefix: string): string[];
  /** Whether `path` is a symlink that needs `target` to stay. */
  leadsTo(path: string, target: string): boolean;
}

export function plainChain(base: string): Chain {
  return { base, links: [{ path: base, values: [], fallback: false }], start: base };
}

export function overrideChain(base: string, override: string): Chain {
  if (override === base) return plainChain(base);
  return { base, links: [{ path: override, values: [], fallback: false }, ...plainChain(base).links], start: override };
}

/** `dimensions` has the values of each dimension: the current one, then any fallbacks. */
export function dimensionChain(base: string, dimensions: string[][], path: PlatformPath = nodePath): Chain {
  const [stem, extension] = splitExtension(base, path);
  const listed = dimensions.findIndex((values) => values.length > 1);
  const rounds = dimensions[listed]?.length ?? 1;
  const links: Link[] = [];
  for (let round = 0; round < rounds; round++) {
    for (const subset of subsetsOf(dimensions.length)) {
      const isListed = subset[listed] === true;
      if (!isListed && round < rounds - 1) continue;
      const values = dimensions.map((own, index) => (subset[index] ? own[index === listed ? round : 0] : undefined));
      const name = [stem, ...values.filter((value) => value !== undefined)].join('.');
      links.push({ path: name + extension, values, fallback: isListed && round > 0 });
    }
  }
  return { base, links: links as Chain['links'], start: base };
}

const subsets: boolean[][][] = [];

/** Larger subsets first, then in key order: xyz, xy, xz, yz, x, y, z, none. */
function subsetsOf(count: number): boolean[][] {
  const size = (subset: boolean[]): number => subset.filter(Boolean).length;
  return (subsets[count] ??= Array.from({ length: 2 ** count }, (_, rank) => {
    return Array.from({ length: count }, (_, index) => (rank & (1 << (count - 1 - index))) === 0);
  }).sort((a, b) => size(b) - size(a)));
}
