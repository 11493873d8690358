/**
 * For `import * as cp from 'node:child_process'`, Babel and SWC copy the exports into a new object, which a patch of
 * the module would miss. The one trace of it is their cache, `weakMap.set(exports, copy)`, so that is watched while
 * the test file loads.
 */
export class NamespaceCopies {
  private readonly copies = new WeakMap<object, object[]>();
  private undo?: () => void;

  constructor(global: typeof globalThis) {
    const { prototype } = global.WeakMap;
    const set = Reflect.get(prototype, 'set');
    const watched = new Proxy(set, {
      apply: (_, map: WeakMap<object, unknown>, [key, value]: [object, unknown]) => {
        if (this.undo && isCopy(value, key)) this.copies.set(key, [...this.of(key), value]);
        return set.call(map, key, value);
      },
    });
    prototype.set = watched;
    this.undo = () => {
      if (prototype.set === watched) prototype.set = set;
    };
  }

  of(exports: unknown): object[] {
    return this.copies.get(exports as object) ?? [];
  }

  stopWatching(): void {
    this.undo?.();
    this.undo = undefined;
  }
}

function isCopy(value: unknown, exports: unknown): value is object {
  if (typeof value !== 'object' || value === null || typeof exports === 'undefined') return false;
  return Reflect.getOwnPropertyDescriptor(value, 'default')?.value === exports;
}
