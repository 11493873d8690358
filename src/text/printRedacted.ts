import { messageOf, RemasterError } from '../model/errors';
import { unlistedFields } from './fields';
import { advance } from './keyPaths';
import { redact, type Unlisted } from './redact';

/** The redacted copy of a value and its text. A copy has no private fields, so printing it can fail. */
export function printRedacted(
  given: unknown,
  paths: readonly string[],
  print: (value: unknown) => string,
): { value: unknown; text: string } {
  const value = paths.length > 0 ? redact(given, paths, false) : given;
  try {
    return { value, text: print(value) };
  } catch (cause) {
    if (Object.is(value, given) || cause instanceof RemasterError) throw cause;
    const harmless = withGettersLeft(given, paths, print);
    if (harmless) return harmless;
    // If the value itself cannot be printed, the fault is not that of `redact`.
    print(given);
    throw new RemasterError(
      `redact: the serializer fails on the redacted copy of the output (${messageOf(cause)}). A copy has no private ` +
        'fields, and holds a string for each redacted value. Turn the output into plain data first, or hide the ' +
        'value with a normalizer.',
      { cause },
    );
  }
}

/** An object need not be copied for the sake of a getter whose value does not show in the text. */
function withGettersLeft(given: unknown, paths: readonly string[], print: (value: unknown) => string) {
  const left: unknown[] = [];
  const note: Unlisted = (source, steps) => {
    for (const [key, item] of unlistedFields(source, steps)) {
      const rest = advance(steps, key);
      if (item !== undefined && (rest === 'matched' || rest.length > 0)) left.push(item);
    }
    return [];
  };
  try {
    const value = redact(given, paths, false, note);
    const text = print(value);
    const isAbsent = (item: unknown): boolean =>
      (typeof item === 'string' || typeof item === 'number') && !text.includes(String(item));
    return left.every(isAbsent) ? { value, text } : undefined;
  } catch {
    return undefined;
  }
}
