import { originalOf, type Callable } from '../../sandbox/originals';
import { forwardTo } from './forwardTo';
import type { Target } from './Target';

/** `module.exports = function…`, perhaps with a `default` that points back at it. */
export function isOwnDefault(exports: unknown): exports is Callable {
  return typeof exports === 'function' && originalOf(Reflect.get(exports, 'default') ?? exports) === exports;
}

/** A module's exports, read-only or not, with a stand-in for each target. The other exports stay real. */
export function patchedExports(exports: object, targetNamed: (key: string | symbol) => Target | undefined): object {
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
