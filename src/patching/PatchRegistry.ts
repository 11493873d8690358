import type { CaseData } from '../cases/CaseData';
import type { PathLike, Untyped } from '../model/options';
import type { Realm } from '../sandbox/Realm';
import type { CaseRunner } from './CaseRunner';
import type { FilePatchOptions, Hook, PatchOptions } from './Declarations';

export type { FilePatchOptions, PatchOptions };

/** A real `jest.fn`, typed so that it fits with `@types/jest` and `@jest/globals` alike. */
export interface PatchMock {
  (...args: Untyped[]): Untyped;
  new (...args: Untyped[]): Untyped;
  mock: {
    calls: Untyped[][];
    lastCall?: Untyped[];
    results: { type: 'return' | 'throw' | 'incomplete'; value: Untyped }[];
    instances: Untyped[];
    contexts: Untyped[];
    invocationCallOrder: number[];
  };
  getMockName(): string;
  getMockImplementation(): ((...args: Untyped[]) => Untyped) | undefined;
  mockName(name: string): this;
  mockClear(): this;
  mockReset(): this;
  mockImplementation(implementation: (...args: Untyped[]) => unknown): this;
  mockImplementationOnce(implementation: (...args: Untyped[]) => unknown): this;
  mockReturnThis(): this;
  mockReturnValue(value: unknown): this;
  mockReturnValueOnce(value: unknown): this;
  mockResolvedValue(value: unknown): this;
  mockResolvedValueOnce(value: unknown): this;
  mockRejectedValue(reason: unknown): this;
  mockRejectedValueOnce(reason: unknown): this;
}

type Flat<T> = { [K in keyof T]: T[K] } & {};
type With<T, Key extends string, Value> = Flat<Omit<T, Key> & Record<Key, Value>>;
/** An empty default says nothing about what the file holds. */
type Parsed<Default> = [Default] extends [null | undefined | readonly never[]]
  ? Untyped
  : [keyof Default] extends [never]
    ? Untyped
    : Default;

/** Mocks that the files of a case drive. Each `add…` changes the registry and returns it, with `ctx` typed further. */
export interface PatchRegistry<Files = object, Mocks = object> {
  /**
   * Loads a file of each case into `ctx[file]`, and with a `target`, into a mock.
   * @example patcher.addFilePatch('log.txt', { target: 'node:child_process#execSync', loader: String })
   */
  addFilePatch<File extends string, Loaded, Default = never, Name extends string = never>(
    file: File,
    options: FilePatchOptions<Loaded, Default, Name> & { loader: (text: string) => Loaded },
  ): PatchRegistry<With<Files, File, Loaded | Default>, With<Mocks, NoInfer<Name>, PatchMock>>;
  /**
   * Loads a JSON file of each case into `ctx[file]`, and with a `target`, into a mock.
   * @example patcher.addFilePatch('user.json', { target: './users#getUser', default: null })
   */
  addFilePatch<File extends string, Default = never, Name extends string = never>(
    file: File,
    options?: FilePatchOptions<Untyped, Default, Name>,
  ): PatchRegistry<With<Files, File, Parsed<Default>>, With<Mocks, NoInfer<Name>, PatchMock>>;

  /**
   * Replaces a constant in every case.
   * @example patcher.addPatch('./config#LIMIT', { value: 3 })
   */
  addPatch<Target extends string, Value, Name extends string = Target>(
    target: Target,
    options: { name?: Name; value: Value },
  ): PatchRegistry<Files, With<Mocks, NoInfer<Name>, Value>>;
  /**
   * Mocks a target in the same way for every case.
   * @example patcher.addPatch('./mail#send', { name: 'send', resolvedValue: true })
   */
  addPatch<Target extends string, Name extends string = Target>(
    target: Target,
    options?: PatchOptions<Name>,
  ): PatchRegistry<Files, With<Mocks, NoInfer<Name>, PatchMock>>;

  /**
   * Runs after loading and before patching. It may change `ctx`, and an object that it returns is added to it.
   * @example patcher.addFilePatch('command', { loader: String }).postLoad((ctx) => ({ words: ctx.command.split(' ') }))
   */
  postLoad<Added>(
    hook: (ctx: Files, caseDir: string) => Added,
  ): PatchRegistry<[Added] extends [object] ? Flat<Omit<Files, keyof Added> & Added> : Files, Mocks>;

  /**
   * Loads the case's files, patches, runs the callback, restores everything and returns the callback's result.
   * @example patcher.mock(testCase, () => goldenMaster.check(greet(), testCase.expected()))
   */
  mock<Result>(caseOrDirectory: CaseData | PathLike, callback: (ctx: Flat<Files & Mocks>) => Result): Result;
}

export type PatchRegistryClass = new () => PatchRegistry;

/** The class of one sandbox. It loads nothing until it is used. */
export function createPatchRegistry(realm: Realm, runner: () => CaseRunner): PatchRegistryClass {
  const open = realm.expose(runner);

  class PatchRegistry {
    readonly #runner = open();
    readonly #declarations = this.#runner.newDeclarations();

    addFilePatch(file: string, options?: FilePatchOptions): this {
      this.#guard('addFilePatch', () => this.#declarations.addFilePatch(file, options));
      return this;
    }

    addPatch(target: string, options?: PatchOptions): this {
      this.#guard('addPatch', () => this.#declarations.addPatch(target, options));
      return this;
    }

    postLoad(hook: Hook): this {
      this.#guard('postLoad', () => this.#declarations.postLoad(hook));
      return this;
    }

    mock(testCase: CaseData | PathLike, callback: (ctx: object) => unknown): unknown {
      const site = realm.site(Reflect.get(this, 'mock'));
      return this.#guard('mock', () => this.#runner.mock(this.#declarations, testCase, callback, site));
    }

    #guard(method: keyof PatchRegistry, action: () => unknown): unknown {
      try {
        return action();
      } catch (error) {
        throw realm.adopt(error, () => realm.site(Reflect.get(this, method)));
      }
    }
  }
  Object.setPrototypeOf(PatchRegistry.prototype, realm.Object.prototype);
  return realm.native(PatchRegistry) as unknown as PatchRegistryClass;
}
