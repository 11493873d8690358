import path from 'node:path';
import { types } from 'node:util';
import { missingInput } from '../cases/CaseData';
import { dimensionChain, overrideChain, plainChain, type Chain } from '../compare/chain';
import { planCheck, type Plan } from '../compare/planCheck';
import { fs } from '../disk/nodeFs';
import { codeOf, MalformedCaseError, messageOf, RemasterError } from '../model/errors';
import { andThen, orElse, type Eventually } from '../model/eventually';
import { CHECK_RULES, parseDimensions, type CheckOptions, type PathLike } from '../model/options';
import { EXPECTED_NAME } from '../model/paths';
import type { Claim, Notice } from '../model/run';
import { toList } from '../model/validation';
import type { Result } from '../sandbox/Attempt';
import type { Hidden } from '../text/hiddenContent';
import { Output, type Content } from '../text/output';
import { serialize } from '../text/serialize';
import type { Call } from './Call';

export function check(
  call: Call,
  defaults: CheckOptions,
  actual: unknown,
  expectedPath: PathLike,
  own?: CheckOptions,
  where = 'goldenMaster.check',
): Eventually<Result[]> {
  const { place } = call.file;
  const options = call.useOptions(where, CHECK_RULES, defaults, own);
  const base = place.resolve(where, 'the expected path', expectedPath);
  const chain = chainOf(call, base, options);
  if (typeof actual === 'string') return promisedIfAsync(options, examineOne(call, chain, actual, options));

  const caseId = (): string => place.show(EXPECTED_NAME.test(path.basename(base)) ? path.dirname(base) : base);
  const results = andThen(
    produce(call, caseId, () => valueOf(actual)),
    (value) => {
      // Only now are the files known that the code under test has read as inputs.
      if (value !== actual) call.file.guard.checkPath(base);
      return examineOne(call, chain, value, options);
    },
  );
  return promisedIfAsync(options, results);
}

function examineOne(call: Call, chain: Chain, value: unknown, options: CheckOptions): Eventually<Result[]> {
  return andThen(examineValue(call, chain, value, options), (result) => [result]);
}

type SystemError = Partial<Record<'syscall' | 'path' | 'stack', unknown>>;

const READING_CALLS = /^(l?stat|access|scandir|opendir|readlink|realpath|spawn)/;

/** Runs the code under test. A file that it cannot find to read is a fault of the case, which `id` names. */
export function produce<T>({ file }: Call, id: () => string, make: () => Eventually<T>): Eventually<T> {
  const rethrow = (error: unknown): never => {
    if (codeOf(error) !== 'ENOENT' || !wasReading(error as SystemError)) throw error;
    const { path: missing, syscall } = error as SystemError;
    const isSpawn = String(syscall).startsWith('spawn');
    if (typeof missing === 'string' && !isSpawn) throw missingInput(file, id(), path.resolve(missing), error);
    const message = `The case ${id()} is malformed: a file is missing (${messageOf(error)}). Add it, or remove the case.`;
    throw new MalformedCaseError(message, { cause: error });
  };
  return orElse(make, rethrow);
}

/**
 * The error of `open` does not say what the file was opened for. A write creates it, and so fails only where its folder
 * is missing. There, only the stack can show a read.
 */
function wasReading({ syscall, path: missing, stack }: SystemError): boolean {
  if (typeof syscall !== 'string') return true;
  if (syscall !== 'open') return READING_CALLS.test(syscall);
  return fs.existsSync(path.dirname(String(missing))) || /\breadFile(Sync)? \(node:/.test(String(stack));
}

/** A function gives the value. A Jest mock is a value itself, and calling it would add to its calls. */
export function valueOf(actual: unknown): unknown {
  const isProducer = typeof actual === 'function' && !('_isMockFunction' in actual);
  return isProducer ? (actual as () => unknown)() : actual;
}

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
  if (plan.changes.length === 0 && !plan.compared) return { claim: { ...claim, isAbsent: true }, exact };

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
