import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { REAL_QUERY } from './frontModule';
import type { RuntimeState } from './runtimeState';

/** Entries for each of Jest's registries. */
type Contents = [string, unknown][][];

/**
 * `jest.resetModules()` for some modules only. The test file goes on using what it has imported, so the code under
 * test must find those same instances when it is loaded again.
 */
export class PartialReset {
  /** For each of Jest's registries, the keys that came within a case. */
  private ofCases: Set<string>[];
  /** A `Map` keeps its order, so its size when a case began tells what came since. */
  private sizes: number[] | undefined;
  private spare: Contents = [];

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
    const those = (isOfCase: boolean): Contents =>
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

  private add(contents: Contents): void {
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
