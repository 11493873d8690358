import { types } from 'node:util';
import { dimensionChain, overrideChain, plainChain, type Chain } from '../compare/chain';
import { planCheck, type Plan } from '../compare/planCheck';
import { parseDimensions } from '../model/dimensions';
import { andThen, type Eventually } from '../model/eventually';
import type { CheckOptions } from '../model/options';
import type { Claim, Notice } from '../model/run';
import { toList } from '../model/validation';
import type { Result } from '../sandbox/Attempt';
import type { Hidden } from '../text/hiddenContent';
import { Output } from '../text/output';
import { serialize } from '../text/serialize';
import type { Call } from './Call';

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

/** From a value to its result: serializes and normalizes it, and holds that against the files of a chain. */
export function examineValue(call: Call, chain: Chain, value: unknown, options: CheckOptions): Eventually<Result> {
  const { content, findHidden } = serialize(value, chain.base, options, (item) => call.file.runner.printSnapshot(item));
  const examined = andThen(Output.of(content, options), (output) => examine(call, chain, output));
  if (!findHidden) return examined;
  return andThen(examined, (result) => {
    // Looked for now, since the test may change the value later, and keeping it would hold its memory.
    const notices = result.plan ? findHidden().map((hidden) => hiddenNotice(chain.base, hidden)) : [];
    if (notices.length > 0) call.attempt.suspicions.push(() => notices);
    return result;
  });
}

export function examine(call: Call, chain: Chain, output: Output): Eventually<Result> {
  const { disk, view, guard } = call.file;
  return andThen(planCheck(chain, output, disk, view.policy.shared), (plan) => {
    if (plan.compared && plan.compared.path !== chain.base) guard.checkPath(plan.compared.path);
    const result = resultOf(call, chain.base, output, plan);
    if (chain.links.length > 1) {
      const { claim } = result;
      claim.first = chain.links[0].path;
      // A base that is yet to be created goes to one environment, and the others get overrides.
      claim.home = (plan.compared && plan.home?.path) ?? claim.first;
      claim.overrides = chain.links.slice(0, -1).map(({ path }) => path);
      result.chain = chain;
    }
    return result;
  });
}

export function resultOf({ file, attempt }: Call, path: string, output: Output, plan: Plan): Result {
  const { exact } = output;
  const claim: Claim = { test: attempt.name, path, wants: output.digest() };
  if (plan.changes.length === 0 && plan.comparison?.match === 'same') return { claim, exact };

  const written = plan.changes.find(({ after }) => after !== null);
  const kept = plan.home && !written ? Output.ofFile(plan.home.bytes, exact).digest() : claim.wants;
  if (kept !== claim.wants) claim.keeps = kept;
  if (plan.changes.length === 0) return { claim, exact };

  for (const change of plan.changes) file.guard.checkChange(change);
  claim.differs = plan.differs;
  if (written) claim.writes = written.path;
  else claim.deletes = plan.changes.map((change) => change.path);
  return { claim, exact, plan };
}

/** An `async` function makes its check a promise even when it was not needed, so a missing `await` always shows. */
export function promisedIfAsync<T>({ equals, normalizer }: CheckOptions, results: Eventually<T>): Eventually<T> {
  const isAsync = (equals && types.isAsyncFunction(equals)) || toList(normalizer).some(types.isAsyncFunction);
  return isAsync ? Promise.resolve(results) : results;
}

function hiddenNotice(path: string, { keyPath, what }: Hidden): Notice {
  return {
    kind: 'hidden content',
    path,
    message: `The text hides a value's content: ${keyPath || 'the output'} is ${what}, so a change in it would pass.`,
    nextStep: 'Await it or turn it into plain data, pass a serializer, or redact it.',
  };
}
