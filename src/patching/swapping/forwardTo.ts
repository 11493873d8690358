import type { Callable } from '../../sandbox/originals';

type Traps = Required<Omit<ProxyHandler<object>, 'isExtensible' | 'preventExtensions'>>;

const FIXED_KEYS: unknown[] = ['prototype', 'arguments', 'caller'];

/** A proxy that passes calls on to whatever `callee` gives at that moment, and all else to what `current` gives. */
export function forwardTo(like: object, current: () => object, callee: () => Callable, own: Partial<Traps>): object {
  // A proxy may not differ from its target in a fixed property, so the target is a blank. A bound function has none.
  const blank = typeof like === 'function' ? function () {}.bind(null) : {};
  const traps: Traps = {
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
    setPrototypeOf: (_, prototype) => Reflect.setPrototypeOf(current(), prototype),
    defineProperty: (_, key, descriptor) => Reflect.defineProperty(current(), key, descriptor),
    deleteProperty: (_, key) => Reflect.deleteProperty(current(), key),
    getOwnPropertyDescriptor(_, key) {
      const descriptor = Reflect.getOwnPropertyDescriptor(current(), key);
      return descriptor && { ...descriptor, configurable: true };
    },
    ...own,
  };
  const proxy: object = new Proxy(
    blank,
    lockable(blank, traps, () => proxy),
  );
  return proxy;
}

/**
 * What `Object.freeze` or a non-configurable definition locks must be locked on the blank, or the proxy throws. A
 * frozen proxy has accessors there, so that it goes on following the running case.
 */
function lockable(blank: object, traps: Traps, proxy: () => object): ProxyHandler<object> {
  const onBlank = (key: PropertyKey) => Reflect.getOwnPropertyDescriptor(blank, key);
  const isClosed = (): boolean => !Object.isExtensible(blank);
  const isLocked = (key: PropertyKey): boolean => isClosed() || onBlank(key)?.configurable === false;

  return {
    ...traps,
    preventExtensions() {
      if (isClosed()) return true;
      for (const key of Reflect.ownKeys(blank)) Reflect.deleteProperty(blank, key);
      for (const key of Array.from(traps.ownKeys(blank)).filter((key) => !isLocked(key))) {
        Reflect.defineProperty(blank, key, {
          get: (): unknown => Reflect.get(proxy(), key),
          set: (value) => Reflect.set(proxy(), key, value),
          enumerable: traps.getOwnPropertyDescriptor(blank, key)?.enumerable,
          configurable: true,
        });
      }
      return Reflect.setPrototypeOf(blank, traps.getPrototypeOf(blank)) && Reflect.preventExtensions(blank);
    },
    defineProperty(_, key, descriptor) {
      if (isLocked(key)) return Reflect.defineProperty(blank, key, descriptor);
      if (!traps.defineProperty(blank, key, descriptor)) return false;
      if (descriptor.configurable !== false) return true;
      return Reflect.defineProperty(blank, key, { ...traps.getOwnPropertyDescriptor(blank, key), configurable: false });
    },
    get(_, key, receiver): unknown {
      const locked = isLocked(key) ? onBlank(key) : undefined;
      return locked?.writable === false ? locked.value : traps.get(blank, key, receiver);
    },
    has: (_, key) => (isLocked(key) && Object.hasOwn(blank, key)) || traps.has(blank, key),
    ownKeys() {
      const locked = Reflect.ownKeys(blank).filter(isLocked);
      return isClosed() ? locked : [...new Set([...Array.from(traps.ownKeys(blank)), ...locked])];
    },
    getOwnPropertyDescriptor: (_, key) => (isLocked(key) ? onBlank(key) : traps.getOwnPropertyDescriptor(blank, key)),
    deleteProperty: (_, key) => Reflect.deleteProperty(blank, key) && traps.deleteProperty(blank, key),
    getPrototypeOf: () => (isClosed() ? Reflect.getPrototypeOf(blank) : traps.getPrototypeOf(blank)),
    setPrototypeOf: (_, to) => (isClosed() ? Reflect.setPrototypeOf(blank, to) : traps.setPrototypeOf(blank, to)),
  };
}
