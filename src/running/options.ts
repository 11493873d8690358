import type { PathLike } from '../model/options';
import { anObject, aPath, validateArgument, validateOptions, type Rule, type Rules } from '../model/validation';

/** The options of `runProcess`. */
export interface ProcessOptions {
  /** The folder that the process's working folder starts as a copy of. Without one it starts empty. */
  copy?: PathLike;
  /** What the process reads from its standard input. Without it, the input is empty. */
  stdin?: string | Uint8Array;
  /** Laid over the test's `process.env`. `undefined` removes a variable. */
  env?: Readonly<Record<string, string | undefined>>;
  /** Milliseconds until the process is ended and the promise rejects. The test's own timeout applies as well. */
  timeout?: number;
}

/** What `runProcess` gives. */
export interface ProcessResult {
  /** With `<cwd>` for the working folder. */
  stdout: string;
  /** With `<cwd>` for the working folder. */
  stderr: string;
  /** For a process that a signal ended, 128 plus the signal's number. */
  exitCode: number;
  /** A folder of just the files that the process made or changed, for `checkTree`. It goes when the test ends. */
  outputs: string;
}

export type RunProcess = (
  command: PathLike,
  args?: readonly string[],
  options?: ProcessOptions,
) => Promise<ProcessResult>;

export const WHERE = 'runProcess';

export const SCRATCH_PREFIX = 'jest-remaster-process-';

/** A working folder, once `scrubPaths` has replaced the temp directory. The rest of it is random too. */
export const SCRUBBED_CWD = new RegExp(`<tmp>/${SCRATCH_PREFIX}\\w+/\\w+/cwd`, 'g');

// A timer that is set for longer fires at once.
const MAX_TIMEOUT = 2 ** 31 - 1;

const aWord: Rule = {
  expects: 'a string with no NUL in it',
  test: (value) => typeof value === 'string' && !value.includes('\0'),
};

const RULES: Rules = {
  copy: aPath,
  stdin: { expects: 'a string or bytes', test: (value) => typeof value === 'string' || ArrayBuffer.isView(value) },
  // Jest's copy of `process.env` is not a plain object.
  env: { ...anObject, test: (value) => typeof value === 'object' && value !== null && !Array.isArray(value) },
  timeout: {
    expects: `a number of milliseconds, above 0 and up to ${MAX_TIMEOUT}`,
    test: (value) => typeof value === 'number' && value > 0 && value <= MAX_TIMEOUT,
  },
};

export function validateCall(command: PathLike, args: readonly string[], options: ProcessOptions | undefined): void {
  validateArgument(WHERE, 'the command', command, { ...aPath, expects: "a program's name or path" });
  validateArgument(WHERE, 'the arguments', args, { expects: 'a list of strings', test: Array.isArray });
  for (const [index, arg] of args.entries()) validateArgument(WHERE, `args[${index}]`, arg, aWord);
  validateOptions(WHERE, options, RULES);
  for (const [name, value] of Object.entries(options?.env ?? {})) {
    if (value !== undefined) validateArgument(WHERE, `env.${name}`, value, aWord);
  }
}
