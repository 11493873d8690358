import { types } from 'node:util';
import { typeOf } from '../model/errors';
import { isError } from './printers';

// How each kind of value is read for its keys, and how it is copied.

export type Field = [key: unknown, value: unknown];

interface Mock {
  mock: { calls: unknown; results: unknown };
}

interface PairList extends Iterable<Field> {
  append(key: unknown, value: unknown): void;
}

export function isContainer(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !ArrayBuffer.isView(value);
}

export function hasFields(value: unknown): value is object {
  return isContainer(value) || isMock(value);
}

/** Whether it makes sense to ask for each of its items, even if it has none. A date or a promise is no collection. */
export function isCollection(value: unknown): boolean {
  return isContainer(value) && (typeOf(value) === 'Object' || Symbol.iterator in value);
}

/** The fields that a printer lists. */
export function listedFields(source: object): Iterable<Field> {
  if (isMock(source)) return Object.entries({ calls: source.mock.calls, results: source.mock.results });
  return isPairList(source) || types.isMap(source)
    ? source
    : Object.entries(types.isSet(source) ? [...source] : source);
}

export function hasToJson(value: object): value is { toJSON(): unknown } {
  return typeof (value as { toJSON?: unknown }).toJSON === 'function';
}

/** What JSON and Jest's printer both store for a value. If `toJSON` throws, it is for the serializer to say so. */
export function viewOf(value: unknown): unknown {
  try {
    return isContainer(value) && hasToJson(value) ? value.toJSON() : value;
  } catch {
    return value;
  }
}

/**
 * Those that a serializer may read all the same: a getter, or the message of an error. No getter is called unless a
 * path spells its name. Those of the platform, as on a URL or a DOM node, are left out, since no copy of it would work.
 */
export function unlistedFields(source: object, named: string[]): Field[] {
  const isAnError = isError(source);
  if (!isAnError && typeOf(source) !== 'Object') return [];
  // The name of an error is its type.
  const keys = isAnError ? new Set([...named.filter((key) => key !== 'name'), 'cause', 'errors']) : named;
  const fields: Field[] = [];
  for (const key of keys) {
    if (!(key in source) || key === '__proto__' || Object.prototype.propertyIsEnumerable.call(source, key)) continue;
    try {
      const value: unknown = Reflect.get(source, key);
      if (typeof value !== 'function' || isMock(value)) fields.push([key, value]);
    } catch {
      // No serializer gets a value from it either.
    }
  }
  return fields;
}

/** Unless `isWhole`, the copy of an error only inherits from `Error`, so that JSON takes its listed fields. */
export function emptyCopyOf(source: object, isWhole: boolean): object {
  if (isPairList(source)) return new (source.constructor as new () => object)();
  return Object.setPrototypeOf(blankOf(source, isWhole), Object.getPrototypeOf(source) as object | null) as object;
}

function blankOf(source: object, isWhole: boolean): object {
  if (isMock(source)) return () => {};
  if (isWhole && types.isNativeError(source)) return new Error();
  return Array.isArray(source) ? [] : types.isMap(source) ? new Map() : types.isSet(source) ? new Set() : {};
}

/** Gives a copy these fields. It returns them with the other properties of the source, for the caller to define. */
export function fillCopy(copy: object, source: object, listed: Field[], unlisted: Field[]): PropertyDescriptorMap {
  if (isPairList(copy)) {
    for (const [key, value] of listed) copy.append(key, value);
    return {};
  }
  const properties: PropertyDescriptorMap = Object.getOwnPropertyDescriptors(source);
  const set = (key: unknown, value: unknown, enumerable: boolean): void => {
    properties[key as string] = { value, enumerable, writable: true, configurable: true };
  };
  if (isMock(source)) {
    const { calls, results } = Object.fromEntries(listed) as Mock['mock'];
    set(
      'mock',
      { ...source.mock, calls, results, lastCall: Array.isArray(calls) ? (calls.at(-1) as unknown) : calls },
      true,
    );
    return properties;
  }
  for (const [key, value] of listed) {
    if (types.isMap(copy)) copy.set(key, value);
    else if (types.isSet(copy)) copy.add(value);
    else set(key, value, true);
  }
  if (types.isNativeError(copy)) {
    const { message, stack } = source as Error;
    const [, shown = message] = unlisted.find(([key]) => key === 'message') ?? [];
    // The stack repeats the message.
    set('stack', typeof stack === 'string' && message ? stack.replaceAll(message, () => String(shown)) : stack, false);
  }
  for (const [key, value] of unlisted) set(key, value, false);
  return properties;
}

function isMock(value: unknown): value is Mock {
  return typeof value === 'function' && Reflect.get(value, '_isMockFunction') === true && 'mock' in value;
}

function isPairList(value: object): value is PairList {
  return ['Headers', 'URLSearchParams', 'FormData'].includes(typeOf(value));
}
