import { types } from 'node:util';
import { describeValue, messageOf, RemasterError } from '../model/errors';
import { MAX_JSON_DEPTH } from '../model/limits';
import type { CheckOptions } from '../model/options';
import { hiddenBySerializer, hiddenInSnapshot, type Hidden } from './hiddenContent';
import { objectsIn } from './keyPaths';
import type { Content } from './output';
import { printRedacted } from './printRedacted';
import { redact } from './redact';
import { parseRedactions, verifyRedaction } from './redactOption';
import { toJson } from './toJson';

const MAX_SEARCHED = 1_000_000;

export interface Serialized {
  content: Content;
  /** Looks for values that the text says nothing about. */
  findHidden?: () => Hidden[];
}

/** Turns a value into what `file` should hold. `print` is Jest's snapshot printer. */
export function serialize(
  given: unknown,
  file: string,
  { serializer, redact: redactions }: Pick<CheckOptions, 'serializer' | 'redact'>,
  print: (value: unknown) => string,
): Serialized {
  if (typeof given === 'string' && !serializer && !redactions) return { content: given };
  const isJson = /\.json$/i.test(file);
  const paths = redactions ? verifiedPaths(given, redactions, isJson && !serializer) : [];
  if (serializer) {
    const { value, text } = printRedacted(given, paths, (own) => withinStack(own, serializer));
    if (typeof text === 'string') return { content: text, findHidden: () => hiddenBySerializer(value, text) };
    throw new RemasterError(`The serializer must return a string, but returned ${describeValue(text)}.`);
  }
  if (typeof given === 'string') return { content: given };
  if (given === undefined) {
    throw new RemasterError(
      "The output is undefined. Is a `return` missing? For no output, give an empty string ('').",
    );
  }
  if (types.isUint8Array(given)) return { content: Buffer.from(given.buffer, given.byteOffset, given.byteLength) };
  if (types.isAnyArrayBuffer(given)) return { content: Buffer.from(given) };
  if (isJson) return { content: toJson(paths.length > 0 ? redact(given, paths, true) : given) };
  const { value, text } = printRedacted(given, paths, (own) => withinStack(own, print));
  return { content: text, findHidden: () => hiddenInSnapshot(value, text, print) };
}

/** Whether a value is stored as it is, and so has no keys. */
export function isContent(value: unknown): boolean {
  return typeof value === 'string' || types.isUint8Array(value) || types.isAnyArrayBuffer(value);
}

function verifiedPaths(value: unknown, option: CheckOptions['redact'], asJson: boolean): string[] {
  const redactions = parseRedactions(option);
  for (const { path, matcher } of redactions) if (matcher) verifyRedaction(value, path, matcher, asJson);
  return redactions.map(({ path }) => path);
}

function withinStack(value: unknown, print: (value: unknown) => string): string {
  try {
    return print(value);
  } catch (cause) {
    if (!messageOf(cause).includes('Maximum call stack size exceeded') || !isVeryDeep(value)) throw cause;
    throw new RemasterError(
      `The output is nested too deeply to be printed: it has over ${MAX_JSON_DEPTH} levels. Flatten it, or check a ` +
        'part of it.',
    );
  }
}

/** A serializer that calls itself for ever overflows the stack too. */
function isVeryDeep(value: unknown): boolean {
  for (const { depth } of objectsIn(value, MAX_SEARCHED)) if (depth > MAX_JSON_DEPTH) return true;
  return false;
}
