import { promisify } from 'node:util';
import { isPlain, isReference, originals, type Callable } from '../../sandbox/originals';
import { forwardTo } from './forwardTo';

export interface StandInHost {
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
