import { isBuiltin } from 'node:module';
import path from 'node:path';
import type { JestEnvironment } from '@jest/environment';
import type { JestMock, LoadListener, ModuleSystem, Resolved } from '../../../patching/ModuleSystem';
import { callerFile } from './callerFile';
import { Generations } from './Generations';
import { JestEsm } from './JestEsm';
import { NamespaceCopies } from './NamespaceCopies';
import { resolveImport, type Runtime } from './runtime';

interface Load {
  from: string;
  name: string;
  exports: unknown;
  isImport?: boolean;
}

/**
 * The modules of one sandbox. A test file's imports run before it declares any patch, so every load is noted from the
 * start, and nothing is worked out until a registry asks.
 *
 * Stand-ins are handed out where `require` consults Jest's mock registry, and not through `jest.doMock`: that would
 * replace a `jest.mock` of the test's own, and Jest does not tell whether there is one without loading the module.
 */
export class JestModules implements ModuleSystem {
  readonly esm: JestEsm | undefined;
  private readonly loads = new Generations<Load>();
  private readonly copies: NamespaceCopies;
  private readonly resolutions = new Map<string, Pick<Resolved, 'id' | 'failure'>>();
  private listener?: LoadListener;

  constructor(
    private readonly runtime: Runtime,
    private readonly environment: JestEnvironment,
    private readonly testFile: string,
  ) {
    this.copies = new NamespaceCopies(environment.global);
    const [load, reset] = [runtime.requireModuleOrMock.bind(runtime), runtime.resetModules.bind(runtime)];
    runtime.requireModuleOrMock = (from, name) => {
      const exports = this.listener ? this.listener.around(() => load(from, name)) : load(from, name);
      return this.serve({ from, name, exports });
    };
    runtime.resetModules = () => {
      this.loads.reset();
      this.esm?.reset();
      reset();
    };
    if (!JestEsm.isEnabled) return;
    this.esm = new JestEsm(runtime, environment.getVmContext()!, testFile, {
      importedId: (from, name) => this.find(from, name, true).id,
      serveOwnMock: (from, name, exports) => this.serve({ from, name, exports, isImport: true }),
    });
  }

  beginTests(): void {
    this.copies.stopWatching();
    this.loads.beginTests();
    this.esm?.beginTests();
  }

  makeMock(): JestMock {
    return this.environment.moduleMocker!.fn();
  }

  resolve(name: string): Resolved[] {
    const required = this.find(this.testFile, name, false);
    const imported = this.esm ? this.find(this.testFile, name, true) : required;
    const isEsm = (id: string): boolean => path.isAbsolute(id) && this.runtime.unstable_shouldLoadAsEsm(id);
    const first = { ...required, name, isEsm: !required.failure && isEsm(required.id) };
    if (imported.failure || imported.id === required.id) return [first];
    const second = { id: imported.id, name: isEsm(imported.id) ? name : imported.id, isEsm: isEsm(imported.id) };
    return required.failure || first.isEsm ? [second] : [first, second];
  }

  require(name: string): unknown {
    return this.runtime.requireModuleOrMock(this.testFile, name);
  }

  instancesOf(id?: string): unknown[] {
    const loads = this.loads.all().filter((load) => id === undefined || this.idOf(load) === id);
    const instances = new Set(loads.map(({ exports }) => exports));
    // With a mock of the test's own in its place, the real one is not what the test's code gets.
    if (instances.size === 0 && id?.startsWith('node:')) instances.add(this.runtime.requireActual(this.testFile, id));
    return [...instances];
  }

  copiesOf(exports: unknown): object[] {
    return this.copies.of(exports);
  }

  listen(listener: LoadListener): void {
    this.listener = listener;
  }

  reset(): void {
    this.runtime.resetModules();
  }

  isCalledByTooling(): boolean {
    const file = callerFile();
    if (file === undefined) return false;
    if (/^node:(fs$|internal\/(fs|modules)\/)/.test(file)) return true;
    // A spy and `expect(fn).toThrow()` call on the test's behalf.
    if (!(file in require.cache) || /[\\/](jest-mock|expect)[\\/]build[\\/]/.test(file)) return false;
    return this.instancesOf(file).length === 0;
  }

  private serve(load: Load): unknown {
    this.loads.add(`${load.from}\0${load.name}`, load);
    return this.listener ? this.listener.serve(this.idOf(load), load.exports) : load.exports;
  }

  private idOf({ from, name, isImport = false }: Load): string {
    return this.find(from, name, isImport).id;
  }

  private find(from: string, name: string, isImport: boolean): Pick<Resolved, 'id' | 'failure'> {
    const key = `${isImport}\0${path.dirname(from)}\0${name}`;
    let found = this.resolutions.get(key);
    if (found) return found;
    try {
      const file = (isImport && resolveImport(this.runtime, from, name)) || this.requireFrom(from).resolve(name);
      found = { id: isBuiltin(file) ? `node:${file.replace(/^node:/, '')}` : file };
    } catch (failure) {
      found = { id: name.startsWith('.') ? path.resolve(path.dirname(from), name) : name, failure };
    }
    this.resolutions.set(key, found);
    return found;
  }

  /** The sandbox's `createRequire` resolves as Jest does, `moduleNameMapper` included. */
  private requireFrom(file: string): NodeJS.Require {
    return (this.runtime.requireActual(file, 'module') as typeof import('node:module')).createRequire(file);
  }
}
