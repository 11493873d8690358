import live from 'node:fs';
import { withoutStacks } from '../model/errors';

// Core modules are shared with the sandbox, so `jest.spyOn(fs, …)` reaches us. These were taken before any test ran.
const NAMES = Object.keys(live).filter((name) => name.endsWith('Sync')) as (keyof typeof live)[];
const pick = (): Partial<typeof live> => Object.fromEntries(NAMES.map((name) => [name, live[name]]));

let depth = 0;

/** Whether the call to `fs` that is under way is one of ours, and so no read of the test's. */
export const isOwnCall = (): boolean => depth > 0;

function asOwn(action: (...args: unknown[]) => unknown): unknown {
  const own = (...args: unknown[]): unknown => {
    depth++;
    try {
      return action(...args);
    } finally {
      depth--;
    }
  };
  return Object.assign(own, action);
}

type SyncFs = Pick<typeof live, Extract<keyof typeof live, `${string}Sync`>>;

export const fs = Object.fromEntries(
  NAMES.map((name) => [name, asOwn(live[name] as () => unknown)]),
) as unknown as SyncFs;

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
  return () => (loaded ??= withRealFs(() => withoutStacks(Error, load)) as T);
}
