import { ancestorsOf } from '../model/paths';
import type { Discovery } from '../model/usage';

/** The files that a test file reads its cases from. */
export class Inputs {
  readonly discoveries: Discovery[] = [];
  /** In use without being checked, so not obsolete. */
  readonly used = new Set<string>();
  private readonly paths = new Set<string>();
  private holders?: Set<string>;

  add(input: string): void {
    this.paths.add(input);
    if (this.holders) this.addHolders(this.holders, input);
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
