import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { unsupported } from '../../../model/errors';
import type { Reloader } from '../../../patching/swapping/ModuleSystem';
import { REAL_QUERY, type EsmSource, type JestEsm } from './JestEsm';
import type { RuntimeState } from './runtimeState';

/** A `require` that is running. */
export interface Import {
  from: string;
  name: string;
  id: string;
  isServed: boolean;
}

/** Follows who imports whom from the first declaration on, to tell which modules have to be loaded afresh. */
export class ImportTracker implements Reloader {
  private readonly running: Import[] = [];
  private readonly importers = new Map<string, Set<string>>();
  private readonly marked = new Set<string>();
  private readonly importedInCases = new Set<string>();
  private readonly partialReset: PartialReset;
  /** How many ES modules there were at the first declaration. */
  private readonly earlyEsm: number;

  constructor(
    state: RuntimeState,
    private readonly esm: JestEsm | undefined,
    private readonly isLoaded: (file: string) => boolean,
    private readonly resetAll: (dropped: ReadonlySet<string>) => void,
  ) {
    this.partialReset = new PartialReset(state);
    this.earlyEsm = esm?.loads ?? 0;
  }

  get innermost(): Import | undefined {
    return this.running.at(-1);
  }

  get isInCase(): boolean {
    return this.partialReset.isInCase;
  }

  during<T>(running: Import, load: () => T): T {
    // A `require` within a function runs again when that is next called, so only those of a loading module count.
    if (this.innermost) this.addImport(running.from, running.id);
    if (this.innermost && this.isInCase) this.importedInCases.add(running.id);
    this.running.push(running);
    try {
      return load();
    } finally {
      this.running.pop();
    }
  }

  setInCase(isInCase: boolean): void {
    this.partialReset.setInCase(isInCase);
  }

  wasImportedInCase(id: string): boolean {
    return this.importedInCases.has(id);
  }

  markLoading(): boolean {
    const loading = this.esm?.evaluating() ?? [];
    if (this.innermost) loading.push(this.innermost.id);
    for (const id of loading) this.marked.add(id);
    return loading.length > 0;
  }

  forget({ constants }: { constants: readonly string[] }): void {
    const sources = this.esm?.sources() ?? [];
    for (const { file, imports } of sources) for (const id of imports) this.addImport(file, id);
    const readers = this.withImporters(constants.length > 0 ? mayRead(sources, constants) : []);
    const late = sources.flatMap(({ file, index }) => (index >= this.earlyEsm && readers.has(file) ? file : []));
    const files = this.withImporters([...this.marked, ...late]);
    this.esm?.drop(files);
    this.partialReset.reset(files, () => this.resetAll(files));
    if ([...files].some(this.isLoaded)) {
      throw unsupported('PatchRegistry cannot reload a module that has kept a value of an earlier case');
    }
    this.importedInCases.clear();
    this.marked.clear();
  }

  /** A hook or the rest of a test that asks for a module of its last case means the one that the case has filled. */
  restoreIfDropped(id: string): void {
    if (!this.innermost && !this.isInCase) this.partialReset.restore(id);
  }

  endTest(): void {
    this.partialReset.letGo();
  }

  /** After any reset. */
  startOver(): void {
    this.marked.clear();
    this.partialReset.startOver();
  }

  private withImporters(start: string[]): Set<string> {
    const files = new Set(start);
    // A `Set` also yields what is added on the way.
    for (const file of files) for (const importer of this.importers.get(file) ?? []) files.add(importer);
    return files;
  }

  private addImport(from: string, id: string): void {
    this.importers.set(id, (this.importers.get(id) ?? new Set<string>()).add(from));
  }
}

/** Nothing tells of a read of an ES binding, so this goes by which files name it, or load code that cannot be seen. */
function mayRead(sources: EsmSource[], names: readonly string[]): string[] {
  const files = new Set(sources.map(({ file }) => file));
  const isUnseen = (id: string): boolean => id === 'node:module' || !(id.startsWith('node:') || files.has(id));
  const isReader = ({ code, imports }: EsmSource): boolean =>
    names.some((name) => code.includes(name)) || /\bimport\s*\(/.test(code) || imports.some(isUnseen);
  return sources.filter(isReader).map(({ file }) => file);
}

/** Entries for each of Jest's registries. */
type RegistryEntries = [string, unknown][][];

/**
 * `jest.resetModules()` for some modules only. The test file goes on using what it has imported, so the code under
 * test must find those same instances when it is loaded again.
 */
class PartialReset {
  /** For each of Jest's registries, the keys that came within a case. */
  private ofCases: Set<string>[];
  /** A `Map` keeps its order, so its size when a case began tells what came since. */
  private sizes: number[] | undefined;
  private spare: RegistryEntries = [];

  constructor(private readonly state: RuntimeState) {
    this.ofCases = state.registries().map(() => new Set());
  }

  get isInCase(): boolean {
    return this.sizes !== undefined;
  }

  setInCase(isInCase: boolean): void {
    const registries = this.state.registries();
    for (const [index, size] of this.sizes?.entries() ?? []) {
      if (registries[index]!.size <= size) continue;
      for (const key of [...registries[index]!.keys()].slice(size)) this.ofCases[index]!.add(key);
    }
    if (isInCase) this.letGo();
    this.sizes = isInCase ? registries.map(({ size }) => size) : undefined;
  }

  /** Drops these files and all that was loaded within a case. */
  reset(files: ReadonlySet<string>, resetAll: () => void): void {
    this.setInCase(this.isInCase);
    const fresh = this.state
      .registries()
      .map((registry) => [...registry].filter(([key]) => !filesOf(key).some((file) => files.has(file))));
    const those = (isOfCase: boolean): RegistryEntries =>
      fresh.map((entries, index) => entries.filter(([key]) => this.ofCases[index]!.has(key) === isOfCase));
    const [kept, spare] = [those(false), those(true)];
    resetAll();
    this.add(kept);
    this.startOver();
    if (!this.isInCase) this.spare = spare;
  }

  /** Brings back the modules that were dropped only because a case had loaded them, if this file is one. */
  restore(file: string): void {
    if (!this.spare.some((entries) => entries.some(([key]) => key === file))) return;
    this.add(this.spare);
    this.letGo();
  }

  letGo(): void {
    this.spare = [];
  }

  /** After any reset. */
  startOver(): void {
    const registries = this.state.registries();
    this.ofCases = registries.map(() => new Set());
    if (this.sizes) this.sizes = registries.map(({ size }) => size);
    this.letGo();
  }

  private add(contents: RegistryEntries): void {
    for (const [index, registry] of this.state.registries().entries()) {
      for (const [key, module] of contents[index]!) if (!registry.has(key)) registry.set(key, module);
    }
  }
}

function filesOf(key: string): string[] {
  if (key.startsWith('file:')) return [fileURLToPath(key)];
  if (!path.isAbsolute(key)) return key.split(path.delimiter);
  return [key.endsWith(REAL_QUERY) ? key.slice(0, -REAL_QUERY.length) : key];
}
