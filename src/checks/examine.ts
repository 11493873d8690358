import { types } from 'node:util';
import { dimensionChain, overrideChain, plainChain, type Chain } from '../compare/chain';
import { planCheck, type Plan } from '../compare/planCheck';
import { parseDimensions } from '../model/dimensions';
import { RemasterError } from '../model/errors';
import { andThen, type Eventually } from '../model/eventually';
import type { CheckOptions } from '../model/options';
import type { Claim, Notice } from '../model/run';
import { toList } from '../model/validation';
import type { Result } from '../sandbox/Attempt';
import type { Hidden } from '../text/hiddenContent';
import { Output, type Content } from '../text/output';
import { serialize } from '../text/serialize';
import type { Call } from './Call';

const LFS_POINTER = /^version https:\/\/git-lfs\.github\.com\/spec\/v1\r?\n(.*\r?\n)*oid sha256:/;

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
    if (result.plan) noteHidden(call, chain.base, findHidden());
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

  // A tool may well print such pointers, and then they are text like any other.
  if (plan.compared && isLfsPointer(plan.compared.bytes) && !isLfsPointer(output.content)) {
    throw new RemasterError(
      `${file.place.show(plan.compared.path)} is a Git LFS pointer, and not the file that it stands for, so it was ` +
        'left as it is. Run `git lfs pull`, or check out with LFS.',
    );
  }
  for (const change of plan.changes) file.guard.checkChange(change);
  claim.differs = plan.differs;
  if (written) claim.writes = written.path;
  else claim.deletes = plan.changes.map((change) => change.path);
  return { claim, exact, plan };
}

/** What a checkout without Git LFS leaves in the place of a file. The format limits its size. */
function isLfsPointer(content: Content): boolean {
  return content.length < 1024 && LFS_POINTER.test(content.toString());
}

/** An `async` function makes its check a promise even when it was not needed, so a missing `await` always shows. */
export function promisedIfAsync<T>({ equals, normalizer }: CheckOptions, results: Eventually<T>): Eventually<T> {
  const isAsync = (equals && types.isAsyncFunction(equals)) || toList(normalizer).some(types.isAsyncFunction);
  return isAsync ? Promise.resolve(results) : results;
}

export function noteHidden({ attempt }: Call, path: string, found: Hidden[]): void {
  if (found.length > 0) attempt.suspicions.push(() => found.map((hidden) => hiddenNotice(path, hidden)));
}

function hiddenNotice(path: string, { keyPath, what }: Hidden): Notice {
  return {
    kind: 'hidden content',
    path,
    message: `The text hides a value's content: ${keyPath || 'the output'} is ${what}, so a change in it would pass.`,
    nextStep: 'Await it or turn it into plain data, pass a serializer, or redact it.',
  };
}
