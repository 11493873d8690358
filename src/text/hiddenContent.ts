import { types } from 'node:util';
import { Script } from 'node:vm';
import { describeValue, orNothing, quietly, typeOf } from '../model/errors';
import { isThenable } from '../model/eventually';
import { keyPathOf, walkAll } from './keyPaths';

/** A value whose content does not show in the text that stands for it. */
export interface Hidden {
  /** Empty for the output itself. */
  keyPath: string;
  /** Ends "…is". */
  what: string;
}

const MAX_NAMED = 3;

// A private field as it is written, and as Babel, SWC and TypeScript compile it.
const PRIVATE_STATE = /#[\p{L}_$][\p{L}\p{N}_$]*(?![\p{L}\p{N}_$]|\s*\()|private_?field|\.set\(this\b/giu;

const privateStates = new WeakMap<object, boolean>();

/** Whether an object has no value to list, and yet holds something. */
export function isOpaque(value: object): boolean {
  if (Array.isArray(value) || types.isTypedArray(value)) return false;
  const keys = Object.keys(value);
  // Where fields are declared but unset, a getter most likely reads those.
  if (keys.length > 0) return keys.every((key) => isUnset(value, key)) && classesOf(value).some(hasPrivateState);
  if (typeOf(value) !== 'Object' || Symbol.iterator in value || Symbol.asyncIterator in value) return true;
  const classes = classesOf(value);
  if (classes.length === 0) return false;
  return Reflect.ownKeys(value).length > 0 || classes.some((own) => hasGetter(own) || hasPrivateState(own));
}

export function describeOpaque(value: object): string {
  const name = (value.constructor as { name?: unknown } | undefined)?.name;
  const isNamed = typeOf(value) === 'Object' && typeof name === 'string' && name !== '' && name !== 'Object';
  const fields = Object.keys(value).length > 0 ? 'no public field set' : 'no public field';
  return isNamed ? `an instance of ${name} with ${fields}` : describeValue(value);
}

/** The first few values in `root` that `text`, as Jest's printer made it, says nothing about. */
export function hiddenInSnapshot(root: unknown, text: string, print: (value: unknown) => string): Hidden[] {
  if (typeof root === 'function' && text.startsWith('[Function')) return [{ keyPath: '', what: 'a function' }];
  const verdicts = new Map<unknown, boolean>();
  // A snapshot serializer may know the value, or one that holds it.
  const printsNothing = (value: object): boolean => {
    const [first = '', second = ''] = print(value).split('\n', 2);
    // Of an object of the platform, such as a Blob, Jest prints the internals that this Node keeps under symbols.
    const showsInternals = typeOf(value) !== 'Object' && /^\s*Symbol\(/.test(second);
    const blank = deferredKind(value) || showsInternals ? /^([\w$]+ )?\{\}?$/ : /^([\w$]+ )?(\{\}|\[\])$/;
    return blank.test(first) && text.includes(first);
  };
  return findHidden(root, text, (value) => {
    if (types.isMap(value) || types.isSet(value) || types.isAnyArrayBuffer(value)) return false;
    if (!deferredKind(value) && !isOpaque(value)) return false;
    // Printing is slow, and a long list of one class is common.
    const kind: unknown = Object.getPrototypeOf(value);
    if (!verdicts.has(kind)) verdicts.set(kind, printsNothing(value));
    return verdicts.get(kind)!;
  });
}

/** The same for another serializer, where its text is plainly that of `String`, JSON or `mockCallsSerializer`. */
export function hiddenBySerializer(root: unknown, text: string): Hidden[] {
  const calls = typeof root === 'function' ? (root as { mock?: { calls?: unknown } }).mock?.calls : root;
  if (Array.isArray(calls) && /^[\w$.#-]+\(/.test(text) && text.includes('{}')) {
    return findHidden(calls, text, (value) => !!deferredKind(value) || (typeOf(value) === 'Object' && isOpaque(value)));
  }
  if (typeof root !== 'object' || root === null) return [];
  if (/^\[object \w+\](,|$)/.test(text)) return [{ keyPath: '', what: describeValue(root) }];
  return isJsonOf(root, text) ? findHidden(root, text, (value) => !!deferredKind(value) || isOpaque(value)) : [];
}

function findHidden(root: unknown, text: string, hides: (value: object) => boolean): Hidden[] {
  const found: Hidden[] = [];
  const isClosed = (value: object): boolean => typeof value === 'function' || !!deferredKind(value);
  try {
    // No text shows more objects than it has characters.
    for (const visit of walkAll(root, text.length, isClosed)) {
      const value = visit.source;
      if (!hides(value)) continue;
      found.push({ keyPath: keyPathOf(visit), what: deferredKind(value) ?? describeOpaque(value) });
      if (found.length === MAX_NAMED) break;
    }
  } catch {
    // A getter that the serializer never calls has thrown, which must not fail the check.
  }
  return found;
}

/** These give their content later, whatever internals they show now. */
function deferredKind(value: object): string | undefined {
  const { pipe, on, getReader, next } = value as Record<string, unknown>;
  if (isThenable(value)) return 'a promise';
  if ((typeof pipe === 'function' && typeof on === 'function') || typeof getReader === 'function') return 'a stream';
  if (types.isGeneratorObject(value)) return 'a generator';
  return typeof next === 'function' && (Symbol.iterator in value || Symbol.asyncIterator in value)
    ? 'an iterator'
    : undefined;
}

function isJsonOf(value: unknown, text: string): boolean {
  return orNothing(() => JSON.stringify(JSON.parse(text)) === JSON.stringify(value)) ?? false;
}

/** The prototypes of an instance, short of the `Object.prototype` of whichever realm made it. */
function classesOf(value: object): object[] {
  const prototypes: object[] = [];
  for (let at = Reflect.getPrototypeOf(value); at && Reflect.getPrototypeOf(at); at = Reflect.getPrototypeOf(at)) {
    if (Object.hasOwn(at, 'constructor')) prototypes.push(at);
  }
  return prototypes;
}

function isUnset(value: object, key: string): boolean {
  const field = Object.getOwnPropertyDescriptor(value, key);
  return field !== undefined && 'value' in field && field.value === undefined;
}

function hasGetter(prototype: object): boolean {
  return Object.values(Object.getOwnPropertyDescriptors(prototype)).some((member) => 'get' in member);
}

/** Nothing reflects on private fields, but the source of a class shows them. A class without state is rightly `{}`. */
function hasPrivateState(prototype: object): boolean {
  if (!privateStates.has(prototype)) {
    const sourceOf = (member: unknown) =>
      typeof member === 'function' ? Function.prototype.toString.call(member) : '';
    const members = Object.getOwnPropertyDescriptors(prototype) as Record<string, { value?: unknown; get?: unknown }>;
    const whole = sourceOf(prototype.constructor);
    // A class that was compiled to a function does not hold the source of its members.
    const others = Object.values(members)
      .map(({ value, get = value }) => sourceOf(get))
      .filter((source) => !whole.includes(source));
    privateStates.set(prototype, [whole, ...others].some(mentionsPrivateState));
  }
  return privateStates.get(prototype)!;
}

/**
 * Only code counts, and not the `#fff` in a string. A NUL is harmless in a string, a comment or a RegExp and a syntax
 * error anywhere else, so the parser can tell. Nothing is run.
 */
function mentionsPrivateState(source: string): boolean {
  const marked = source.replace(PRIVATE_STATE, '\0$&');
  return marked !== source && ![`(${marked})`, `({${marked}})`].some((code) => quietly(() => new Script(code)));
}
