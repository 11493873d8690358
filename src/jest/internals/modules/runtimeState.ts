import { unsupported } from '../../../model/errors';
import type { Runtime } from '../runtime';

type Registry = Map<string, unknown>;

/** What the hooks need of the runtime's private fields. Most of these moved into objects of their own in Jest 30.4. */
export interface RuntimeState {
  /** What `jest.mock` and `jest.dontMock` have said, by Jest's key for the module. */
  shouldMock: Map<string, boolean>;
  factories: Registry;
  isAutomocking(): boolean;
  /** The results of mock factories: the lasting ones, and those within `jest.isolateModules`. */
  mockResults(): Registry[];
  /** All that `jest.resetModules` empties. A key is a path, a file URL, or Jest's key for a mock. */
  registries(): Registry[];
  esModules(): unknown[];
  /** The code of a file as Jest runs it. */
  codeOf: (file: string) => string | undefined;
  resolveImport(from: string, name: string): string | undefined;
}

interface Resolution {
  esmConditions?: string[];
  resolver?: Resolver;
  _resolver?: Resolver;
}

interface Resolver {
  resolveModule(from: string, name: string, options: { conditions?: string[] }): string;
}

interface SplitRuntime {
  mockState?: { explicitCjsMock: Map<string, boolean>; cjsFactories: Registry; shouldAutoMock: boolean };
  registries?: Record<'moduleRegistry' | 'esModuleRegistry' | 'mockRegistry' | 'moduleMockRegistry', Registry> & {
    isolation?: { mock?: Registry } | null;
  };
  transformCache?: { getCachedSource?(file: string): string | undefined };
  _resolution?: Resolution;
}

type FlatRuntime = Record<
  '_moduleRegistry' | '_esmoduleRegistry' | '_mockRegistry' | '_moduleMockRegistry',
  Registry
> & {
  _explicitShouldMock: Map<string, boolean>;
  _mockFactories: Registry;
  _shouldAutoMock: boolean;
  _isolatedMockRegistry?: Registry | null;
  _fileTransforms?: Map<string, { code: string }>;
};

const METHODS: (keyof Runtime)[] = [
  'requireModuleOrMock',
  'requireActual',
  'setModuleMock',
  'unstable_shouldLoadAsEsm',
  'unstable_importModule',
];

/** `undefined` for a runtime that lacks anything which the hooks rely on. */
export function stateOf(runtime: Runtime): RuntimeState | undefined {
  const flat = runtime as unknown as FlatRuntime & SplitRuntime & Resolution;
  const { mockState, registries: split, transformCache, _resolution: resolution = flat } = flat;
  const state: RuntimeState = {
    shouldMock: mockState?.explicitCjsMock ?? flat._explicitShouldMock,
    factories: mockState?.cjsFactories ?? flat._mockFactories,
    isAutomocking: () => mockState?.shouldAutoMock ?? flat._shouldAutoMock,
    mockResults: () =>
      [split?.mockRegistry, split?.isolation?.mock, flat._mockRegistry, flat._isolatedMockRegistry].filter(isMap),
    registries: () =>
      split
        ? [split.moduleRegistry, split.esModuleRegistry, split.mockRegistry, split.moduleMockRegistry]
        : [flat._moduleRegistry, flat._esmoduleRegistry, flat._mockRegistry, flat._moduleMockRegistry],
    esModules: () => [...(split?.esModuleRegistry ?? flat._esmoduleRegistry).values()],
    codeOf: (file) => transformCache?.getCachedSource?.(file) ?? flat._fileTransforms?.get(file)?.code,
    resolveImport: (from, name) =>
      (resolution.resolver ?? resolution._resolver)?.resolveModule(from, name, {
        conditions: resolution.esmConditions,
      }),
  };
  const isKnown =
    METHODS.every((name) => typeof runtime[name] === 'function') &&
    [state.shouldMock, state.factories, ...state.registries()].every(isMap) &&
    (transformCache?.getCachedSource ?? flat._fileTransforms) !== undefined;
  return isKnown && Object.isExtensible(runtime) ? state : undefined;
}

function isMap(value: unknown): value is Registry {
  return value instanceof Map;
}

/** Jest has room for one mock of a module. This keeps our `jest.doMock` out of the way of the test's, then and later. */
export class OwnMocks {
  /** The keys under which our factories are registered. */
  private readonly ours = new Set<string>();
  private replaced?: { key: string; shouldMock: boolean | undefined; factory: unknown };

  constructor(private readonly state: RuntimeState) {
    const { shouldMock, factories } = state;
    const set = shouldMock.set.bind(shouldMock);
    // Every `mock`, `doMock` and `dontMock` passes here. One that brings no factory would otherwise go on using ours.
    shouldMock.set = (key, value) => {
      const wasOurs = this.ours.has(key);
      if (wasOurs) this.withdraw(key);
      this.replaced = { key, shouldMock: wasOurs ? undefined : shouldMock.get(key), factory: factories.get(key) };
      return set(key, value);
    };
  }

  unlessMockedByTest(doMock: () => void): void {
    // Under `automock` every module is mocked by the test, or unmocked together with its dependencies.
    if (this.state.isAutomocking()) return;
    const before = this.replaced;
    doMock();
    if (this.replaced === before) throw unsupported("PatchRegistry cannot tell its mocks from the test's own");
    const { key, shouldMock = false, factory } = this.replaced!;
    if (!shouldMock && !factory) return void this.ours.add(key);
    this.state.shouldMock.set(key, shouldMock);
    if (factory) this.state.factories.set(key, factory);
    else this.state.factories.delete(key);
  }

  /** Jest would give a factory's result again within `isolateModules`, where the real module is loaded anew. */
  forgetOurResults(): void {
    for (const results of this.state.mockResults()) for (const key of this.ours) results.delete(key);
  }

  private withdraw(key: string): void {
    this.forgetOurResults();
    this.ours.delete(key);
    this.state.factories.delete(key);
  }
}
