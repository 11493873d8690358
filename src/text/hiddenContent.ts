import { types } from 'node:util';
import { describeValue, typeOf } from '../model/errors';
import { isThenable } from '../model/eventually';
import { entriesAsPrinted, keyPathOf, objectsIn, viewOf } from './keyPaths';

/** A value whose content does not show in the text that stands for it. */
export interface Hidden {
  /** Empty for the output itself. */
  keyPath: string;
  /** Ends "…is". */
  what: string;
}

const MAX_NAMED = 3;

// A private field as it is written, and as Babel, SWC and TypeScript compile it.
const PRIVATE_STATE =
  /\.#[\p{L}_$][\p{L}\p{N}_$]*(?![\p{L}\p{N}_$(])|[\s;{]#[\w$]+\s*[=;}]|private_?field|\.set\(this\b/iu;

/** Whether an object has no keys to list, and yet holds something. */
export function isOpaque(value: object): boolean {
  if (Array.isArray(value) || types.isTypedArray(value) || Object.keys(value).length > 0) return false;
  if (typeOf(value) !== 'Object' || Symbol.iterator in value || Symbol.asyncIterator in value) return true;
  const classes = classesOf(value);
  return classes.length > 0 && (Reflect.ownKeys(value).length > 0 || classes.some(keepsState));
}

export function describeOpaque(value: object): string {
  const name = (value.constructor as { name?: unknown } | undefined)?.name;
  const isNamed = typeOf(value) === 'Object' && typeof name === 'string' && name !== '' && name !== 'Object';
  return isNamed ? `an instance of ${name} with no public field` : describeValue(value);
}

/** The first few values in `root` that `text`, as Jest's printer made it, says nothing about. */
export function hiddenInSnapshot(root: unknown, text: string, print: (value: unknown) => string): Hidden[] {
  if (typeof root === 'function' && text.startsWith('[Function')) return [{ keyPath: '', what: 'a function' }];
  const verdicts = new Map<unknown, boolean>();
  // A snapshot serializer may know the value, or one that holds it.
  const printsNothing = (value: object): boolean => {
    const [first = '', ...rest] = print(value).split('\n');
    const isBlank = deferredKind(value) ? /^([\w$]+ )?\{\}?$/.test(first) : /^([\w$]+ )?(\{\}|\[\])$/.test(first);
    return isBlank && text.includes(first) && rest.every((line) => text.includes(line.trim()) || deferredKind(value));
  };
  return findHidden(root, (value) => {
    if (types.isMap(value) || types.isSet(value) || types.isAnyArrayBuffer(value)) return false;
    if (!deferredKind(value) && !isOpaque(value)) return false;
    // Printing is dear, and a long list of one class is common.
    const kind: unknown = Object.getPrototypeOf(value);
    if (!verdicts.has(kind)) verdicts.set(kind, printsNothing(value));
    return verdicts.get(kind)!;
  });
}

/** The same for the text of the user's serializer, where that is plainly `String` or `JSON.stringify`. */
export function hiddenBySerializer(root: unknown, text: string): Hidden[] {
  if (typeof root !== 'object' || root === null) return [];
  if (/^\[object \w+\](,|$)/.test(text)) return [{ keyPath: '', what: describeValue(root) }];
  return isJsonOf(root, text) ? findHidden(root, (value) => deferredKind(value) !== undefined || isOpaque(value)) : [];
}

function findHidden(root: unknown, hides: (value: object) => boolean): Hidden[] {
  const found: Hidden[] = [];
  const open = (value: object) => (deferredKind(value) ? [] : entriesAsPrinted(value));
  for (const position of objectsIn(root, open)) {
    const { value } = position;
    if (viewOf(value) !== value || !hides(value)) continue;
    if (found.push({ keyPath: keyPathOf(position), what: deferredKind(value) ?? describeOpaque(value) }) === MAX_NAMED)
      break;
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
  try {
    return JSON.stringify(JSON.parse(text)) === JSON.stringify(value);
  } catch {
    return false;
  }
}

/** The prototypes of an instance, short of the `Object.prototype` of whichever realm made it. */
function classesOf(value: object): object[] {
  const prototypes: object[] = [];
  for (let at = Reflect.getPrototypeOf(value); at && Reflect.getPrototypeOf(at); at = Reflect.getPrototypeOf(at)) {
    prototypes.push(at);
  }
  return prototypes;
}

/** Nothing reflects on private fields, but the source of a class shows them. A class without state is rightly `{}`. */
function keepsState(prototype: object): boolean {
  const members = Object.getOwnPropertyDescriptors(prototype) as Record<string, { value?: unknown }>;
  return Object.values(members).some((member) => {
    if ('get' in member) return true;
    return typeof member.value === 'function' && PRIVATE_STATE.test(Function.prototype.toString.call(member.value));
  });
}
