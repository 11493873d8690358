import live from 'node:fs';

// Core modules are shared with the sandbox, so `jest.spyOn(fs, …)` reaches us. These were taken before any test ran.
const NAMES = Object.keys(live).filter((name) => name.endsWith('Sync')) as (keyof typeof live)[];
const pick = (): Partial<typeof live> => Object.fromEntries(NAMES.map((name) => [name, live[name]]));

export const fs = pick() as Pick<typeof live, Extract<keyof typeof live, `${string}Sync`>>;

/** For Node's own code, such as `require`, which calls `fs` through the module that a test may have spied on. */
export function withRealFs<T>(action: () => T): T {
  const current = pick();
  Object.assign(live, fs);
  try {
    return action();
  } finally {
    Object.assign(live, current);
  }
}

/** Puts off loading a module until it is needed. */
export function lazily<T>(load: () => unknown): () => T {
  let loaded: T | undefined;
  return () => (loaded ??= withRealFs(load) as T);
}
