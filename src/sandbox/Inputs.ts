import { ancestorsOf } from '../model/paths';
import type { Discovery, Use } from '../model/usage';

/** The files that a test file reads its cases from, which no check may write, and all others that it has used. */
export class Inputs {
  readonly discoveries: Discovery[] = [];
  readonly used = new Map<string, Use[]>();
  /** Gives the name of the test that the calling code belongs to. */
  testOfCaller?: () => string | undefined;
  private readonly paths = new Set<string>();
  private holders?: Set<string>;

  use(path: string, kind: Use['kind'], optionsOf?: string): void {
    const use = { path, kind, test: this.testOfCaller?.(), optionsOf };
    const earlier = this.used.get(path);
    const last = earlier?.findLast((own) => own.kind === kind);
    if (!earlier) this.used.set(path, [use]);
    else if (!last || last.test !== use.test || last.optionsOf !== optionsOf) earlier.push(use);
  }

  uses(): Use[] {
    return [...this.used.values()].flat();
  }

  /** Whether a test has read the file, and not merely asked for its path. */
  wasRead(file: string): boolean {
    return this.paths.has(file) || (this.used.get(file)?.some(({ kind }) => kind === 'read') ?? false);
  }

  add(input: string): void {
    this.paths.add(input);
    if (this.holders) this.addHolders(this.holders, input);
  }

  all(): string[] {
    return [...this.paths];
  }

  has(file: string): boolean {
    return this.paths.has(file);
  }

  /** Whether the folder is an input or has one below it. */
  lieIn(folder: string): boolean {
    if (!this.holders) {
      this.holders = new Set();
      for (const input of this.paths) this.addHolders(this.holders, input);
    }
    return this.paths.has(folder) || this.holders.has(folder);
  }

  private addHolders(holders: Set<string>, input: string): void {
    for (const folder of ancestorsOf(input)) {
      if (holders.has(folder)) break;
      holders.add(folder);
    }
  }
}
