import { plainChain, type Chain } from '../compare/chain';
import { reconcile, type Lane } from '../compare/reconcile';
import type { Change } from '../model/change';
import { groupBy } from '../model/groupBy';
import type { Claim } from '../model/run';
import type { Result } from '../sandbox/Attempt';
import { Output } from '../text/output';
import type { TestFile } from './TestFile';

/** Checks whose chains differ and have a file in common, planned again together. */
interface SharingGroup {
  members: { result: Result; changes: Change[] }[];
  /** If not, whatever one of them does, another undoes. */
  isSettled: boolean;
}

/** A conflict for each check that would change something in a group that cannot settle. */
export function findUnsettled(file: TestFile, results: Result[]): { path: string; claim: Claim; rival: Claim }[] {
  return planGroups(file, results).flatMap(({ members, isSettled }) => {
    const group = isSettled ? [] : members.map(({ result }) => result);
    return group.flatMap((result) => {
      const path = result.plan?.changes[0]?.path;
      if (path === undefined) return [];
      const others = group.filter((other) => keyOf(other) !== keyOf(result));
      const rival = others.find((other) => pathsOf(other).includes(path)) ?? others[0] ?? result;
      return { path, claim: result.claim, rival: rival.claim };
    });
  });
}

/** Gives the checks that share files under different dimensions the changes that suit them all. */
export function resolveSharedOverrides(file: TestFile, results: Result[]): void {
  for (const { result, changes } of planGroups(file, results).flatMap(({ members }) => members)) {
    if (!result.plan && changes.length === 0) continue;
    result.plan = { differs: true, ...result.plan, changes };
    result.isReplanned = true;
    // Other test files must see where the text has really gone.
    const [change] = changes;
    if (change && change.reason !== 'missing') result.claim.home = (change.sameAs ?? change).path;
  }
}

function planGroups({ disk, view }: TestFile, results: Result[]): SharingGroup[] {
  if (!results.some(({ chain }) => chain)) return [];
  return groupByCommonFiles(results).flatMap((group) => {
    if (!group.some(({ plan }) => plan) || new Set(group.map(keyOf)).size === 1) return [];
    const lanes = group.flatMap((result): (Lane & { result: Result })[] => {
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
