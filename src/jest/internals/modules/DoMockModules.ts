import { isBuiltin } from 'node:module';
import path from 'node:path';
import type { JestEnvironment } from '@jest/environment';
import type { JestMock } from '../../../patching/mocks/JestMock';
import type { LoadListener, Resolved } from '../../../patching/swapping/ModuleSystem';
import type { Entrance } from '../../../sandbox/Realm';
import type { Inside } from './handOver';
import { isReadByJest } from './isReadByJest';
import { NamespaceCopies } from './NamespaceCopies';

export const HAND_OVER = path.join(__dirname, 'handOver.js');

export type Found = Pick<Resolved, 'id' | 'failure'>;

/** Swaps CommonJS modules with `jest.doMock`. The two subclasses differ in how they learn what else goes on. */
export abstract class DoMockModules {
  protected listener?: LoadListener;
  protected readonly copies: NamespaceCopies;
  /** Files that the test's code has loaded, and that Jest may have forgotten since. */
  protected readonly imported = new Set<string>();
  private readonly resolutions = new Map<string, Found>();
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

  protected find(from: string, name: string, resolveImport?: () => string | undefined): Found {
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
