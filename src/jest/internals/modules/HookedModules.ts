import path from 'node:path';
import type { JestEnvironment } from '@jest/environment';
import type { Circus } from '@jest/types';
import { unsupported } from '../../../model/errors';
import type { LoadListener, ModuleSystem, Resolved } from '../../../patching/swapping/ModuleSystem';
import { isReference } from '../../../sandbox/overlay';
import type { Runtime } from '../runtime';
import { DoMockModules, HAND_OVER, type Lookup } from './DoMockModules';
import { Generations } from './Generations';
import type { Inside } from './handOver';
import { ImportTracker, type Import } from './ImportTracker';
import { isSourceModule, JestEsm } from './JestEsm';
import { OwnMocks, type RuntimeState } from './runtimeState';

interface Load {
  key: string;
  from: string;
  name: string;
  isImport: boolean;
  isOfCase: boolean;
  /** Weak, so that a module from `jest.isolateModules` can be collected. */
  exports: WeakRef<object>;
}

/**
 * Adds the reach that only hooks on Jest's runtime have: the test's own mocks, the instances that were imported before
 * a declaration, and native ESM. Until a registry is made, it does no more than note each load.
 */
export class HookedModules extends DoMockModules implements ModuleSystem {
  readonly esm: JestEsm | undefined;
  private readonly loads = new Generations<Load>();
  private readonly lastLoads = new WeakMap<object, Load>();
  private tracker?: ImportTracker;
  private ownMocks?: OwnMocks;
  private handedOver?: Inside;
  private readonly resetAll: () => void;
  private requires = 0;

  constructor(
    private readonly runtime: Runtime,
    private readonly state: RuntimeState,
    environment: JestEnvironment,
    testFile: string,
  ) {
    super(environment, testFile);
    const load = runtime.requireModuleOrMock.bind(runtime);
    runtime.requireModuleOrMock = (from, name) => {
      this.requires++;
      this.copies.stopWatching();
      const given = this.tracker ? this.track(from, name, load) : this.serve(from, name, load(from, name));
      this.copies.expectFrom(from, name, given, state.codeOf);
      return given;
    };
    this.resetAll = runtime.resetModules.bind(runtime);
    runtime.resetModules = () => {
      this.loads.reset();
      this.esm?.reset();
      this.resetAll();
      this.tracker?.startOver();
    };
    if (!JestEsm.isEnabled) return;
    this.esm = new JestEsm(runtime, environment.getVmContext()!, testFile, {
      importedId: (from, name) => this.findImport(from, name).id,
      serveOwnMock: (from, name, exports) => this.serve(from, name, exports, true),
      isInCase: () => this.tracker?.isInCase ?? false,
    });
  }

  /** A subclass of the runtime may send `require` another way. */
  isAttached(): boolean {
    const before = this.requires;
    this.testRequire('node:module');
    return this.requires > before;
  }

  get inside(): Inside {
    return (this.handedOver ??= (this.runtime.requireActual(this.testFile, HAND_OVER) as { inside: Inside }).inside);
  }

  get reloader(): ImportTracker {
    return this.tracker!;
  }

  override listen(listener: LoadListener): void {
    // It is loaded ahead of the first case, which would count it among its modules.
    void this.inside;
    super.listen(listener);
    for (const load of this.loads.all()) this.imported.add(this.idOf(load));
    this.ownMocks = new OwnMocks(this.state);
    const isLoaded = (file: string): boolean => file in this.testRequire.cache;
    this.tracker = new ImportTracker(this.state, this.esm, isLoaded, (files) => {
      this.loads.drop((load) => load.isOfCase || files.has(this.idOf(load)));
      this.resetAll();
    });
  }

  handle({ name }: Circus.Event): void {
    if (name === 'test_done') this.tracker?.endTest();
    if (name !== 'run_start') return;
    this.copies.stopWatching();
    this.loads.beginTests();
    this.esm?.beginTests();
  }

