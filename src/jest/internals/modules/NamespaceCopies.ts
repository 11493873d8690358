import { types } from 'node:util';

/** Babel's and SWC's helper around a `require`, whether it is inlined or imported. */
const COPYING_IMPORT = /interop_?require_?wildcard[\w.]*\)?\(\s*require\(["']([^"']+)/gi;

/**
 * For `import * as cp from 'node:child_process'`, Babel and SWC copy the exports into a new object, which a patch of
 * the module would miss. The one trace of it is their cache, `weakMap.set(exports, copy)`, so that is watched.
 */
export class NamespaceCopies {
  private readonly copies = new WeakMap<object, object[]>();
  private readonly prototype: WeakMap<object, unknown>;
  /** For each file, the modules that it has copied. */
  private readonly scanned = new Map<string, Set<string>>();
  private undo?: () => void;

  constructor(global: typeof globalThis) {
    this.prototype = global.WeakMap.prototype;
  }

  of(exports: unknown): object[] {
    return this.copies.get(exports as object) ?? [];
  }

  /** Watches for one copy, if the `require` that is returning to this file is about to have one made. */
  expectFrom(file: string, name: string, exports: unknown, codeOf: (file: string) => string | undefined): void {
    let names = this.scanned.get(file);
    if (!names) {
      const code = codeOf(file);
      const matches = code?.includes('ildcard') ? code.matchAll(COPYING_IMPORT) : [];
      this.scanned.set(file, (names = new Set(Array.from(matches, (match) => match[1]!))));
    }
    if (names.has(name) && !(exports as { __esModule?: unknown } | undefined)?.__esModule) this.watch({ once: true });
  }

  watch({ once }: { once: boolean }): void {
    this.stopWatching();
    const { prototype } = this;
    const set = Reflect.get(prototype, 'set');
    const watched = new Proxy(set, {
      apply: (_, map: unknown, args: unknown[]) => {
        const result: unknown = Reflect.apply(set, map, args);
        if (this.undo && isCopy(args[1], args[0])) this.copies.set(args[0] as object, [...this.of(args[0]), args[1]]);
        if (once) this.stopWatching();
        return result;
      },
    });
    // The test may freeze the prototype at any time.
    if (!Reflect.set(prototype, 'set', watched)) return;
    this.undo = () => prototype.set === watched && Reflect.set(prototype, 'set', set);
  }

  stopWatching(): void {
    this.undo?.();
    this.undo = undefined;
  }
}

/** Looking into a proxy or a module's namespace could run code, or throw. */
function isCopy(value: unknown, exports: unknown): value is object {
  if (typeof value !== 'object' || value === null || types.isProxy(value)) return false;
  return !types.isModuleNamespaceObject(value) && Reflect.getOwnPropertyDescriptor(value, 'default')?.value === exports;
}
