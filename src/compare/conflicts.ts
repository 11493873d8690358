import type { Claim } from '../model/run';

export interface Conflict<C> {
  path: string;
  /** Wants the file changed. */
  claim: C;
  /** Wants something else there. */
  rival: C;
}

/** One conflict for each claim that cannot have its way. `realPath` tells when two paths are one file. */
export function findConflicts<C extends Claim>(claims: C[], realPath: (path: string) => string): Conflict<C>[] {
  const realPaths = new Map<string, string>();
  const real = (path: string): string => realPaths.get(path) ?? realPaths.set(path, realPath(path)).get(path)!;
  const direct = findDisputes(claims, real);
  const found = new Set(direct.map(({ claim }) => claim));
  return [...direct, ...findOverlaps(claims, real).filter(({ claim }) => !found.has(claim))];
}

function findDisputes<C extends Claim>(claims: C[], real: (path: string) => string): Conflict<C>[] {
  const differing = claims.filter(({ differs }) => differs);
  if (differing.length === 0 || claims.length === 1) return [];

  // For each file, one claim of each opinion.
  const opinions = new Map<string, Map<string, C>>();
  for (const claim of claims) {
    for (const path of filesOf(claim)) {
      const file = real(path);
      if (!opinions.has(file)) opinions.set(file, new Map());
      opinions.get(file)!.set(`${claim.wants} ${claim.keeps}`, claim);
    }
  }

  return differing.flatMap((claim) => {
    for (const path of filesOf(claim)) {
      for (const rival of opinions.get(real(path))!.values()) {
        const isAgreed = rival.wants === claim.wants || rival.keeps === (claim.keeps ?? claim.wants);
        if (!isAgreed) return { path, claim, rival };
      }
    }
    return [];
  });
}

function filesOf({ path, first = path, home = path }: Claim): string[] {
  return first === home ? [first] : [home, first];
}

/**
 * The base of one check may be an override of another: `a.linux.txt` is both, for the inputs `a.linux.in` and `a.in`.
 * Each would then undo what the other did, on every run. This finds the claims that would change a file in the chain
 * of a check with another base, unless that check agrees with the change.
 */
function findOverlaps<C extends Claim>(claims: C[], real: (path: string) => string): Conflict<C>[] {
  const changing = claims.filter(({ writes, deletes }) => writes ?? deletes);
  if (changing.length === 0 || !claims.some(({ overrides }) => overrides)) return [];

  // For each file, the claims that have it in their chain, by their base.
  const readers = new Map<string, Map<string, C[]>>();
  for (const claim of claims.filter(({ listing }) => !listing)) {
    const base = real(claim.path);
    for (const file of [base, ...(claim.overrides ?? []).map(real)]) {
      const byBase = readers.get(file) ?? readers.set(file, new Map()).get(file)!;
      (byBase.get(base) ?? byBase.set(base, []).get(base)!).push(claim);
    }
  }

  return changing.flatMap((claim) => {
    // A new base may go to another environment, and then this one writes its first name.
    const written = claim.writes === undefined ? [] : new Set([claim.writes, claim.home ?? claim.writes]);
    for (const path of [...written, ...(claim.deletes ?? [])]) {
      const isDeleted = claim.deletes?.includes(path) === true;
      const objects = (other: C): boolean => {
        const restsOnIt = real(other.writes ?? other.home ?? other.path) === real(path);
        if (isDeleted) return restsOnIt && !other.deletes?.some((own) => real(own) === real(path));
        return !restsOnIt || other.wants !== claim.wants;
      };
      for (const [base, others] of readers.get(real(path)) ?? []) {
        const rival = base === real(claim.path) ? undefined : others.find(objects);
        if (rival) return { path, claim, rival };
      }
    }
    return [];
  });
}
