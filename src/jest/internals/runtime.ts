import type { Config } from '@jest/types';
import { unsupported } from '../../model/errors';
import { loadedModules } from './jestProcess';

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

/**
 * Jest lays a docblock's `@jest-environment-options` over the config's one level deep, so its `remaster` replaces the
 * config's whole. Only the runtime gets the config as it was. The result throws unless `receive` has been called.
 */
export function awaitProjectOptions(environment: object, id: string, receive: (options: unknown) => void): () => void {
  let isReceived = false;
  awaitRuntime(environment, (runtime) => {
    const fields = Object.values(runtime) as (Partial<Config.ProjectConfig> | undefined)[];
    const options = fields.find((field) => field?.id === id && field.testEnvironmentOptions)?.testEnvironmentOptions;
    isReceived = options !== undefined;
    if (options) receive(options.remaster);
  });
  return () => {
    if (isReceived) return;
    throw unsupported(
      "it cannot add the `remaster` options of this file's docblock to those of the config",
      'Move them to the config, or to goldenMaster.withDefaults',
    );
  };
}
