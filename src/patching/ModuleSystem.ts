import type { Untyped } from '../model/options';
import type { Callable } from '../sandbox/originals';

/** The part of a `jest.fn` that patches use. */
export interface JestMock extends Callable {
  mock: unknown;
  mockClear(): unknown;
  mockName(name: string): unknown;
  getMockImplementation(): Callable | undefined;
  mockImplementation(implementation: Callable | undefined): unknown;
  withImplementation(implementation: Callable, during: () => unknown): unknown;
}

export type Exports = Record<string, Untyped>;

/** One module, as an import in the test file finds it. */
export interface Resolved {
  /** A file, `node:name`, or the specifier if nothing was found: a virtual mock may still answer to that. */
  id: string;
  /** What to load it by. */
  name: string;
  isEsm: boolean;
  /** Jest's error, if nothing was found. */
  failure?: unknown;
}

export interface LoadListener {
  /** Surrounds every `require`. */
  around<T>(load: () => T): T;
  /** Gives what the importer gets in place of these exports. */
  serve(id: string, exports: unknown): unknown;
}

/** What patching needs from the modules of one sandbox. */
export interface ModuleSystem {
  makeMock(): JestMock;
  /** Two results for a package that `require` and `import` find different files in. */
  resolve(name: string): Resolved[];
  require(name: string): unknown;
  /**
   * The exports of a module, or of all, that were loaded since the last reset or at the top of the test file.
   * A built-in is always there.
   */
  instancesOf(id?: string): unknown[];
  /** The objects that Babel and SWC made of these exports for an `import * as`. */
  copiesOf(exports: unknown): object[];
  listen(listener: LoadListener): void;
  reset(): void;
  /** Whether Jest or Node, and not the test's code, called the running stand-in. */
  isCalledByTooling(): boolean;
  /** Present under `--experimental-vm-modules`. */
  readonly esm: EsmSystem | undefined;
}

/** The bindings of an ES module that can be set: a front, or one that Jest built from an object. */
export interface Bindings {
  readonly namespace: Exports;
  setExport(name: string, value: unknown): void;
}

/** Stands before each new instance of a native ES module. */
export interface Front {
  /** The exports to replace. They are fixed when the instance is created. */
  names(): string[];
  /** Gives the values for those names. */
  serve(namespace: Exports, names: readonly string[]): unknown;
}

export interface EsmSystem {
  /** How many modules have been created so far. */
  readonly loads: number;
  isEvaluating(): boolean;
  bindings(): Bindings[];
  /** The real module's namespaces. With a mock of the test's own, only those that were imported ahead of it. */
  namespacesOf(id: string): Exports[];
  hasOwnMock(id: string): boolean;
  mock(name: string, factory: () => unknown): void;
  putInFront(id: string, front: Front): void;
  import(name: string): Promise<void>;
}
