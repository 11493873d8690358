import { isBuiltin } from 'node:module';
import path from 'node:path';
import { types } from 'node:util';
import type { JestEnvironment } from '@jest/environment';
import { unsupported } from '../../../model/errors';
import { isInstalled } from '../../../model/paths';
import type { JestMock } from '../../../patching/mocks';
import type { LoadListener, Resolved } from '../../../patching/swapping/ModuleSystem';
import { isReference } from '../../../sandbox/overlay';
import type { Entrance } from '../../../sandbox/Realm';
import type { Inside } from './handOver';
import { confirmJestIsKnown, isReadByJest } from './isReadByJest';

export const HAND_OVER = path.join(__dirname, 'handOver.js');

export type Lookup = Pick<Resolved, 'id' | 'failure'>;

/** Swaps CommonJS modules with `jest.doMock`. The two subclasses differ in how they learn what else goes on. */
export abstract class DoMockModules {
  protected listener?: LoadListener;
  protected readonly copies: NamespaceCopies;
  /** Files that the test's code has loaded, and that Jest may have forgotten since. */
  protected readonly imported = new Set<string>();
  private readonly resolutions = new Map<string, Lookup>();
  private requireOfTest?: NodeJS.Require;

  constructor(
    protected readonly environment: JestEnvironment,
    protected readonly testFile: string,
  ) {
    this.copies = new NamespaceCopies(environment.global);
  }

  protected abstract get inside(): Inside;

  /** Calls `doMock` for the names of one module, and sees to it that a mock of the test's own stays. */
  protected abstract unlessMockedByTest(id: string, names: string[], doMock: (name: string) => void): void;

  listen(listener: LoadListener): void {
    confirmJestIsKnown();
    this.listener = listener;
  }

  makeMock(name: string): JestMock {
    const mock: JestMock = this.environment.moduleMocker!.fn();
    mock.mockName(name);
    return mock;
  }

  swap({ id }: Resolved): void {
    // To Jest 29, `os` and `node:os` are two modules.
    const names = id.startsWith('node:') ? [id, id.slice('node:'.length)].filter(isBuiltin) : [id];
    this.unlessMockedByTest(id, names, (name) => this.inside.jest.doMock(name, () => this.serveActual(id)));
  }

  require({ name }: Resolved): unknown {
    return this.testRequire(name);
  }

  copiesOf(exports: unknown): object[] {
    return this.copies.of(exports);
  }

  isReadByJest(getter: Entrance): boolean {
    return isReadByJest(getter, (file) => {
      const module = this.testRequire.cache[file];
      return module && !module.loaded ? 'loading' : module !== undefined || this.imported.has(file);
    });
  }

  protected serveActual(id: string): unknown {
    return this.listener!.serve(id, this.inside.jest.requireActual(id));
  }

  protected get testRequire(): NodeJS.Require {
    return (this.requireOfTest ??= this.requireFrom(this.testFile));
  }

  /** The sandbox's `require` resolves as Jest does, `moduleNameMapper` included. */
  protected requireFrom(file: string): NodeJS.Require {
    return this.inside.createRequire(file);
  }

  protected find(from: string, name: string, resolveImport?: () => string | undefined): Lookup {
    const key = `${!resolveImport}\0${path.dirname(from)}\0${name}`;
    let found = this.resolutions.get(key);
    if (found) return found;
    try {
      const file = resolveImport?.() ?? this.requireFrom(from).resolve(name);
      found = { id: isBuiltin(file) ? `node:${file.replace(/^node:/, '')}` : file };
    } catch (failure) {
      found = { id: name.startsWith('.') ? path.resolve(path.dirname(from), name) : name, failure };
    }
    this.resolutions.set(key, found);
    return found;
  }
}

/** Babel's and SWC's helper around a `require`, whether it is inlined or imported. */
const COPYING_IMPORT = /interop_?require_?wildcard[\w.]*\)?\(\s*require\(["']([^"']+)/gi;

/**
 * For `import * as cp from 'node:child_process'`, Babel and SWC copy the exports into a new object, which a patch of
 * the module would miss. The one trace of it is their cache, `weakMap.set(exports, copy)`, so that is watched.
 */
class NamespaceCopies {
  private readonly copies = new WeakMap<object, object[]>();
  private readonly prototype: WeakMap<object, unknown>;
  /** For each file, the modules that it copies, and for each whether that is its only `require` of it. */
  private readonly scanned = new Map<string, Map<string, boolean>>();
  /** Exports that a file of the project is sure to have copied. */
  private readonly expected = new WeakSet<object>();
  private undo?: () => void;

  constructor(global: typeof globalThis) {
    this.prototype = global.WeakMap.prototype;
  }

  of(exports: unknown): object[] {
    const copies = this.copies.get(exports as object);
    if (copies || !this.expected.has(exports as object)) return copies ?? [];
    throw unsupported(
      'PatchRegistry cannot reach the copy that the transformer makes for an `import * as`',
      'Import by name, or load that code inside the callback',
    );
  }

  /** Watches for one copy, if the `require` that is returning to this file is about to have one made. */
  expectFrom(file: string, name: string, exports: unknown, codeOf: (file: string) => string | undefined): void {
    let names = this.scanned.get(file);
    if (!names) {
      const code = codeOf(file);
      // `createRequire` can name a file that has yet to load, as we do for the test file.
      if (code === undefined) return;
      const copied = code.includes('ildcard') ? Array.from(code.matchAll(COPYING_IMPORT), (match) => match[1]!) : [];
      const isOnly = (name: string): boolean => code.replaceAll("'", '"').split(`"${name}"`).length === 2;
      this.scanned.set(file, (names = new Map(copied.map((name) => [name, !isInstalled(file) && isOnly(name)]))));
    }
    if (!names.has(name) || !isReference(exports) || Reflect.get(exports, '__esModule')) return;
    if (names.get(name)) this.expected.add(exports);
    this.watch({ once: true });
  }

  watch({ once }: { once: boolean }): void {
    this.stopWatching();
    const { prototype } = this;
    const set = Reflect.get(prototype, 'set');
    const watched = new Proxy(set, {
      apply: (_, map: unknown, args: unknown[]) => {
        const result: unknown = Reflect.apply(set, map, args);
        const [exports, copy] = args as [object, unknown];
        if (this.undo && isCopy(copy, exports)) this.copies.set(exports, [...(this.copies.get(exports) ?? []), copy]);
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
