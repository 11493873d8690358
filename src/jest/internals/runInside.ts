import type { AsyncLocalStorage } from 'node:async_hooks';
import { typeOf } from '../../model/errors';

type TestFunction = (this: unknown, ...args: unknown[]) => unknown;

/**
 * A test or hook that runs with a store. Jest looks at `length` for a `done` callback and drives generators itself,
 * so the wrapper keeps both.
 */
export function runInside<T, F>(storage: AsyncLocalStorage<T>, storeOf: () => T, original: F): F {
  const body = original as TestFunction;
  const plain: TestFunction = function (...args) {
    return storage.run(storeOf(), () => body.apply(this, args));
  };
  const wrapper = typeOf(body) === 'GeneratorFunction' ? stepInside(storage, storeOf, body) : plain;
  return (body.length > 0 ? Object.defineProperty(wrapper, 'length', { value: body.length }) : wrapper) as F;
}

function stepInside<T>(storage: AsyncLocalStorage<T>, storeOf: () => T, body: TestFunction): TestFunction {
  return function* (...args): Generator<unknown, unknown, unknown> {
    const store = storeOf();
    const steps = body.apply(this, args) as Generator<unknown, unknown, unknown>;
    const inside: IterableIterator<unknown, unknown, unknown> = {
      next: (value) => storage.run(store, () => steps.next(value)),
      throw: (error) => storage.run(store, () => steps.throw(error)),
      [Symbol.iterator]: () => inside,
    };
    return yield* inside;
  };
}
