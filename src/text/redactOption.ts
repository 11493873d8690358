import { describeValue, RemasterError } from '../model/errors';
import { MAX_JSON_DEPTH, tooDeep } from '../model/limits';
import type { AsymmetricMatcher, CheckOptions } from '../model/options';
import { anObject, toList } from '../model/validation';
import { hasFields, isCollection, listedFields, unlistedFields } from './fields';
import { advance, ANY_DEPTH, ANY_KEY, childrenOf } from './keyPaths';
import { keyPathOf, parseKeyPaths, viewOf, type Position, type Step } from './keyPaths';

interface Redaction {
  path: string;
  matcher?: AsymmetricMatcher;
}

/** The option as a flat list. Matchers may be nested in objects and lists, as Jest's property matchers are. */
export function parseRedactions(option: CheckOptions['redact']): Redaction[] {
  const redactions = toList<unknown>(option).flatMap((item) =>
    typeof item === 'string' ? { path: item } : flatten(item, []),
  );
  parseKeyPaths(redactions.map(({ path }) => path));
  return redactions;
}

function flatten(given: unknown, keys: string[]): Redaction[] {
  const path = keys.join('.');
  if (keys.length > MAX_JSON_DEPTH) throw tooDeep();
  if (keys.length > 0 && isMatcher(given)) return [{ path, matcher: given }];
  const entries =
    (anObject.test(given) || Array.isArray(given)) && !isMatcher(given) ? Object.entries(given as object) : [];
  if (entries.length > 0) return entries.flatMap(([key, inner]) => flatten(inner, [...keys, key]));
  throw new RemasterError(
    keys.length === 0
      ? 'redact: an object must map key paths to asymmetric matchers, as in { id: expect.any(Number) }.'
      : `redact: ${path} must have an asymmetric matcher, such as expect.any(Number), but got ${describeValue(given)}.`,
  );
}

function isMatcher(value: unknown): value is AsymmetricMatcher {
  return typeof (value as Partial<AsymmetricMatcher> | null | undefined)?.asymmetricMatch === 'function';
}

/** Throws unless every value that the path names is there and matches. With `**`, one at least must be there. */
export function verifyRedaction(root: unknown, path: string, matcher: AsymmetricMatcher, asJson: boolean): void {
  const refuse = (subject: string, found: string): never => {
    const wanted = matcher.toAsymmetricMatcher?.() ?? 'its matcher';
    throw new RemasterError(
      `redact: ${subject} should match ${wanted}, but is ${found}. Mend the code, or the matcher.`,
    );
  };
  const start = parseKeyPaths([path]);
  const isAtAnyDepth = path.split(/(?<!\\)\./).includes('**');
  const queue: [Position, Step[]][] = [[{ value: root, depth: 0 }, start]];
  const seen = new Map<unknown, Set<string>>();
  let isFound = false;

  for (const [position, steps] of queue) {
    const { value, depth } = position;
    if (depth > MAX_JSON_DEPTH) throw tooDeep();
    const view = viewOf(value);
    const fields = hasFields(view) ? [...listedFields(view), ...(asJson ? [] : unlistedFields(view, steps))] : [];
    const children = childrenOf(position, fields);
    let isReached = isCollection(view) && steps.some(({ key }) => key === ANY_KEY || key === ANY_DEPTH);
    for (const child of children) {
      const next = advance(steps, child.key);
      if (next === 'matched') {
        if (child.value === undefined && isAtAnyDepth) continue;
        // In JSON a date is a string, and a matcher may describe either.
        const matches =
          child.value !== undefined && [child.value, viewOf(child.value)].some((own) => matcher.asymmetricMatch(own));
        if (!matches) refuse(keyPathOf(child), child.value === undefined ? 'missing' : describeValue(child.value));
        isFound = isReached = true;
      } else if (next.length > 0) {
        isReached = true;
        const states = seen.get(child.value) ?? seen.set(child.value, new Set()).get(child.value)!;
        const state = next.map(({ id }) => id).join();
        if (!states.has(state)) queue.push([child, next]);
        states.add(state);
      }
    }
    if (!isReached && !isAtAnyDepth) refuse(path, depth === 0 ? 'missing' : `missing in ${keyPathOf(position)}`);
  }
  if (isAtAnyDepth && !isFound) refuse(path, 'missing');
}
