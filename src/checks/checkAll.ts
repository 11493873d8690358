import path from 'node:path';
import { types } from 'node:util';
import { Case, type CaseData } from '../cases/CaseData';
import type { Chain } from '../compare/chain';
import { planRemoval } from '../compare/planCheck';
import { readFolder } from '../disk/read';
import { describeValue, RemasterError } from '../model/errors';
import { allOf, andThen, mapInTurn, type Eventually } from '../model/eventually';
import { aSuffix, CHECK_RULES, type CheckOptions, type PathLike, type Untyped } from '../model/options';
import type { Rules } from '../model/validation';
import type { Result } from '../sandbox/Attempt';
import { Output } from '../text/output';
import type { Call } from './Call';
import { chainOf, examine, promisedIfAsync, resultOf } from './examine';
import { examineMembers, memberChain, namesOneFile } from './members';
import { produce, valueOf } from './produce';

export interface CheckAllOptions<T = Untyped> extends CheckOptions<T> {
  /** Follows `expected_0`, `expected_1`… The default is none. */
  suffix?: string;
}

const RULES: Rules = { suffix: aSuffix, ...CHECK_RULES };

export function checkAll(
  call: Call,
  defaults: CheckOptions,
  actuals: unknown,
  directoryOrCase: PathLike | CaseData,
  own?: CheckAllOptions,
): Eventually<Result[]> {
  const where = 'goldenMaster.checkAll';
  const { place } = call.file;
  const options = call.useOptions(where, RULES, defaults, own);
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
