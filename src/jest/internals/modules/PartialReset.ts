import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { REAL_QUERY } from './frontModule';
import type { RuntimeState } from './runtimeState';

/**
 * `jest.resetModules()` for some modules only. The test file goes on using what it has imported, so the code under
 * test must find those same instances when it is loaded again.
 */
export class PartialReset {
  /** For each of Jest's registries, the keys that came within a case. */
  private ofCases: Set<string>[];
  /** A `Map` keeps its order, so its size when a case began tells what came since. */
  private sizes: number[] | undefined;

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
    this.sizes = isInCase ? registries.map(({ size }) => size) : undefined;
  }

  /** Drops these files and all that was loaded within a case. */
  reset(files: ReadonlySet<string>, resetAll: () => void): void {
    this.setInCase(this.isInCase);
    const kept = this.state
      .registries()
      .map((registry, index) =>
        [...registry].filter(([key]) => !this.ofCases[index]!.has(key) && !filesOf(key).some((x) => files.has(x))),
      );
    resetAll();
    for (const [index, registry] of this.state.registries().entries()) {
      for (const [key, module] of kept[index]!) registry.set(key, module);
    }
  }

  /** After any reset. */
  startOver(): void {
    const registries = this.state.registries();
    this.ofCases = registries.map(() => new Set());
    if (this.sizes) this.sizes = registries.map(({ size }) => size);
  }
}

function filesOf(key: string): string[] {
  if (key.startsWith('file:')) return [fileURLToPath(key)];
  if (!path.isAbsolute(key)) return key.split(path.delimiter);
  return [key.endsWith(REAL_QUERY) ? key.slice(0, -REAL_QUERY.length) : key];
}
