import { fileURLToPath } from 'node:url';
import vm from 'node:vm';
import type { Bindings, EsmSystem, Exports, Front } from '../../../patching/swapping/ModuleSystem';
import type { Runtime } from '../runtime';
import { Generations } from './Generations';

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
export interface EsmSource {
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
interface EsmHost {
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

  get hasSeenSource(): boolean {
    return this.newestSource !== undefined;
  }

  /** The files whose top level is running. */
  evaluating(): string[] {
    return this.loaded.all().flatMap(({ module }) => (module.status === 'evaluating' ? fileOf(module) : []));
  }

  sources(): EsmSource[] {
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
    const sources = this.loaded.all().filter(({ module }) => isSourceModule(module));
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

export function isSourceModule(value: unknown): boolean {
  return value instanceof vm.SourceTextModule;
}

function isReady({ status }: vm.Module): boolean {
  return status === 'evaluated' || status === 'evaluating' || status === 'linked';
}

function fileOf({ identifier = '' }: { identifier?: string }): string {
  return identifier.startsWith('file:') ? fileURLToPath(identifier) : identifier;
}

/** It makes Jest load a file a second time. */
export const REAL_QUERY = '?real';

type Setters = Record<string, (value: unknown) => void>;

/**
 * An ES module that re-exports the real one but for the patched names. `jest.unstable_mockModule` cannot do this: a
 * factory that imports the real module fails to link whenever the importer shares a dependency with it, or a cycle.
 */
function frontModule(
  real: { file: string; source: string; context: vm.Context | undefined },
  front: Front,
  create: Create,
): { module: vm.Module; bindings: Bindings } {
  const patched = front.names();
  // `export *` leaves out the default, and naming one that is not there would not link.
  const names = [...new Set(/\bdefault\b/.test(real.source) ? [...patched, 'default'] : patched)];
  const quoted = names.map((name) => JSON.stringify(name));
  const specifier = JSON.stringify(real.file + REAL_QUERY);
  const source = [
    `import * as real from ${specifier};`,
    `export * from ${specifier};`,
    `const served = import.meta.serve(real, { ${quoted.map((name, at) => `${name}: (v) => { e${at} = v; }`).join()} });`,
    ...quoted.map((name, at) => `var e${at} = served[${name}]; export { e${at} as ${name} };`),
  ].join('\n');

  let setters: Setters = {};
  const serve = (namespace: Exports, own: Setters): unknown => {
    setters = own;
    return front.serve(namespace, names);
  };
  // Under the real file's name, V8 would mix the two in its coverage.
  const module = create(source, {
    context: real.context,
    identifier: __filename,
    initializeImportMeta: (meta) => void Object.assign(meta, { serve }),
  });
  const bindings: Bindings = {
    get namespace() {
      return module.namespace as Exports;
    },
    setExport: (name, value) => setters[name]?.(value),
  };
  return { module, bindings };
}

type Create = (source: string, options: vm.SourceTextModuleOptions) => vm.Module;

/** Hears of the ES modules that Jest creates for one sandbox. */
interface VmWatcher {
  /** Gives the module that Jest gets for this source. */
  createFromSource(source: string, options: vm.SourceTextModuleOptions, create: Create): vm.Module;
  noteSynthetic(module: vm.Module): void;
}

const watchers = new WeakMap<object, VmWatcher>();
let isHooked = false;

export function stopWatchingVmModules(context: object): void {
  watchers.delete(context);
}

/** Jest's registry of ES modules is private and has moved between releases. Node's two classes have not. */
export function watchVmModules(context: object, watcher: VmWatcher): void {
  watchers.set(context, watcher);
  if (isHooked) return;
  isHooked = true;

  const SourceTextModule = new Proxy(vm.SourceTextModule, {
    construct(Class, [source, options]: [string, vm.SourceTextModuleOptions | undefined], asked) {
      const create = (...args: unknown[]): vm.Module => Reflect.construct(Class, args, asked) as vm.Module;
      const watcher = options?.context && watchers.get(options.context);
      return watcher ? watcher.createFromSource(source, options, create) : create(source, options);
    },
  });
  const SyntheticModule = new Proxy(vm.SyntheticModule, {
    construct(Class, args, asked) {
      const module = Reflect.construct(Class, args, asked) as vm.Module;
      watchers.get(module.context)?.noteSynthetic(module);
      return module;
    },
  });
  Object.assign(vm, { SourceTextModule, SyntheticModule });
}
