import type { Claim } from '../model/run';

/**
 * The base of one check may be an override of another: `a.linux.txt` is both, for the inputs `a.linux.in` and `a.in`.
 * Each would then undo what the other did, on every run. This finds the claims that would change a file in the chain
 * of a check with another base, unless that check is content with the change.
 */
export function findOverlaps<C extends Claim>(
  claims: C[],
  realPath: (path: string) => string,
): { path: string; claim: C; rival: C }[] {
  const changing = claims.filter(({ writes, deletes }) => writes ?? deletes);
  if (changing.length === 0 || !claims.some(({ overrides }) => overrides)) return [];

  // For each file, the claims that have it in their chain, by their base.
  const readers = new Map<string, Map<string, C[]>>();
  const realPaths = new Map<string, string>();
  const real = (path: string): string => realPaths.get(path) ?? realPaths.set(path, realPath(path)).get(path)!;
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
