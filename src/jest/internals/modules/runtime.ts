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

interface Resolution {
  esmConditions?: string[];
  resolver?: Resolver;
  _resolver?: Resolver;
}

interface Resolver {
  resolveModule(from: string, name: string, options: { conditions?: string[] }): string;
}

const METHODS = [
  'requireModuleOrMock',
  'requireActual',
  'setModuleMock',
  'unstable_shouldLoadAsEsm',
  'unstable_importModule',
] as const;
const RUNTIME_FILE = /[\\/]jest-runtime[\\/]build[\\/]index\.js$/;

let waiting: { environment: object; receive: (runtime: Runtime) => void } | undefined;
let isHooked = false;

/**
 * Jest gives an environment no way to its runtime. It builds that right after the environment, and the constructor
 * ends in `resetModules`, where we meet it. Unlike a setup file, this loads nothing into the sandbox.
 */
export function awaitRuntime(environment: object, receive: (runtime: Runtime) => void): void {
  waiting = { environment, receive };
  if (isHooked) return;
  for (const file of Object.keys(require.cache).filter((file) => RUNTIME_FILE.test(file))) {
    const { prototype } = (require.cache[file]!.exports as { default: { prototype: Runtime } }).default;
    const { resetModules } = prototype;
    if (typeof resetModules !== 'function') continue;
    prototype.resetModules = function (this: Runtime) {
      resetModules.call(this);
      if (!waiting || !Object.values(this).includes(waiting.environment)) return;
      // A Jest that lacks one of these must cost its users only PatchRegistry, which then says so.
      if (METHODS.every((name) => typeof this[name] === 'function')) waiting.receive(this);
      waiting = undefined;
    };
    isHooked = true;
  }
}

/** Only private fields resolve as `import` does. They moved into `_resolution` in the course of Jest 30. */
export function resolveImport(runtime: Runtime, from: string, name: string): string | undefined {
  const holder = (runtime as { _resolution?: Resolution })._resolution ?? (runtime as Resolution);
  return (holder.resolver ?? holder._resolver)?.resolveModule(from, name, { conditions: holder.esmConditions });
}
