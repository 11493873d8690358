import path from 'node:path';
import { missingInput } from '../cases/CaseData';
import { codeOf, MalformedCaseError, messageOf } from '../model/errors';
import { orElse, type Eventually } from '../model/eventually';
import type { Call } from './Call';

/** Runs the code under test. A file that it misses is a fault of the case, which `id` names. */
export function produce<T>({ file }: Call, id: () => string, make: () => Eventually<T>): Eventually<T> {
  const rethrow = (error: unknown): never => {
    if (codeOf(error) !== 'ENOENT') throw error;
    const missing = (error as { path?: unknown }).path;
    const isSpawn = String((error as { syscall?: unknown }).syscall).startsWith('spawn');
    if (typeof missing === 'string' && !isSpawn) throw missingInput(file, id(), path.resolve(missing), error);
    const message = `The case ${id()} is malformed: a file is missing (${messageOf(error)}). Add it, or remove the case.`;
    throw new MalformedCaseError(message, { cause: error });
  };
  return orElse(make, rethrow);
}

/** A function gives the value. A Jest mock is a value itself, and calling it would add to its calls. */
export function valueOf(actual: unknown): unknown {
  const isProducer = typeof actual === 'function' && !('_isMockFunction' in actual);
  return isProducer ? (actual as () => unknown)() : actual;
}
