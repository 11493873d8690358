import { promisify } from 'node:util';
import { isPlain, isReference, originalOf, originals } from '../../sandbox/overlay';
import type { Callable, PropertyView, Slot } from '../../sandbox/overlay';

/** What stand-ins need of their target. */
export interface StandInHost {
  readonly view: PropertyView;
  read(slot: Slot): unknown;
  hasMember(key: string | symbol): boolean;
  /** The running case's mock, if there is one. */
  replacement(): unknown;
  /** The properties that patches give the mock. */
  readonly properties: ReadonlySet<unknown>;
  /** Hears of a call, and of a read of one of `properties`. */
  noteUse(): void;
  /** Hears of a read of any other member that is worth keeping. */
  noteKept(): void;
}

/**
 * Takes the place of an export, and is the running case's mock or else the original. Code may keep it from one case
 * to the next, which a mock itself would not survive.
 */
export function standIn(original: object, host: StandInHost): object {
  const current = (): object => Object(host.replacement() ?? original) as object;
  const used = (): Callable => (host.noteUse(), current() as Callable);
  // `promisify(exec)` takes this from the function, and the original's would never ask us again.
  const promisified = function (this: unknown, ...args: unknown[]): unknown {
    return Reflect.apply(promisify(used()) as Callable, this, args);
  };

  const proxy: object = forwardTo(original, current, used, {
    get(_, key) {
      if (key === promisify.custom && key in original) return promisified;
      // A subclass outlives the case in which it was declared.
      if (key === 'prototype') return Reflect.get(original, key) as unknown;
      if (host.properties.has(key)) host.noteUse();
      const owner = current();
      const member: unknown = Reflect.get(owner, key);
      if (!isReference(member) || key in Function.prototype) return member;
      host.noteKept();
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

/** `module.exports = function…`, perhaps with a `default` that points back at it. */
export function isOwnDefault(exports: unknown): exports is Callable {
  return typeof exports === 'function' && originalOf(Reflect.get(exports, 'default') ?? exports) === exports;
}

/** A module's exports, read-only or not, with a stand-in for each target. The other exports stay real. */
export function patchedExports(
  exports: object,
  targetNamed: (key: string | symbol) => StandInHost | undefined,
): object {
  const whole = typeof exports === 'function' ? targetNamed('default') : undefined;
  const callable = (): Callable => (whole?.view(exports) ?? exports) as Callable;
  const read = (key: string | symbol): unknown => {
    if (whole && (!(key in exports) || whole.hasMember(key))) return Reflect.get(callable(), key);
    const target = targetNamed(key);
    return target ? target.view(target.read({ holder: exports, key: key as string })) : Reflect.get(exports, key);
  };

  return forwardTo(exports, () => exports, callable, {
    get: (_, key) => read(key),
    set: (_, key, value) => Reflect.set(exports, key, targetNamed(key) ? originalOf(value) : value),
    getOwnPropertyDescriptor(_, key) {
      const descriptor = Reflect.getOwnPropertyDescriptor(exports, key);
      if (!descriptor || !targetNamed(key)) return descriptor && { ...descriptor, configurable: true };
      return { value: read(key), writable: true, enumerable: descriptor.enumerable, configurable: true };
    },
  });
}

type Traps = Required<Omit<ProxyHandler<object>, 'isExtensible' | 'preventExtensions'>>;

const FIXED_KEYS: unknown[] = ['prototype', 'arguments', 'caller'];

/** A proxy that passes calls on to whatever `callee` gives at that moment, and all else to what `current` gives. */
function forwardTo(like: object, current: () => object, callee: () => Callable, own: Partial<Traps>): object {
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
