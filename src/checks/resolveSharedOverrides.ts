import { plainChain } from '../compare/chain';
import { reconcile, type Lane } from '../compare/reconcile';
import { groupBy } from '../model/groupBy';
import type { Result } from '../sandbox/Attempt';
import { Output } from '../text/output';
import { NO_OUTPUT } from './examine';
import type { TestFile } from './TestFile';

/** Plans again, together, the checks that share a base under different dimensions. */
export function resolveSharedOverrides({ disk, view }: TestFile, results: Result[]): void {
  if (!results.some(({ chain }) => chain)) return;
  for (const family of groupBy(results, ({ claim }) => claim.path).values()) {
    const environments = new Set(family.map(({ claim }) => claim.first));
    if (environments.size === 1 || !family.some(({ plan }) => plan)) continue;

    const members = family.flatMap((result) => {
      const { claim, chain = plainChain(claim.path), plan, exact = false } = result;
      const lane = (output: Output): { result: Result; lane: Lane } => {
        return { result, lane: { chain, output, isChanging: plan !== undefined } };
      };
      // The file that a check rests on stands in for its output, so none of the test's own code runs here.
      const bytes = plan ? (plan.home?.bytes ?? null) : disk.read(claim.home ?? claim.path);
      const output = bytes ? Output.ofFile(bytes, exact) : NO_OUTPUT;
      return output.digest() === (claim.keeps ?? claim.wants) ? [lane(output)] : [];
    });
    const replanned = reconcile(
      members.map(({ lane }) => lane),
      disk,
      view.policy.shared,
    );
    for (const [index, { result }] of members.entries()) {
      const changes = replanned[index]!;
      if (!result.plan && changes.length === 0) continue;
      result.plan = { differs: true, ...result.plan, changes };
      result.isReplanned = true;
      // Other test files must see where the text has really gone.
      const [change] = changes;
      if (change && change.reason !== 'missing') result.claim.home = (change.sameAs ?? change).path;
    }
  }
}
