import path from 'node:path';
import type { Chain } from '../compare/chain';
import { andThen, type Eventually } from '../model/eventually';
import { CHECK_RULES, type CheckOptions, type PathLike } from '../model/options';
import { EXPECTED_NAME } from '../model/paths';
import type { Result } from '../sandbox/Attempt';
import type { Call } from './Call';
import { chainOf, examineValue, promisedIfAsync } from './examine';
import { produce, valueOf } from './produce';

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
