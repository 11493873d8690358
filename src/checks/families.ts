import { plainChain, type Chain } from '../compare/chain';
import { reconcile, type Lane } from '../compare/reconcile';
import type { Change } from '../model/change';
import { groupBy } from '../model/groupBy';
import type { Claim } from '../model/run';
import type { Result } from '../sandbox/Attempt';
import { Output } from '../text/output';
import type { TestFile } from './TestFile';

/** Checks whose chains differ and have a file in common, planned again together. */
export interface Family {
  members: { result: Result; changes: Change[] }[];
  /** If not, whatever one of them does, another undoes. */
  isSettled: boolean;
}

export function planFamilies({ disk, view }: TestFile, results: Result[]): Family[] {
  if (!results.some(({ chain }) => chain)) return [];
  return groupByCommonFiles(results).flatMap((family) => {
    if (!family.some(({ plan }) => plan) || new Set(family.map(keyOf)).size === 1) return [];
    const lanes = family.flatMap((result): (Lane & { result: Result })[] => {
      const { claim, plan, exact = false } = result;
      // The file that a check rests on stands in for its output, so none of the test's own code runs here.
      const bytes = plan ? (plan.home?.bytes ?? null) : disk.read(claim.home ?? claim.path);
      const output = bytes ? Output.ofFile(bytes, exact) : Output.EMPTY;
      if (output.digest() !== (claim.keeps ?? claim.wants)) return [];
      return [{ result, chain: chainOf(result), output, isChanging: plan !== undefined }];
    });
    const { changes, isSettled } = reconcile(lanes, disk, view.policy.shared);
    return { members: lanes.map(({ result }, index) => ({ result, changes: changes[index]! })), isSettled };
  });
}

/** A conflict for each check that would change something in a family that cannot settle. */
export function findUnsettled(file: TestFile, results: Result[]): { path: string; claim: Claim; rival: Claim }[] {
  return planFamilies(file, results).flatMap(({ members, isSettled }) => {
    const family = isSettled ? [] : members.map(({ result }) => result);
    return family.flatMap((result) => {
      const path = result.plan?.changes[0]?.path;
      if (path === undefined) return [];
      const others = family.filter((other) => keyOf(other) !== keyOf(result));
      const rival = others.find((other) => pathsOf(other).includes(path)) ?? others[0] ?? result;
      return { path, claim: result.claim, rival: rival.claim };
    });
  });
}

function groupByCommonFiles(results: Result[]): Result[][] {
  // Each file points to another of its group, and so on to the one that stands for the group.
  const links = new Map<string, string>();
  const leaderOf = (path: string): string => {
    while (links.has(path)) path = links.get(path)!;
    return path;
  };
  for (const result of results) {
    for (const path of pathsOf(result)) {
      const [own, other] = [leaderOf(result.claim.path), leaderOf(path)];
      if (own === other) continue;
      if (other === path) links.set(other, own);
      else links.set(own, other);
    }
  }
  return [...groupBy(results, ({ claim }) => leaderOf(claim.path)).values()];
}

function chainOf({ chain, claim }: Result): Chain {
  return chain ?? plainChain(claim.path);
}

function pathsOf(result: Result): string[] {
  return chainOf(result).links.map(({ path }) => path);
}

function keyOf(result: Result): string {
  return [chainOf(result).start, ...pathsOf(result)].join('\0');
}
