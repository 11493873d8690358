import type { Reloader } from '../../../patching/swapping/ModuleSystem';
import type { JestEsm, Source } from './JestEsm';
import { PartialReset } from './PartialReset';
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
function mayRead(sources: Source[], names: readonly string[]): string[] {
  const files = new Set(sources.map(({ file }) => file));
  const isUnseen = (id: string): boolean => id === 'node:module' || !(id.startsWith('node:') || files.has(id));
  const isReader = ({ code, imports }: Source): boolean =>
    names.some((name) => code.includes(name)) || /\bimport\s*\(/.test(code) || imports.some(isUnseen);
  return sources.filter(isReader).map(({ file }) => file);
}
