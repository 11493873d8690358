import { basesOf, EXPECTED_NAME, idOfPath, splitsOf } from '../model/paths';
import type { Claim } from '../model/run';
import type { Discovery } from '../model/usage';

/** What the checks of a tree of directory cases call their files, from the folder of the case. */
export class ExpectedNames {
  /** The cases that have a check. */
  readonly checked = new Set<string>();
  private readonly files = new Set<string>();
  private readonly trees = new Set<string>();

  constructor({ base, ids }: Pick<Discovery, 'base' | 'ids'>, claims: readonly Claim[]) {
    const cases = new Set(ids);
    for (const { path, listing } of claims) {
      for (const [id, name] of splitsOf(idOfPath(base, path) ?? '')) {
        if (!cases.has(id)) continue;
        this.checked.add(id);
        (listing ? this.trees : this.files).add(name);
      }
    }
  }

  /** Whether some check uses a name that `testCase.expected` gives. */
  usesConvention(): boolean {
    return [...this.files, ...this.trees].some((name) => EXPECTED_NAME.test(name));
  }

  /** Whether a check uses the name, or one that it overrides, or a tree that holds it. */
  includes(name: string): boolean {
    if (this.trees.has(name) || [...splitsOf(name)].some(([folder]) => this.trees.has(folder))) return true;
    // `stdout.linux` may override `stdout`, but it may as well be an input.
    return [...basesOf(name)].some((base) => this.files.has(base) && (base === name || base.includes('.')));
  }
}
