import path from 'node:path';
import { ancestorsOf, basesOf, foldName, pathOfId } from '../../model/paths';
import type { TestFileOutcome } from '../../model/run';

const ENVIRONMENT_VALUE =
  /^((v|node-?|py|ts|es)?\d+|win(32|64|dows)?|linux|darwin|mac(os)?|osx|posix|unix|\w+bsd|x64|arm64|ci)$/i;

/** Whether what `name` has beyond `base`, between dots, reads like platforms and versions. */
export function addsEnvironment(name: string, base: string): boolean {
  const common = new Set(base.split('.'));
  return name.split('.').every((part) => common.has(part) || ENVIRONMENT_VALUE.test(part));
}

/** The files that some test of the run has a use for. Names are folded, as macOS and Windows would read them. */
export class Usage {
  private readonly files = new Set<string>();
  private readonly trees = new Set<string>();
  private readonly withOverrides = new Set<string>();
  private readonly checked = new Set<string>();
  /** Overrides at paths of the user's choosing, from which those of other environments cannot be told. */
  readonly freeOverrides: string[] = [];

  constructor(
    outcomes: TestFileOutcome[],
    private readonly resolve: (path: string) => string = (path) => path,
  ) {
    const add = (file: string): unknown => this.files.add(this.keyOf(file));
    for (const { testFile, claims, used, discoveries, trees } of outcomes) {
      const cases = new Set(discoveries.flatMap(({ base, ids }) => ids.map((id) => pathOfId(base, id))));
      [testFile, ...used, ...cases].forEach(add);
      // The copy of a whole case takes its expected files along, which is no use of them.
      for (const tree of trees) if (!cases.has(tree)) this.trees.add(this.keyOf(tree));
      for (const { path: base, first, home, listing } of claims) {
        if (listing) continue;
        for (const file of [base, first, home]) if (file !== undefined) add(file);
        (first === undefined ? this.checked : this.withOverrides).add(this.keyOf(base));
        if (first !== undefined && ![...basesOf(first)].includes(base)) this.freeOverrides.push(base, first);
      }
    }
  }

  /** Whether a test has checked, read or looked for the file, or a tree that it lies in. */
  has(file: string): boolean {
    const key = this.keyOf(file);
    return this.files.has(key) || (this.trees.size > 0 && [key, ...ancestorsOf(key)].some((at) => this.trees.has(at)));
  }

  /** Whether the file is in use, or is named like some environment's override of one that is. */
  covers(file: string): boolean {
    return this.has(file) || [...basesOf(file)].some((base) => this.files.has(this.keyOf(base)));
  }

  /** The same where stems have dots of their own: beside a check with no overrides, `a.b.txt` is not one of `a.txt`. */
  coversStrictly(file: string): boolean {
    const isOverridden = (base: string): boolean => {
      const key = this.keyOf(base);
      if (!this.checked.has(key) || this.withOverrides.has(key)) return this.files.has(key);
      return addsEnvironment(path.basename(file), path.basename(base));
    };
    return this.has(file) || [...basesOf(file)].some(isOverridden);
  }

  private keyOf(file: string): string {
    return foldName(this.resolve(file));
  }
}
