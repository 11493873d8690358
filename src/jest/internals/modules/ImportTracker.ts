import type { Reloader } from '../../../patching/swapping/ModuleSystem';
import type { JestEsm } from './JestEsm';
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

  forget({ lateEsm }: { lateEsm: boolean }): void {
    const files = new Set(this.marked);
    for (const { file, imports, index } of this.esm?.sources() ?? []) {
      if (lateEsm && index >= this.earlyEsm) files.add(file);
      for (const id of imports) this.addImport(file, id);
    }
    // A `Set` also yields what is added on the way.
    for (const file of files) for (const importer of this.importers.get(file) ?? []) files.add(importer);
    this.esm?.drop(files);
    this.partialReset.reset(files, () => this.resetAll(files));
    this.importedInCases.clear();
    this.startOver();
  }

  /** After any reset. */
  startOver(): void {
    this.marked.clear();
    this.partialReset.startOver();
  }

  private addImport(from: string, id: string): void {
    this.importers.set(id, (this.importers.get(id) ?? new Set<string>()).add(from));
  }
}
