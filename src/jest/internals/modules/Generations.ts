/**
 * What was loaded since the last `resetModules`, and all that was loaded before the tests began: the test file's own
 * imports stay in use after Jest has forgotten them.
 */
export class Generations<T> {
  private kept: T[] = [];
  private readonly current = new Map<unknown, T>();
  private readonly repeats = new Map<unknown, T>();
  private isEarly = true;
  private haveTestsBegun = false;

  /** Of the items with one key, the first and the latest stay, so that loading again and again adds nothing. */
  add(key: unknown, item: T): void {
    (this.current.has(key) ? this.repeats : this.current).set(key, item);
  }

  all(): T[] {
    return [...this.kept, ...this.current.values(), ...this.repeats.values()];
  }

  beginTests(): void {
    this.haveTestsBegun = true;
  }

  /** For a reset of some modules only. */
  drop(isDropped: (item: T) => boolean): void {
    for (const items of [this.current, this.repeats]) {
      for (const [key, item] of items) if (isDropped(item)) items.delete(key);
    }
  }

  reset(): void {
    if (this.isEarly) this.kept = this.all();
    this.isEarly = !this.haveTestsBegun;
    this.current.clear();
    this.repeats.clear();
  }
}
