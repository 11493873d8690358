import { dimensionChain, overrideChain, plainChain, type Chain } from '../compare/chain';
import { planCheck, type Plan } from '../compare/planCheck';
import { parseDimensions } from '../model/dimensions';
import type { CheckOptions } from '../model/options';
import type { Claim } from '../model/run';
import type { Result } from '../sandbox/Attempt';
import { Output } from '../text/output';
import { serialize } from '../text/serialize';
import type { Call } from './Call';

export const NO_OUTPUT = new Output('', {});

export function chainOf({ file }: Call, base: string, options: CheckOptions): Chain {
  const { dimensions, overridePath } = options;
  const chain = overridePath
    ? overrideChain(base, file.place.resolve('goldenMaster', 'overridePath', overridePath))
    : dimensions
      ? dimensionChain(base, parseDimensions(dimensions))
      : plainChain(base);
  file.guard.checkPath(base);
  if (chain.start !== base) file.guard.checkPath(chain.start);
  return chain;
}

export function outputOf({ file }: Call, value: unknown, path: string, options: CheckOptions): Output {
  return new Output(
    serialize(value, path, options, (item) => file.runner.printSnapshot(item)),
    options,
  );
}

/** Holds an output against the files of a chain. */
export function examine(call: Call, chain: Chain, output: Output): Result {
  const { disk, view, guard } = call.file;
  const plan = planCheck(chain, output, disk, view.policy.shared);
  if (plan.compared && plan.compared.path !== chain.base) guard.checkPath(plan.compared.path);
  const result = resultOf(call, chain.base, output, plan);
  if (chain.links.length > 1) {
    result.claim.first = chain.links[0].path;
    // A base that is yet to be created goes to one environment, and the others get overrides.
    result.claim.home = (plan.compared && plan.home?.path) ?? result.claim.first;
    result.chain = chain;
  }
  return result;
}

export function resultOf({ file, attempt }: Call, path: string, output: Output | undefined, plan: Plan): Result {
  const { exact } = output ?? NO_OUTPUT;
  const claim: Claim = { test: attempt.name, path, wants: (output ?? NO_OUTPUT).digest() };
  if (plan.changes.length === 0 && plan.comparison?.match === 'same') return { claim, exact };

  const kept = plan.home && Output.ofFile(plan.home.bytes, exact).digest();
  if (kept !== undefined && kept !== claim.wants) claim.keeps = kept;
  if (plan.changes.length === 0) return { claim, exact };

  for (const change of plan.changes) file.guard.checkChange(change);
  claim.differs = plan.differs;
  return { claim, exact, plan };
}
