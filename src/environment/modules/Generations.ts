/**
 * What was loaded since the last `resetModules`, and all that was loaded before the tests began: the test file's own
 * imports stay in use after Jest has forgotten them.
 */
export class Generations<T> {
  private readonly kept: T[] = [];
  private current = new Map<unknown, T>();
  private isEarly = true;
  private haveTestsBegun = false;

  add(key: unknown, item: T): void {
    this.current.set(key, item);
  }

  get(key: unknown): T | undefined {
    return this.current.get(key);
  }

  all(): T[] {
    return [...this.kept, ...this.current.values()];
  }

  beginTests(): void {
    this.haveTestsBegun = true;
  }

  reset(): void {
    if (this.isEarly) for (const item of this.current.values()) this.kept.push(item);
    this.isEarly = !this.haveTestsBegun;
    this.current = new Map();
  }
}
