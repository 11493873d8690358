import path from 'node:path';
import { Case } from '../cases/CaseData';
import type { Chain } from '../compare/chain';
import { RemasterError } from '../model/errors';
import { mapInTurn, type Eventually } from '../model/eventually';
import type { CheckOptions } from '../model/options';
import type { Rule } from '../model/validation';
import type { Result } from '../sandbox/Attempt';
import { isContent } from '../text/serialize';
import type { Call } from './Call';
import { chainOf, examineValue } from './examine';

// What the checks of several outputs share. A member is one of those outputs with its file.

export const aCase: Rule = { expects: 'one that discovery returned', test: (value) => Case.is(value) };

export function examineMembers(
  call: Call,
  chains: Chain[],
  values: unknown[],
  options: CheckOptions,
): Eventually<Result[]> {
  // The matchers of `redact` are about the objects among the outputs, and not about the text beside them.
  const forContent = options.redact && !values.every(isContent) ? { ...options, redact: undefined } : options;
  return mapInTurn(chains, (chain, index) => {
    // Only now are the files known that the code under test has read as inputs.
    call.file.guard.checkPath(chain.base);
    return examineValue(call, chain, values[index], isContent(values[index]) ? forContent : options);
  });
}

/** With several files to check, `overridePath` is a folder of overrides under the same names. */
export function memberChain(call: Call, base: string, options: CheckOptions, count: number, name?: string): Chain {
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

export function namesOneFile(call: Call, base: string, { overridePath }: CheckOptions): boolean {
  if (!overridePath || path.extname(base) === '') return false;
  return call.file.place.resolve('goldenMaster', 'overridePath', overridePath).endsWith(path.extname(base));
}
