import { RemasterError } from './errors';

const MEBIBYTE = 1024 * 1024;
export const MAX_FILE_BYTES = 256 * MEBIBYTE;
/** The contents of one entry in a report or the run record. */
export const MAX_STORED_BYTES = 256 * MEBIBYTE;
export const HISTORY_LIMITS = { entries: 50, bytes: 1024 * MEBIBYTE };
export const MAX_DIMENSIONS = 6;
/** In the matrix of `consolidate`. */
export const MAX_ENVIRONMENTS = 1024;
export const MAX_COMBINATIONS = 100_000;
export const MAX_JSON_DEPTH = 1000;

export function tooLarge(subject: string, bytes: number): RemasterError {
  return new RemasterError(
    `${subject} is too large: ${bytes} bytes, and the limit is ${MAX_FILE_BYTES / MEBIBYTE} MiB a file. ` +
      'Split it, or check a hash of it.',
  );
}

export function tooDeep(): RemasterError {
  return new RemasterError(
    `The output is nested too deeply: the limit is ${MAX_JSON_DEPTH} levels. Flatten it, or check a part of it.`,
  );
}