  resolve(name: string): Resolved[] {
    const required = this.find(this.testFile, name);
    const imported = this.esm ? this.findImport(this.testFile, name) : required;
    const isEsm = (id: string): boolean => path.isAbsolute(id) && this.runtime.unstable_shouldLoadAsEsm(id);
    const first = { ...required, name, isEsm: !required.failure && isEsm(required.id) };
    if (imported.failure || imported.id === required.id) return [first];
    const second = { id: imported.id, name: isEsm(imported.id) ? name : imported.id, isEsm: isEsm(imported.id) };
    return required.failure || first.isEsm ? [second] : [first, second];
  }

  instancesOf(id?: string): unknown[] {
    const loads = this.loads.all().filter((load) => id === undefined || this.idOf(load) === id);
    const instances = new Set<unknown>(loads.map(({ exports }) => exports.deref()).filter(isReference));
    // With a mock of the test's own in its place, the real one is not what the test's code gets.
    if (instances.size === 0 && id?.startsWith('node:')) instances.add(this.inside.jest.requireActual(id));
    return [...instances];
  }

  /** The hooks see every `require`. An ES module gets past if Jest creates it in another way than we watch. */
  confirm(): void {
    if (!this.esm || this.esm.hasSeenSource || !this.state.esModules().some(isSourceModule)) return;
    throw unsupported('PatchRegistry cannot follow native ES modules', 'Transform them to CommonJS');
  }

  protected unlessMockedByTest(_id: string, names: string[], doMock: (name: string) => void): void {
    for (const name of names) this.ownMocks!.unlessMockedByTest(() => doMock(name));
  }

  /** The module keeps its true importer, since scripts ask `module.parent` whether they are the main one. */
  protected override serveActual(id: string): unknown {
    const running = this.tracker!.innermost;
    if (running?.id !== id) return super.serveActual(id);
    const given = this.serve(running.from, running.name, this.runtime.requireActual(running.from, id));
    running.isServed = true;
    return given;
  }

  /** This one is there without loading anything into the sandbox. */
  protected override requireFrom(file: string): NodeJS.Require {
    return (this.runtime.requireActual(file, 'module') as typeof import('node:module')).createRequire(file);
  }

  private track(from: string, name: string, load: Runtime['requireModuleOrMock']): unknown {
    const running: Import = { from, name, id: this.find(from, name).id, isServed: false };
    this.imported.add(running.id);
    this.tracker!.restoreIfDropped(running.id);
    const endLoad = this.tracker!.innermost ? undefined : this.listener!.beginLoad();
    this.ownMocks!.forgetOurResults();
    let exports: unknown;
    try {
      exports = this.tracker!.during(running, () => load(from, name));
    } finally {
      endLoad?.();
      if (running.isServed) this.ownMocks!.forgetOurResults();
    }
    // Our factory did not run if the test has a mock of its own, or has called `jest.dontMock`.
    return running.isServed ? exports : this.serve(from, name, exports);
  }

  private serve(from: string, name: string, exports: unknown, isImport = false): unknown {
    if (isReference(exports)) this.note(from, name, exports, isImport);
    return this.listener ? this.listener.serve(this.idOf({ from, name, isImport }), exports) : exports;
  }

  /** A linter may `require` each of its rules again for every file, so a load like the last makes nothing new. */
  private note(from: string, name: string, exports: object, isImport: boolean): void {
    const isOfCase = this.tracker?.isInCase ?? false;
    let load = this.lastLoads.get(exports);
    if (load?.from !== from || load.name !== name || load.isImport !== isImport || load.isOfCase !== isOfCase) {
      load = { key: `${from}\0${name}`, from, name, isImport, isOfCase, exports: new WeakRef(exports) };
      this.lastLoads.set(exports, load);
    }
    this.loads.add(load.key, load);
  }

  private idOf({ from, name, isImport }: Pick<Load, 'from' | 'name' | 'isImport'>): string {
    return (isImport ? this.findImport(from, name) : this.find(from, name)).id;
  }

  private findImport(from: string, name: string): Lookup {
    return this.find(from, name, () => this.state.resolveImport(from, name));
  }
}
