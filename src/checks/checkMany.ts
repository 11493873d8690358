import path from 'node:path';
import { types } from 'node:util';
import { Case, type CaseData } from '../cases/CaseData';
import type { Chain } from '../compare/chain';
import { planMirror } from '../compare/planCheck';
import { readFolder } from '../disk/read';
import { describeValue, RemasterError } from '../model/errors';
import { aSuffix, CHECK_RULES } from '../model/options';
import type { CheckOptions, PathLike, Untyped } from '../model/options';
import { aFunction, anObject, required, validateArgument, type Rules } from '../model/validation';
import type { Result } from '../sandbox/Attempt';
import { allOf, andThen, type Call, type Eventually } from './Call';
import { chainOf, examine, resultOf, NO_OUTPUT, outputOf } from './examine';
import { produce, valueOf } from './produce';

export interface CheckAllOptions<T = Untyped> extends CheckOptions<T> {
  /** Follows `expected_0`, `expected_1`… The default is none. */
  suffix?: string;
}

export interface CheckEachOptions<R = Untyped> extends CheckOptions {
  /** Runs the case, once. */
  runner: (testCase: CaseData) => R;
  /** For each suffix, the part of the result that goes into that file. */
  extractors: Readonly<Record<string, (result: Awaited<R>) => unknown>>;
}

const ALL_RULES: Rules = { suffix: aSuffix, ...CHECK_RULES };

const EACH_RULES: Rules = {
  runner: required(aFunction),
  extractors: required({
    expects: "an object with a function for each suffix, such as { '.stdout': (result) => result.stdout }",
    test: (value) => {
      const entries = anObject.test(value) ? Object.entries(value as object) : [];
      return (
        entries.length > 0 && entries.every(([suffix, extract]) => aSuffix.test(suffix) && aFunction.test(extract))
      );
    },
  }),
  ...CHECK_RULES,
};

export function checkAll(
  call: Call,
  defaults: CheckOptions,
  actuals: unknown,
  directoryOrCase: PathLike | CaseData,
  own?: CheckAllOptions,
): Eventually<Result[]> {
  const where = 'goldenMaster.checkAll';
  const { place } = call.file;
  const options = call.useOptions(where, ALL_RULES, defaults, own);
  const isCase = Case.is(directoryOrCase);
  const folder = isCase
    ? Case.folderOf(directoryOrCase)
    : place.resolve(where, 'the directory', directoryOrCase as PathLike);
  if (folder === undefined) {
    throw new RemasterError(
      `${where}: a file case has no numbered files. Use check or checkEach, or a directory case.`,
    );
  }
  const suffix = own?.suffix ?? '';
  const baseOf = (index: number): string => path.join(folder, `expected_${index}${suffix}`);
  const caseId = (): string => (isCase ? directoryOrCase.id : place.show(folder));

  return andThen(
    produce(call, caseId, () => andThen(valueOf(actuals), listOf)),
    (values) => {
      const chainAt = (index: number): Chain => memberChain(call, baseOf(index), options, values.length);
      const results = values.map((value, index) => {
        return examine(call, chainAt(index), outputOf(call, value, baseOf(index), options));
      });
      const overrides = options.overridePath && place.resolve(where, 'overridePath', options.overridePath);
      for (const index of indexesIn(overrides ? [folder, overrides] : [folder], suffix)) {
        if (index < values.length) continue;
        call.file.inputs.used.add(baseOf(index));
        if (!namesOneFile(call, baseOf(index), options)) results.push(...examineSurplus(call, chainAt(index)));
        else results.push(...examineSurplus(call, chainOf(call, baseOf(index), index === 0 ? options : {})));
      }
      return results;
    },
  );
}

export function checkEach(
  call: Call,
  defaults: CheckOptions,
  testCase: CaseData,
  own: CheckEachOptions,
): Eventually<Result[]> {
  const where = 'goldenMaster.checkEach';
  validateArgument(where, 'the case', testCase, {
    expects: 'one that discovery returned',
    test: (value) => Case.is(value),
  });
  const options = call.useOptions(where, EACH_RULES, defaults, own);
  const extractors = Object.entries(own.extractors);
  const chains = extractors.map(([suffix]) =>
    memberChain(call, testCase.expected({ suffix }), options, extractors.length),
  );
  const result = produce<unknown>(
    call,
    () => testCase.id,
    () => own.runner(testCase),
  );
  const parts = andThen(result, (value) => allOf(extractors.map(([, extract]) => extract(value))));
  return andThen(parts, (values) =>
    chains.map((chain, index) => examine(call, chain, outputOf(call, values[index], chain.base, options))),
  );
}

function listOf(outputs: unknown): Eventually<unknown[]> {
  if (
    typeof outputs === 'object' &&
    outputs !== null &&
    !types.isUint8Array(outputs) &&
    !types.isStringObject(outputs)
  ) {
    if (Symbol.iterator in outputs) return allOf([...(outputs as Iterable<unknown>)]);
    if (Symbol.asyncIterator in outputs) return drain(outputs as AsyncIterable<unknown>);
  }
  const advice = outputs === undefined ? 'Is a `return` missing?' : 'For one output, use check or put it in a list.';
  throw new RemasterError(
    `goldenMaster.checkAll needs a list of outputs, but got ${describeValue(outputs)}. ${advice}`,
  );
}

async function drain(outputs: AsyncIterable<unknown>): Promise<unknown[]> {
  const values: unknown[] = [];
  for await (const value of outputs) values.push(value);
  return values;
}

/** With several files to check, `overridePath` is a folder of overrides under the same names. */
function memberChain(call: Call, base: string, options: CheckOptions, count: number): Chain {
  if (!options.overridePath) return chainOf(call, base, options);
  const override = call.file.place.resolve('goldenMaster', 'overridePath', options.overridePath);
  if (!namesOneFile(call, base, options))
    return chainOf(call, base, { overridePath: path.join(override, path.basename(base)) });
  if (count === 1) return chainOf(call, base, options);
  throw new RemasterError(
    `overridePath names one file, ${call.file.place.show(override)}, but there are ${count} outputs. Give a folder ` +
      'for their overrides, or use dimensions.',
  );
}

function namesOneFile(call: Call, base: string, { overridePath }: CheckOptions): boolean {
  if (!overridePath || path.extname(base) === '') return false;
  return call.file.place.resolve('goldenMaster', 'overridePath', overridePath).endsWith(path.extname(base));
}

/** The indexes that any environment has a numbered file for. */
function indexesIn(folders: string[], suffix: string): number[] {
  const indexes = new Set<number>();
  const extension = path.extname(`expected${suffix}`);
  for (const entry of folders.flatMap(readFolder)) {
    const [start, index] = /^expected_(0|[1-9]\d{0,14})/.exec(entry.name) ?? [];
    if (start === undefined || entry.isDirectory()) continue;
    const rest = entry.name.slice(start.length);
    const isOverride =
      rest.startsWith(`${suffix.slice(0, suffix.length - extension.length)}.`) && rest.endsWith(extension);
    if (rest === suffix || isOverride) indexes.add(Number(index));
  }
  return [...indexes].sort((a, b) => a - b);
}

/** With overrides, another environment may still have this output, so it is checked as empty. */
function examineSurplus(call: Call, chain: Chain): Result[] {
  const { disk } = call.file;
  if (!chain.links.some((link) => disk.read(link.path))) return [];
  if (chain.links.length > 1) return [examine(call, chain, NO_OUTPUT)];
  return [resultOf(call, chain.base, undefined, planMirror(chain.base, undefined, disk.read(chain.base)))];
}
