import { types } from 'node:util';
import { isPlain } from '../../sandbox/originals';

type Maker<T> = new (source?: unknown) => T;

/**
 * A deep copy in the realm of the original, which `structuredClone` would leave. Functions and instances of other
 * classes cannot be copied safely, so they are shared.
 */
export function copyData(value: unknown, copies = new Map<unknown, unknown>()): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (copies.has(value)) return copies.get(value);
  const keep = <T>(copy: T): T => (copies.set(value, copy), copy);
  const Kind = value.constructor;

  if (types.isDate(value)) return keep(new (Kind as Maker<Date>)(value.getTime()));
  // A Buffer's own `slice` shares its memory.
  if (types.isTypedArray(value)) return keep(Uint8Array.prototype.slice.call(value));
  if (types.isMap(value)) {
    const map = keep(new (Kind as Maker<Map<unknown, unknown>>)());
    for (const [key, item] of value) map.set(key, copyData(item, copies));
    return map;
  }
  if (types.isSet(value)) {
    const set = keep(new (Kind as Maker<Set<unknown>>)());
    for (const item of value) set.add(copyData(item, copies));
    return set;
  }
  if (!Array.isArray(value) && !isPlain(value)) return value;

  const copy = keep<object>(
    Array.isArray(value) ? value.slice() : (Object.create(Reflect.getPrototypeOf(value)) as object),
  );
  for (const key of Object.keys(value)) {
    const item = copyData(Reflect.get(value, key), copies);
    Object.defineProperty(copy, key, { value: item, writable: true, enumerable: true, configurable: true });
  }
  return copy;
}
