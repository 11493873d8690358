import type { JestEnvironment } from '@jest/environment';
import type { Circus } from '@jest/types';
import { readFile } from '../../../disk/read';
import { codeOf, RemasterError, unsupported, versions } from '../../../model/errors';
import { isInstalled } from '../../../model/paths';
import type { ModuleSystem, Reloader, Resolved } from '../../../patching/swapping/ModuleSystem';
import { isReference, type Undo } from '../../../sandbox/overlay';
import type { Place } from '../../../sandbox/Surroundings';
import { DoMockModules, HAND_OVER } from './DoMockModules';
import type { Inside } from './handOver';
import { JestEsm, watchVmModules } from './JestEsm';

const NO_ESM = 'it cannot patch in a test file that loads native ES modules. Transform them to CommonJS';

/**
 * For a runtime that the hooks do not fit. It has the `jest` object, `require.cache`, and one thing more: Jest asks
 * the environment for its context just before a module runs. What cannot be followed that way is an error.
 */
export class UnhookedModules extends DoMockModules implements ModuleSystem, Reloader {
  readonly esm = undefined;
  readonly reloader = this;
  /** The exports of what was loaded before the tests began. */
  private readonly atTop = new Map<string, WeakRef<object>>();
  private readonly ownMocks = new Map<string, unknown>();
  private readonly swapped = new Set<string>();
  private readonly served = new WeakSet<object>();
  private readonly required = new Map<string, unknown>();
  /** Modules that are meant to be loaded again. */
  private readonly marked = new Set<string>();
  /** Modules that the test file may hold, and that a reset has dropped with the marked ones. */
  private readonly dropped = new Set<string>();
  private readonly probe: MockProbe;
  private endLoad?: Undo;
  private haveTestsBegun = false;
  private isInCase = false;
  private hasLoadedInCase = false;
  private hasEsm = false;
  private hasSeenLoad = false;

  constructor(
    protected readonly inside: Inside,
    environment: JestEnvironment,
    private readonly place: Place,
  ) {
    super(environment, place.testFile);
    this.probe = new MockProbe(inside);
    this.copies.watch({ once: false });
    const getVmContext = environment.getVmContext.bind(environment);
    environment.getVmContext = () => (this.beginModule(), getVmContext());
    if (!JestEsm.isEnabled) return;
    watchVmModules(getVmContext()!, {
      createFromSource: (source, options, create) => ((this.hasEsm = true), create(source, options)),
      noteSynthetic: () => (this.hasEsm = true),
    });
  }

  handle({ name }: Circus.Event): void {
    this.settle();
    if (name === 'run_start') this.copies.stopWatching();
    // The first `test_start` comes after the hooks that may load more.
    if (this.haveTestsBegun || (name !== 'run_start' && name !== 'test_start')) return;
    this.haveTestsBegun = name === 'test_start';
    for (const { filename, exports } of this.cached()) {
      this.imported.add(filename);
      if (isReference(exports) && !this.atTop.has(filename)) this.atTop.set(filename, new WeakRef(exports));
    }
  }

  dispose(): void {
    this.endLoad?.();
    this.listener = this.endLoad = undefined;
  }

  resolve(name: string): Resolved[] {
    return [{ ...this.find(this.testFile, name), name, isEsm: false }];
  }

  override require(module: Resolved): unknown {
    try {
      const exports = super.require(module);
      this.required.set(module.id, exports);
      return exports;
    } catch (error) {
      throw codeOf(error) === 'ERR_REQUIRE_ESM' ? beyondReach(NO_ESM) : error;
    }
  }

  instancesOf(id?: string): unknown[] {
    if (id === undefined) {
      const files = new Set([...Object.keys(this.testRequire.cache), ...this.atTop.keys()]);
      return [...files].flatMap((file) => this.instancesOf(file));
    }
    if (this.ownMocks.has(id)) return [this.ownMocks.get(id)];
    if (id.startsWith('node:')) return [this.inside.jest.requireActual(id)];
    const instances: unknown[] = [this.atTop.get(id)?.deref(), this.testRequire.cache[id]?.exports];
    return [...new Set(instances)].filter(isReference);
  }

