import { plainChain } from '../compare/chain';
import { reconcile, type Lane } from '../compare/reconcile';
import { groupBy } from '../model/groupBy';
import type { Finding } from '../sandbox/Attempt';
import { Output } from '../text/output';
import { NO_OUTPUT } from './examine';
import type { TestFile } from './TestFile';

/** Plans again, together, the checks that share a base under different dimensions. */
export function resolveSharedOverrides({ disk, view }: TestFile, findings: Finding[]): void {
  if (!findings.some(({ chain }) => chain)) return;
  for (const family of groupBy(findings, ({ claim }) => claim.path).values()) {
    const environments = new Set(family.map(({ claim }) => claim.first));
    if (environments.size === 1 || !family.some(({ difference }) => difference)) continue;

    const members = family.flatMap((finding) => {
      const { claim, chain = plainChain(claim.path), difference, exact = false } = finding;
      const lane = (output: Output): { finding: Finding; lane: Lane } => {
        return { finding, lane: { chain, output, isChanging: difference !== undefined } };
      };
      // The file that a check rests on stands in for its output, so none of the test's own code runs here.
      const bytes = difference ? (difference.home?.bytes ?? null) : disk.read(claim.home ?? claim.path);
      const output = bytes ? Output.ofFile(bytes, exact) : NO_OUTPUT;
      return output.digest() === (claim.keeps ?? claim.wants) ? [lane(output)] : [];
    });
    const results = reconcile(
      members.map(({ lane }) => lane),
      disk,
      view.policy.shared,
    );
    for (const [index, { finding }] of members.entries()) {
      const changes = results[index]!;
      if (!finding.difference && changes.length === 0) continue;
      finding.difference = { differs: true, ...finding.difference, changes };
      finding.isReplanned = true;
      // Other test files must see where the text has really gone.
      const [change] = changes;
      if (change && change.reason !== 'missing') finding.claim.home = (change.sameAs ?? change).path;
    }
  }
}
