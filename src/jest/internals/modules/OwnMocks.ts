import type { RuntimeState } from './runtimeState';

/** Jest has room for one mock of a module. This keeps our `jest.doMock` out of the way of the test's, then and later. */
export class OwnMocks {
  /** The keys under which our factories are registered. */
  private readonly ours = new Set<string>();
  private replaced?: { key: string; shouldMock: boolean | undefined; factory: unknown };

  constructor(private readonly state: RuntimeState) {
    const { shouldMock, factories } = state;
    const set = shouldMock.set.bind(shouldMock);
    // Every `mock`, `doMock` and `dontMock` passes here. One that brings no factory would otherwise go on using ours.
    shouldMock.set = (key, value) => {
      const wasOurs = this.ours.has(key);
      if (wasOurs) this.withdraw(key);
      this.replaced = { key, shouldMock: wasOurs ? undefined : shouldMock.get(key), factory: factories.get(key) };
      return set(key, value);
    };
  }

  unlessMockedByTest(doMock: () => void): void {
    // Under `automock` every module is mocked by the test, or unmocked together with its dependencies.
    if (this.state.isAutomocking()) return;
    doMock();
    const { key, shouldMock = false, factory } = this.replaced!;
    if (!shouldMock && !factory) return void this.ours.add(key);
    this.state.shouldMock.set(key, shouldMock);
    if (factory) this.state.factories.set(key, factory);
    else this.state.factories.delete(key);
  }

  /** Jest would give a factory's result again within `isolateModules`, where the real module is loaded anew. */
  forgetOurResults(): void {
    for (const results of this.state.mockResults()) for (const key of this.ours) results.delete(key);
  }

  private withdraw(key: string): void {
    this.forgetOurResults();
    this.ours.delete(key);
    this.state.factories.delete(key);
  }
}