  confirm(required: readonly Resolved[]): void {
    if (this.hasEsm) throw beyondReach(NO_ESM);
    if (!this.hasSeenLoad) throw unsupported('PatchRegistry cannot tell when a module loads');
    const split = [...this.dropped].find((file) => file in this.testRequire.cache);
    if (split) {
      throw beyondReach(
        `it had to reset all modules, since one used a target while loading. The test file now holds another ` +
          `${this.place.show(split)} than the code under test. Require that inside the callback too`,
      );
    }
    for (const { id, name } of required) {
      const exports: unknown = this.testRequire(name);
      if (this.served.has(exports as object) || exports === this.required.get(id)) continue;
      throw beyondReach(
        `it cannot follow ${name} being mocked, unmocked or reset within a case. Do that before the case`,
      );
    }
  }

  setInCase(isInCase: boolean): void {
    this.settle();
    this.isInCase = isInCase;
  }

  wasImportedInCase(id: string): boolean {
    return this.hasLoadedInCase && (id.startsWith('node:') || (id in this.testRequire.cache && !this.atTop.has(id)));
  }

  markLoading(): boolean {
    const loading = this.settle();
    for (const file of loading) this.marked.add(file);
    return loading.length > 0;
  }

  forget(): void {
    for (const [file, exports] of this.atTop) {
      const isMeant = this.marked.has(file) || this.swapped.has(file) || file === this.testFile || file === HAND_OVER;
      const isHeld = this.testRequire.cache[file]?.exports === exports.deref();
      if (!isMeant && isHeld && !isInstalled(file)) this.dropped.add(file);
    }
    this.hasLoadedInCase = false;
    this.inside.jest.resetModules();
  }

  protected unlessMockedByTest(id: string, names: string[], doMock: (name: string) => void): void {
    this.swapped.add(id);
    const free = names.filter((name) => !this.isMockedByTest(id, name));
    if (!automockedIn(this.testFile).some((name) => this.find(this.testFile, name).id === id)) free.forEach(doMock);
  }

  protected override serveActual(id: string): unknown {
    const given = super.serveActual(id);
    if (isReference(given)) this.served.add(given);
    return given;
  }

  private isMockedByTest(id: string, name: string): boolean {
    const found = this.probe.run(id, name);
    if (found.kind === 'mock') this.ownMocks.set(id, found.exports);
    return found.kind !== 'real';
  }

  private beginModule(): void {
    this.probe.beforeModuleRuns();
    this.hasSeenLoad ||= this.cached().some(({ loaded, filename }) => !loaded && filename !== HAND_OVER);
    this.endLoad ??= this.listener?.beginLoad(() => this.settle());
    this.hasLoadedInCase ||= this.isInCase;
  }

  /** Nothing tells when a load has ended, so this looks. Gives the files that are still loading. */
  private settle(): string[] {
    if (!this.endLoad) return [];
    const loading = this.cached().flatMap(({ loaded, filename }) =>
      loaded || filename === this.testFile ? [] : filename,
    );
    if (loading.length > 0) return loading;
    this.endLoad();
    this.endLoad = undefined;
    return [];
  }

  private cached(): NodeJS.Module[] {
    return Object.values(this.testRequire.cache).filter((module) => module !== undefined);
  }
}

function beyondReach(problem: string): RemasterError {
  return new RemasterError(
    `PatchRegistry cannot attach to this Jest's module runtime, so ${problem}, or use Jest 29.7 or 30 with the ` +
      `standard \`runtime\`. This is ${versions()}.`,
  );
}

const NOT_RUN = new Error('The real module was about to run.');

/** Jest's public API tells of a mock only by handing it out. This requires a module, and stops the real one from running. */
class MockProbe {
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
function automockedIn(testFile: string): string[] {
  const calls = String(readFile(testFile)).matchAll(/\.(?:mock|doMock)\(\s*(['"`])([^'"`]+)\1\s*\)/g);
  return Array.from(calls, (call) => call[2]!);
}
