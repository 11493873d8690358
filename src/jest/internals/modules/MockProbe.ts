import { readFile } from '../../../disk/read';
import { HAND_OVER } from './DoMockModules';
import type { Inside } from './handOver';

const NOT_RUN = new Error('The real module was about to run.');

/** Jest's public API tells of a mock only by handing it out. This requires a module, and stops the real one from running. */
export class MockProbe {
  private isRealModuleNext?: () => boolean;

  constructor(private readonly inside: Inside) {}

  /** After `failure`, the same error comes again when a case requires the module. */
  run(id: string, name: string): { kind: 'real' | 'failure' } | { kind: 'mock'; exports: unknown } {
    const { jest, createRequire } = this.inside;
    // A reset has dropped the first instance, and only one that Jest knows can be a `parent`.
    const { module } = (jest.requireActual(HAND_OVER) as { inside: Inside }).inside;
    const { cache } = createRequire(HAND_OVER);
    // A factory or an automock may load the real module too, but not as our child.
    this.isRealModuleNext = () => cache[id]?.parent === module;
    try {
      const exports: unknown = module.require(name);
      const real: unknown = id.startsWith('node:') ? jest.requireActual(id) : cache[id]?.exports;
      return exports === real ? { kind: 'real' } : { kind: 'mock', exports };
    } catch (error) {
      return { kind: error === NOT_RUN ? 'real' : 'failure' };
    } finally {
      this.isRealModuleNext = undefined;
    }
  }

  beforeModuleRuns(): void {
    if (this.isRealModuleNext?.()) throw NOT_RUN;
  }
}

/** A `jest.mock` with no factory that has yet to run would take over ours, and so get the real module. */
export function automockedIn(testFile: string): string[] {
  const calls = String(readFile(testFile)).matchAll(/\.(?:mock|doMock)\(\s*(['"`])([^'"`]+)\1\s*\)/g);
  return Array.from(calls, (call) => call[2]!);
}
