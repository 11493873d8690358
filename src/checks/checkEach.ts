import type { CaseData } from '../cases/CaseData';
import { allOf, andThen, type Eventually } from '../model/eventually';
import { aSuffix, CHECK_RULES, type CheckOptions, type Untyped } from '../model/options';
import { aFunction, anObject, required, validateArgument, type Rules } from '../model/validation';
import type { Result } from '../sandbox/Attempt';
import type { Call } from './Call';
import { promisedIfAsync } from './examine';
import { aCase, examineMembers, memberChain } from './members';
import { produce } from './produce';

export interface CheckEachOptions<R = Untyped> extends CheckOptions {
  /** Runs the case, once. */
  runner: (testCase: CaseData) => R;
  /** For each suffix, the part of the result that goes into that file. */
  extractors: Readonly<Record<string, (result: Awaited<R>) => unknown>>;
}

const RULES: Rules = {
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
  const options = call.useOptions(where, RULES, defaults, own);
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
