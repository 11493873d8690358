import type { Untyped } from '../../model/options';
import type { Undo } from '../../sandbox/overlay';
import type { Entrance } from '../../sandbox/Realm';
import type { JestMock } from '../mocks';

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
  /**
   * A `require` begins that is not within another. The result is called when it has ended. A caller that is not told of
   * the end can look for it in `beforeRead`, which comes ahead of each read of a target.
   */
  beginLoad(beforeRead?: () => void): Undo;
  /** Gives what the importer gets in place of these exports. */
  serve(id: string, exports: unknown): unknown;
}

/** What patching needs from the modules of one sandbox. */
export interface ModuleSystem {
  listen(listener: LoadListener): void;
  makeMock(name: string): JestMock;
  /** Two results for a package that `require` and `import` find different files in. */
  resolve(name: string): Resolved[];
  /** From now on, a `require` of this module gives what the listener serves. A mock of the test's own stays. */
  swap(module: Resolved): void;
  require(module: Resolved): unknown;
  /**
   * The exports of a module, or of all, that were loaded since the last reset or at the top of the test file.
   * A built-in is always there.
   */
  instancesOf(id?: string): unknown[];
  /** The objects that Babel and SWC made of these exports for an `import * as`. */
  copiesOf(exports: unknown): object[];
  /** Whether Jest, Node or this package, and not the test's code, reads the property whose getter is running. */
  isReadByJest(getter: Entrance): boolean;
  /** Throws if a case that has required these modules may have got past its patches. */
  confirm(required: readonly Resolved[]): void;
  readonly reloader: Reloader;
  /** Present under `--experimental-vm-modules`. */
  readonly esm: EsmSystem | undefined;
}

/** Has modules loaded afresh once they have kept something of a case. */
export interface Reloader {
  /** Told when the first case opens and when the last one closes. */
  setInCase(isInCase: boolean): void;
  wasImportedInCase(id: string): boolean;
  /** Marks the modules that are loading right now, and tells whether there are any. */
  markLoading(): boolean;
  /**
   * Forgets the marked modules, their importers, and all that was loaded within a case. Also the ES modules that
   * were loaded after the first declaration and may have read one of `constants`, which are names of exports or globals.
   */
  forget(options: { constants: readonly string[] }): void;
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
  bindings(): Bindings[];
  /** The real module's namespaces. With a mock of the test's own, only those that were imported ahead of it. */
  namespacesOf(id: string): Exports[];
  hasOwnMock(id: string): boolean;
  mock(name: string, factory: () => unknown): void;
  putInFront(id: string, front: Front): void;
  import(name: string): Promise<void>;
}
