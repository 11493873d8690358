export type Callable = (this: unknown, ...args: unknown[]) => unknown;

/** For each stand-in that a patch has made, what it stands for. */
export const originals = new WeakMap<object, unknown>();

export function isReference(value: unknown): value is object {
  return typeof value === 'function' || (typeof value === 'object' && value !== null);
}

/** In any realm. */
export function isPlain(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Reflect.getPrototypeOf(value);
  return prototype === null || Reflect.getPrototypeOf(prototype) === null;
}

/** What a stand-in stands for. Any other value is returned as it is. */
export function originalOf(value: unknown): unknown {
  return isReference(value) && originals.has(value) ? originalOf(originals.get(value)) : value;
}
