import { originals, type Callable } from '../../sandbox/originals';

/** The part of a `jest.fn` that patches use. */
export interface JestMock extends Callable {
  mock: { calls: unknown[] };
  mockClear(): unknown;
  mockName(name: string): unknown;
  getMockImplementation(): Callable | undefined;
  mockImplementation(implementation: Callable | undefined): unknown;
  withImplementation(implementation: Callable, during: () => unknown): unknown;
}

/** A stand-in passes for a mock while a case runs, and is none. */
export function isJestMock(value: unknown): value is JestMock {
  return typeof value === 'function' && !originals.has(value) && Reflect.get(value, '_isMockFunction') === true;
}

/** Sets aside a mock's calls, implementation and `…Once` queue. Gives the function that puts them back. */
export function borrow(mock: JestMock, implementation: Callable): () => void {
  const [state, before] = [mock.mock, mock.getMockImplementation()];
  mock.mockClear();
  // Only `withImplementation` can save the queue. It restores when its callback's promise says so: ours, at once.
  let giveBack: (() => void) | undefined;
  mock.withImplementation(implementation, () => ({ then: (restore: () => void) => (giveBack = restore) }));
  return () => {
    giveBack?.();
    // After a reset in between, that went to a record which Jest has dropped.
    if (mock.getMockImplementation() !== before) mock.mockImplementation(before);
    mock.mock = state;
  };
}
