import { types } from 'node:util';
import { describeValue, RemasterError } from '../model/errors';
import type { CheckOptions } from '../model/options';
import { toList } from '../model/validation';
import type { Content } from './output';
import { redact } from './redact';
import { toJson } from './toJson';

/** Turns a value into what `file` should hold. `print` is Jest's snapshot printer. */
export function serialize(
  given: unknown,
  file: string,
  options: Pick<CheckOptions, 'serializer' | 'redact'>,
  print: (value: unknown) => string,
): Content {
  const isJson = /\.json$/i.test(file);
  const paths = toList(options.redact);
  const value = paths.length > 0 ? redact(given, paths, isJson && !options.serializer) : given;
  if (options.serializer) {
    const text: unknown = options.serializer(value);
    if (typeof text === 'string') return text;
    throw new RemasterError(`The serializer must return a string, but returned ${describeValue(text)}.`);
  }
  if (typeof value === 'string') return value;
  if (value === undefined) {
    throw new RemasterError(
      "The output is undefined. Is a `return` missing? For no output, give an empty string ('').",
    );
  }
  if (types.isUint8Array(value)) return Buffer.from(value.buffer, value.byteOffset, value.byteLength);
  if (types.isAnyArrayBuffer(value)) return Buffer.from(value);
  return isJson ? toJson(value) : print(value);
}
