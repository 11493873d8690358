import { promisify } from 'node:util';
import { isReference, originals, type Callable } from '../sandbox/originals';
import type { JestMock } from './ModuleSystem';

const FIXED_KEYS: unknown[] = ['prototype', 'arguments', 'caller'];

/** In any realm. */
export function isPlain(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Reflect.getPrototypeOf(value);
  return prototype === null || Reflect.getPrototypeOf(prototype) === null;
}

export function isJestMock(value: unknown): value is JestMock {
  return typeof value === 'function' && !originals.has(value) && Reflect.get(value, '_isMockFunction') === true;
}

/** A proxy that passes calls on to whatever `callee` gives at that moment, and all else to what `current` gives. */
export function forwardTo(
  like: object,
  current: () => object,
  callee: () => Callable,
  traps: ProxyHandler<object>,
): object {
  // A proxy may not differ from its target in a fixed property, so the target is a blank. A bound function has none.
  const blank = typeof like === 'function' ? function () {}.bind(null) : {};
  const proxy: object = new Proxy(blank, {
    apply: (_, self, args) => Reflect.apply(callee(), self, args),
    construct(_, args, asked) {
      const Class = callee();
      return Reflect.construct(Class, args, asked === proxy ? Class : asked) as object;
    },
    get: (_, key) => Reflect.get(current(), key) as unknown,
    set: (_, key, value, receiver) => Reflect.set(current(), key, value, receiver === proxy ? current() : receiver),
    has: (_, key) => Reflect.has(current(), key),
    // Code that copies a function's properties onto another, as `promisify` does, could not redefine these.
    ownKeys: () => Reflect.ownKeys(current()).filter((key) => typeof like !== 'function' || !FIXED_KEYS.includes(key)),
    getPrototypeOf: () => Reflect.getPrototypeOf(current()),
    defineProperty: (_, key, descriptor) => Reflect.defineProperty(current(), key, descriptor),
    deleteProperty: (_, key) => Reflect.deleteProperty(current(), key),
    getOwnPropertyDescriptor(_, key) {
      const descriptor = Reflect.getOwnPropertyDescriptor(current(), key);
      return descriptor && { ...descriptor, configurable: true };
    },
    ...traps,
  });
  return proxy;
}

/**
 * Takes the place of an export, and is the running case's mock or else the original. Code may keep it from one case
 * to the next, which a mock itself would not survive. `noteUse` hears of all that yields something worth keeping.
 */
export function standIn(original: object, replacement: () => unknown, noteUse: () => void): object {
  const current = (): object => Object(replacement() ?? original) as object;
  const used = (): Callable => (noteUse(), current() as Callable);
  // `promisify(exec)` takes this from the function, and the original's would never ask us again.
  const promisified = function (this: unknown, ...args: unknown[]): unknown {
    return Reflect.apply(promisify(used()) as Callable, this, args);
  };

  const proxy: object = forwardTo(original, current, used, {
    get(_, key) {
      if (key === promisify.custom && key in original) return promisified;
      // A subclass outlives the case in which it was declared.
      if (key === 'prototype') return Reflect.get(original, key) as unknown;
      const owner = current();
      const member: unknown = Reflect.get(owner, key);
      if (!isReference(member) || key in Function.prototype) return member;
      noteUse();
      if (typeof member !== 'function' || owner !== original || isPlain(original)) return member;
      // A method may use private fields, which a proxy does not have.
      const apply = (method: Callable, self: unknown, args: unknown[]) =>
        method.apply(self === proxy ? original : self, args);
      return new Proxy(member as Callable, { apply });
    },
  });
  originals.set(proxy, original);
  return proxy;
}
