import type { Claim } from '../model/run';
import { findOverlaps } from './overlaps';

export interface Conflict<C> {
  path: string;
  /** Wants the file changed. */
  claim: C;
  /** Wants something else there. */
  rival: C;
}

/** One conflict for each claim that cannot have its way. `realPath` tells when two paths are one file. */
export function findConflicts<C extends Claim>(claims: C[], realPath: (path: string) => string): Conflict<C>[] {
  const direct = findDisputes(claims, realPath);
  const found = new Set(direct.map(({ claim }) => claim));
  return [...direct, ...findOverlaps(claims, realPath).filter(({ claim }) => !found.has(claim))];
}

function findDisputes<C extends Claim>(claims: C[], realPath: (path: string) => string): Conflict<C>[] {
  const differing = claims.filter(({ differs }) => differs);
  if (differing.length === 0 || claims.length === 1) return [];

  // For each file, one claim of each opinion.
  const opinions = new Map<string, Map<string, C>>();
  const realPaths = new Map<string, string>();
  for (const claim of claims) {
    for (const path of filesOf(claim)) {
      if (!realPaths.has(path)) realPaths.set(path, realPath(path));
      const file = realPaths.get(path)!;
      if (!opinions.has(file)) opinions.set(file, new Map());
      opinions.get(file)!.set(`${claim.wants} ${claim.keeps}`, claim);
    }
  }

  return differing.flatMap((claim) => {
    for (const path of filesOf(claim)) {
      for (const rival of opinions.get(realPaths.get(path)!)!.values()) {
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
