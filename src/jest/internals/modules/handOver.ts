// This file runs inside the sandbox, since an environment is given neither a `jest` object nor the test's `require`.
import { createRequire } from 'node:module';

/** The part of the `jest` object that swapping uses. */
interface Jest {
  doMock(name: string, factory: () => unknown): unknown;
  requireActual(name: string): unknown;
  resetModules(): unknown;
}

/** Jest's public ways to the modules of a sandbox. */
export interface Inside {
  jest: Jest;
  createRequire: typeof createRequire;
  module: NodeJS.Module;
}

export const inside: Inside = { jest: (require('@jest/globals') as { jest: Jest }).jest, createRequire, module };

const receivers = globalThis as unknown as Record<symbol, ((given: Inside) => void) | undefined>;
receivers[Symbol.for('jest-remaster.handOver')]?.(inside);
