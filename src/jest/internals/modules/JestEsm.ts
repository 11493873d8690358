import { fileURLToPath } from 'node:url';
import vm from 'node:vm';
import type { Bindings, EsmSystem, Exports, Front } from '../../../patching/swapping/ModuleSystem';
import { frontModule } from './frontModule';
import { Generations } from './Generations';
import type { Runtime } from '../runtime';
import { watchVmModules, type Create, type VmWatcher } from './watchVmModules';

interface Created {
  module: vm.Module;
  bindings?: Bindings;
  /** Absent for a module that Jest or a front has made up. */
  code?: string;
}

interface Loaded extends Created {
  /** Its place in the order of creation. */
  index: number;
  isOfCase: boolean;
}

/** An ES module that is a file. `imports` are its static ones. */
export interface Source {
  file: string;
  code: string;
  imports: string[];
  index: number;
}

interface OwnMock {
  from: string;
  name: string;
  /** How many modules had been created when it was registered. */
  loads: number;
}

/** What the ES side needs from the rest of the module system. */
export interface EsmHost {
  importedId(from: string, name: string): string;
  /** Records the result of a factory of the test's own, and gives what its importers get. */
  serveOwnMock(from: string, name: string, exports: unknown): unknown;
  isInCase(): boolean;
}

/** The native ES modules of one sandbox. */
export class JestEsm implements EsmSystem, VmWatcher {
  loads = 0;
  private readonly fronts = new Map<string, Front>();
  /** The files whose front exists and has yet to import them. */
  private readonly behindFronts = new Map<string, vm.SourceTextModuleOptions>();
  private readonly loaded = new Generations<Loaded>();
  private newestSource?: vm.Module;
  private readonly ownMocks: OwnMock[] = [];
  private readonly setModuleMock: Runtime['setModuleMock'];

  static get isEnabled(): boolean {
    return typeof vm.SourceTextModule === 'function';
  }

  constructor(
    private readonly runtime: Runtime,
    context: object,
    private readonly testFile: string,
    private readonly host: EsmHost,
  ) {
    watchVmModules(context, this);
    this.setModuleMock = runtime.setModuleMock.bind(runtime);
    runtime.setModuleMock = (from, name, factory, options) => {
      const serve = (exports: unknown): unknown => host.serveOwnMock(from, name, exports);
      const watched = (): unknown => {
        const made = factory() as Partial<PromiseLike<unknown>> | undefined;
        return typeof made?.then === 'function' ? made.then(serve) : serve(made);
      };
      this.setModuleMock(from, name, watched, options);
      this.ownMocks.push({ from, name, loads: this.loads });
    };
  }

  /** The files whose top level is running. */
  evaluating(): string[] {
    return this.loaded.all().flatMap(({ module }) => (module.status === 'evaluating' ? fileOf(module) : []));
  }

  sources(): Source[] {
    return this.loaded.all().flatMap(({ module, index, code }) => {
      if (code === undefined) return [];
      const file = fileOf(module);
      return {
        file,
        code,
        index,
        imports: module.dependencySpecifiers.map((name) => this.host.importedId(file, name)),
      };
    });
  }

  bindings(): Bindings[] {
    return this.loaded
      .all()
      .flatMap(({ module, bindings }) => (bindings && module.status === 'evaluated' ? bindings : []));
  }

  namespacesOf(id: string): Exports[] {
    const own = this.ownMockOf(id);
    const sources = this.loaded.all().filter(({ module }) => module instanceof vm.SourceTextModule);
    // The test file may import the real module to build its mock from. Any other importer has bypassed that mock.
    const bypasses = ({ module, index }: Loaded): boolean =>
      index < own!.loads &&
      fileOf(module) !== this.testFile &&
      module.dependencySpecifiers.some((x) => this.host.importedId(fileOf(module), x) === id);
    if (own && !sources.some(bypasses)) return [];
    return sources.flatMap(({ module }) => (fileOf(module) === id && isReady(module) ? module.namespace : []));
  }

  hasOwnMock(id: string): boolean {
    return this.ownMockOf(id) !== undefined;
  }

  mock(name: string, factory: () => unknown): void {
    this.setModuleMock(this.testFile, name, factory);
  }

  putInFront(id: string, front: Front): void {
    this.fronts.set(id, front);
  }

  async import(name: string): Promise<void> {
    await this.runtime.unstable_importModule(this.testFile, name);
  }

  createFromSource(source: string, options: vm.SourceTextModuleOptions, create: Create): vm.Module {
    const file = fileOf(options);
    const [front, asked] = [this.fronts.get(file), this.behindFronts.get(file)];
    if (front && !asked) {
      this.behindFronts.set(file, options);
      return this.noteSource(frontModule({ file, source, context: options.context }, front, create));
    }
    // With the first request's options, `import.meta.url` does not show the front's query.
    this.behindFronts.delete(file);
    return this.noteSource({ module: create(source, asked ?? options), code: source });
  }

  noteSynthetic(module: vm.Module): void {
    // Jest 29 builds a new one for each `import()` of CommonJS. Only those that a module links to must all be kept.
    const isLinked = this.newestSource?.status === 'linking' || this.newestSource?.status === 'unlinked';
    this.add(isLinked ? module : module.identifier, { module, bindings: module as unknown as Bindings });
  }

  /** For a reset of these files, and of all that was loaded within a case. */
  drop(files: ReadonlySet<string>): void {
    this.loaded.drop(({ module, isOfCase }) => isOfCase || files.has(fileOf(module)));
    this.behindFronts.clear();
  }

  reset(): void {
    this.loaded.reset();
    this.behindFronts.clear();
  }

  beginTests(): void {
    this.loaded.beginTests();
  }

  private noteSource(created: Created): vm.Module {
    this.add(created.module, created);
    return (this.newestSource = created.module);
  }

  private add(key: unknown, created: Created): void {
    this.loaded.add(key, { ...created, index: this.loads++, isOfCase: this.host.isInCase() });
  }

  private ownMockOf(id: string): OwnMock | undefined {
    return this.ownMocks.find(({ from, name }) => this.host.importedId(from, name) === id);
  }
}

function isReady({ status }: vm.Module): boolean {
  return status === 'evaluated' || status === 'evaluating' || status === 'linked';
}

function fileOf({ identifier = '' }: { identifier?: string }): string {
  return identifier.startsWith('file:') ? fileURLToPath(identifier) : identifier;
}
