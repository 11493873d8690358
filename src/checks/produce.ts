import path from 'node:path';
import { missingInput } from '../cases/CaseData';
import { fs } from '../disk/nodeFs';
import { codeOf, MalformedCaseError, messageOf } from '../model/errors';
import { orElse, type Eventually } from '../model/eventually';
import type { Call } from './Call';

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
