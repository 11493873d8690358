import { loadedModules } from '../jestProcess';

/** Jest's module runtime of one test file. The `jest` object and `require` are thin layers over these methods. */
export interface Runtime {
  requireModuleOrMock: (from: string, name: string) => unknown;
  requireActual: (from: string, name: string) => unknown;
  resetModules: () => void;
  /** What `jest.unstable_mockModule` calls. */
  setModuleMock: (from: string, name: string, factory: () => unknown, options?: object) => void;
  unstable_shouldLoadAsEsm: (file: string) => boolean;
  unstable_importModule: (from: string, name: string) => Promise<unknown>;
}

type Receiver = (runtime: Runtime) => void;

const RUNTIME_FILE = /[\\/]jest-runtime[\\/]build[\\/]index\.js$/;

const waiting = new WeakMap<object, Receiver[]>();
let isHooked = false;

/**
 * Jest gives an environment no way to its runtime. It builds that right after the environment, and the constructor
 * ends in `resetModules`, where we meet it. Under a `runtime` of another make, `receive` is never called.
 */
export function awaitRuntime(environment: object, receive: Receiver): void {
  waiting.set(environment, [...(waiting.get(environment) ?? []), receive]);
  if (isHooked) return;
  for (const exports of loadedModules<{ default?: { prototype?: Runtime } }>(RUNTIME_FILE)) {
    const prototype = exports.default?.prototype;
    const reset = prototype?.resetModules;
    if (typeof reset !== 'function') continue;
    isHooked = true;
    Reflect.set(prototype!, 'resetModules', function resetModules(this: Runtime) {
      reset.call(this);
      for (const field of Object.values(this) as object[]) {
        const receivers = waiting.get(field) ?? [];
        waiting.delete(field);
        for (const each of receivers) each(this);
      }
    });
  }
}
