import path from 'node:path';
import { Case, type CaseData } from '../cases/CaseData';
import { describeValue, RemasterError } from '../model/errors';
import { allOf, andThen, type Eventually } from '../model/eventually';
import { CHECK_RULES, type CheckOptions } from '../model/options';
import { FORBIDDEN_IN_NAMES } from '../model/paths';
import { anObject, validateArgument } from '../model/validation';
import type { Result } from '../sandbox/Attempt';
import type { Call } from './Call';
import { aCase, examineMembers, memberChain } from './checkSeveral';
import { promisedIfAsync } from './examine';
import { produce, valueOf } from './produce';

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
