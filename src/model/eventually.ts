/** Sync in, sync out: a check becomes a promise only when something that it was given is one. */
export type Eventually<T> = T | PromiseLike<T>;

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as { then?: unknown } | null | undefined)?.then === 'function';
}

/** Goes on at once with a value, and later with a promise. */
export function andThen<T, R>(value: Eventually<T>, next: (value: T) => Eventually<R>): Eventually<R> {
  return isThenable(value) ? Promise.resolve(value).then(next) : next(value);
}

/** Hands `recover` what `action` throws or rejects with. */
export function orElse<T>(action: () => Eventually<T>, recover: (error: unknown) => T): Eventually<T> {
  try {
    const value = action();
    return isThenable(value) ? Promise.resolve(value).catch(recover) : value;
  } catch (error) {
    return recover(error);
  }
}

export function allOf(values: unknown[]): Eventually<unknown[]> {
  return values.some(isThenable) ? Promise.all(values) : values;
}

/** Each item waits for the one before, so that nothing is left running after an error. */
export function mapInTurn<T, R>(items: readonly T[], map: (item: T, index: number) => Eventually<R>): Eventually<R[]> {
  const results: R[] = [];
  const goOn = (): Eventually<R[]> => {
    while (results.length < items.length) {
      const result = map(items[results.length]!, results.length);
      if (isThenable(result)) return andThen(result, (value) => (results.push(value), goOn()));
      results.push(result);
    }
    return results;
  };
  return goOn();
}
