// The checks of several outputs. A member is one of those outputs with its file.
import path from 'node:path';
import { types } from 'node:util';
import { Case, type CaseData } from '../cases/CaseData';
import type { Chain } from '../compare/chain';
import { planRemoval } from '../compare/planCheck';
import { readFolder } from '../disk/read';
import { describeValue, RemasterError } from '../model/errors';
import { allOf, andThen, mapInTurn, type Eventually } from '../model/eventually';
import { aSuffix, CHECK_RULES, type CheckOptions, type PathLike, type Untyped } from '../model/options';
import { FORBIDDEN_IN_NAMES } from '../model/paths';
import { aFunction, anObject, required, validateArgument, type Rule, type Rules } from '../model/validation';
import type { Result } from '../sandbox/Attempt';
import { Output } from '../text/output';
import { isContent } from '../text/serialize';
import type { Call } from './Call';
import { chainOf, examine, examineValue, produce, promisedIfAsync, resultOf, valueOf } from './check';

const aCase: Rule = { expects: 'one that discovery returned', test: (value) => Case.is(value) };

function examineMembers(call: Call, chains: Chain[], values: unknown[], options: CheckOptions): Eventually<Result[]> {
  // The matchers of `redact` are about the objects among the outputs, and not about the text beside them.
  const forContent = options.redact && !values.every(isContent) ? { ...options, redact: undefined } : options;
  return mapInTurn(chains, (chain, index) => {
    // Only now are the files known that the code under test has read as inputs.
    call.file.guard.checkPath(chain.base);
    return examineValue(call, chain, values[index], isContent(values[index]) ? forContent : options);
  });
}

/** With several files to check, `overridePath` is a folder of overrides under the same names. */
function memberChain(call: Call, base: string, options: CheckOptions, count: number, name?: string): Chain {
  if (!options.overridePath) return chainOf(call, base, options);
  const override = call.file.place.resolve('goldenMaster', 'overridePath', options.overridePath);
  if (!namesOneFile(call, base, options)) {
    return chainOf(call, base, { overridePath: path.join(override, name ?? path.basename(base)) });
  }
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

export interface CheckEachOptions<R = Untyped> extends CheckOptions {
  /** Runs the case, once. */
  runner: (testCase: CaseData) => R;
  /** For each suffix, the part of the result that goes into that file. */
  extractors: Readonly<Record<string, (result: Awaited<R>) => unknown>>;
}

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

export function checkEach(
  call: Call,
  defaults: CheckOptions,
  testCase: CaseData,
  own: CheckEachOptions,
): Eventually<Result[]> {
  const where = 'goldenMaster.checkEach';
  validateArgument(where, 'the case', testCase, aCase);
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
  return promisedIfAsync(
    options,
    andThen(parts, (values) => examineMembers(call, chains, values, options)),
  );
}

export interface CheckAllOptions<T = Untyped> extends CheckOptions<T> {
  /** Follows `expected_0`, `expected_1`… The default is none. */
  suffix?: string;
}

const ALL_RULES: Rules = { suffix: aSuffix, ...CHECK_RULES };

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
  call.subject = baseOf(0);
  const caseId = (): string => (isCase ? directoryOrCase.id : place.show(folder));

  const surplusAfter = (count: number): Chain[] => {
    const overrides = options.overridePath && place.resolve(where, 'overridePath', options.overridePath);
    return indexesIn(overrides ? [folder, overrides] : [folder], suffix)
      .filter((index) => index >= count)
      .map((index) => {
        const base = baseOf(index);
        call.file.inputs.use(base, 'name');
        return namesOneFile(call, base, options)
          ? chainOf(call, base, index === 0 ? options : {})
          : memberChain(call, base, options, count);
      })
      .filter((chain) => isSurplus(call, chain));
  };

  const results = andThen(
    produce(call, caseId, () => andThen(valueOf(actuals), listOf)),
    (values) => {
      const chains = values.map((_, index) => memberChain(call, baseOf(index), options, values.length));
      return andThen(examineMembers(call, chains, values, options), (members) => {
        const surplus = mapInTurn(surplusAfter(values.length), (chain) => examineSurplus(call, chain));
        return andThen(surplus, (rest) => [...members, ...rest]);
      });
    },
  );
  return promisedIfAsync(options, results);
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

/** A file that the test has read is its data, whatever the name says. */
function isSurplus({ file: { disk, inputs } }: Call, { links }: Chain): boolean {
  const existing = links.filter((link) => disk.read(link.path));
  return existing.length > 0 && !existing.some((link) => inputs.wasRead(link.path));
}

/** With overrides, another environment may still have this output, so it is checked as empty. */
function examineSurplus(call: Call, chain: Chain): Eventually<Result> {
  if (chain.links.length > 1) return examine(call, chain, Output.EMPTY);
  return resultOf(call, chain.base, Output.EMPTY, planRemoval(chain.base, call.file.disk.read(chain.base)));
}

const WHERE = 'goldenMaster.checkFiles';

export function checkFiles(
  call: Call,
  defaults: CheckOptions,
  testCase: CaseData,
  outputs: unknown,
  own?: CheckOptions,
): Eventually<Result[]> {
  validateArgument(WHERE, 'the case', testCase, aCase);
  const options = call.useOptions(WHERE, CHECK_RULES, defaults, own);
  const caseFolder = Case.folderOf(testCase as Case);
  const stem = Case.stemOf(testCase as Case);
  const run = <T>(make: () => Eventually<T>): Eventually<T> => produce(call, () => testCase.id, make);

  const results = andThen(
    run(() => valueOf(outputs)),
    (given) => {
      const entries = entriesOf(given);
      const chains = entries.map(([key]) => {
        const name = nameOf(key, stem);
        const base = path.join(caseFolder ?? path.dirname(testCase.input), name);
        call.file.inputs.use(base, 'name');
        return memberChain(call, base, options, entries.length, name);
      });
      const values = run(() => allOf(entries.map(([, value]) => valueOf(value))));
      return andThen(values, (ready) => {
        const missing = entries.find((_, index) => ready[index] === undefined && !options.serializer);
        if (missing)
          throw new RemasterError(
            `${WHERE}: the output for ${missing[0]} is undefined. For no file, give an empty string ('').`,
          );
        return examineMembers(call, chains, ready, options);
      });
    },
  );
  return promisedIfAsync(options, results);
}

function entriesOf(outputs: unknown): [string, unknown][] {
  const entries = anObject.test(outputs) ? Object.entries(outputs as object) : undefined;
  if (entries?.length) return entries;
  throw new RemasterError(
    `${WHERE} needs an object with an output for each file, such as { 'output.js': code }, but got ` +
      `${entries ? 'an empty one' : describeValue(outputs)}.`,
  );
}

/** `stem` is that of a file case. */
function nameOf(key: string, stem: string | undefined): string {
  const refuse = (problem: string): never => {
    throw new RemasterError(`${WHERE}: the key ${JSON.stringify(key)} ${problem}.`);
  };
  if (stem === undefined && key.includes('*')) refuse('has a *, but only a file case has a stem. Give the whole name');
  const isName = (name: string): boolean =>
    !/^\.{0,2}$/.test(name) && !FORBIDDEN_IN_NAMES.test(name.replaceAll('*', ''));
  if (!key.replace(/^\.\//, '').split('/').every(isName)) {
    refuse(
      'is not the name of a file in the case. Use / between folders, and no "..", backslash or any of < > : " | ?',
    );
  }
  return key.split('*').join(stem);
}
