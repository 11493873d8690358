import type { TestFile } from '../checks/TestFile';
import type { Test } from '../sandbox/Attempt';
import type { Undo } from '../sandbox/overlay';
import type { Place } from '../sandbox/Place';
import { isThenable, type Realm, type Site } from '../sandbox/Realm';
import { GLOBALS, type Address } from './address';
import type { LoadListener, ModuleSystem, Resolved } from './ModuleSystem';
import type { Patch } from './Patch';
import { PatchedModule } from './PatchedModule';
import { NOT_AWAITED, overlap } from './refusals';
import { Registry } from './Registry';
import type { Scope } from './Scope';
import { Scopes } from './Scopes';
import { Target } from './Target';

const BAKED = 'a module used it while loading, and keeps what it got for all of them';

/** All that the registries of one test file share. */
export class Patching implements LoadListener {
  readonly realm: Realm;
  readonly place: Place;
  readonly scopes: Scopes;
  private readonly patched = new Map<string, PatchedModule>();
  private readonly targets = new Map<string, Target>();
  private readonly importedInCases = new Set<string>();
  private readonly endings: Undo[] = [];
  private loadDepth = 0;
  /** How many ES modules there were when none of them could have kept a constant. */
  private cleanLoads: number;
  private site?: Site;

  constructor(
    readonly file: TestFile,
    readonly modules: ModuleSystem,
  ) {
    ({ realm: this.realm, place: this.place } = file);
    this.scopes = new Scopes(() => file.runner.attemptOfCaller());
    this.cleanLoads = modules.esm?.loads ?? 0;
    modules.listen(this);
  }

  createRegistry(): Registry {
    return new Registry(this);
  }

  declare(address: Address): Target {
    const isGlobal = address.module === GLOBALS;
    const found = isGlobal ? [{ id: GLOBALS, name: GLOBALS, isEsm: false }] : this.modules.resolve(address.module);
    const key = `${found[0]!.id}#${address.path.join('.')}`;
    if (!this.targets.has(key)) {
      const modules = found.map((resolved) => this.moduleOf(resolved));
      const target = new Target(address, modules, this);
      // A module that an earlier case loaded may have destructured the real export.
      target.isBakedIn = modules.some(({ id }) => this.importedInCases.has(id));
      this.targets.set(key, target);
    }
    return this.targets.get(key)!;
  }

  /** Runs the callback with the patches in force. Sync in, sync out. */
  run(patches: Map<Target, Patch>, site: Site, callback: () => unknown): unknown {
    this.site = site;
    return this.scopes.run(site, (scope) => {
      const close = (): void => {
        if (!scope.isOpen) return;
        this.scopes.close(scope);
        this.forgetBakedModules(patches);
      };
      try {
        this.open(scope, patches);
        const result = callback();
        if (isThenable(result)) return this.realm.Promise.resolve(this.follow(scope, result, patches, close));
        for (const target of patches.keys()) for (const module of target.modules) module.confirmReload(target);
        close();
        return result;
      } catch (error) {
        close();
        throw error;
      }
    });
  }

  around<T>(load: () => T): T {
    const undos = this.loadDepth === 0 ? [...this.targets.values()].flatMap((target) => target.armForLoad()) : [];
    this.loadDepth++;
    try {
      return load();
    } finally {
      this.loadDepth--;
      for (const undo of undos) undo();
    }
  }

  serve(id: string, exports: unknown): unknown {
    if (this.loadDepth > 0 && this.scopes.open.size > 0) this.importedInCases.add(id);
    const module = this.patched.get(id);
    return module ? this.guard(() => module.serve(exports)) : exports;
  }

  /** The scope whose patch of this target the calling code should see. */
  scopeOf(target: Target): Scope | undefined {
    const scope = this.scopes.find((scope) => target.isPatchedIn(scope));
    if (scope !== 'unclear') return scope;
    const reason = 'it was used from code that belongs to none of the running ones, such as a shared server';
    throw this.realm.adopt(overlap(target.address, reason), () => this.lastSite());
  }

  /** A module that uses a target as it loads, as in `const client = new Client()`, is good for that case only. */
  noteUse(target: Target): void {
    if (this.loadDepth === 0 && !this.modules.esm?.isEvaluating()) return;
    target.isBakedIn = true;
    const scope = this.scopeOf(target);
    if (!scope) return;
    scope.isBakedIn = true;
    if (this.scopes.rivalsOf(scope).length === 0) return;
    throw this.realm.adopt(overlap(target.address, BAKED), () => scope.site);
  }

  lastSite(): Site {
    return this.site ?? new this.realm.Error();
  }

  atEnd(undo: Undo): void {
    this.endings.push(undo);
  }

  /** A callback that timed out, or was not awaited, must not leave its patches to the next test. */
  endTest(test: Test): void {
    for (const scope of [...this.scopes.open].reverse()) {
      if (scope.attempt?.test !== test) continue;
      if (test.errors.length === 0 && !test.failing) test.errors.push(this.realm.error(NOT_AWAITED, scope.site));
      scope.isAbandoned = true;
      this.scopes.close(scope);
    }
  }

  /** Built-in modules outlive the sandbox. */
  dispose(): void {
    this.scopes.dispose();
    for (const undo of this.endings.splice(0)) undo();
  }

  private moduleOf(resolved: Resolved): PatchedModule {
    if (!this.patched.has(resolved.id)) this.patched.set(resolved.id, new PatchedModule(resolved, this));
    return this.patched.get(resolved.id)!;
  }

  private open(scope: Scope, patches: Map<Target, Patch>): void {
    const targets = [...patches.keys()];
    const baked = targets.find(({ isBakedIn }) => isBakedIn);
    if (baked && this.scopes.rivalsOf(scope).some(({ isBakedIn }) => isBakedIn)) throw overlap(baked.address, BAKED);
    const each = (action: (module: PatchedModule, target: Target) => void): void => {
      for (const target of targets) for (const module of target.modules) action(module, target);
    };

    // All are in force before any module loads, since one target's module may use another target at once.
    for (const [target, patch] of patches) target.open(scope, patch);
    each((module, target) => module.armLatest(scope, target));
    this.forgetBakedModules(patches, scope);
    each((module, target) => module.load(target));
    each((module, target) => module.armLatest(scope, target));
    for (const patch of patches.values()) patch.isHandedOut = true;
  }

  private async follow(scope: Scope, result: PromiseLike<unknown>, patches: Map<Target, Patch>, close: Undo) {
    try {
      const value = await result;
      // An ES module that was first imported in the callback, or never, has not had its targets checked.
      for (const target of patches.keys()) {
        const [module] = target.modules;
        for (const each of target.modules) each.confirmReload(target);
        if (scope.isOpen && module!.isEsm) await module!.importOnce();
        if (scope.isOpen && module!.isEsm) module!.armLatest(scope, target);
      }
      return value;
    } catch (error) {
      throw this.realm.adopt(error, () => scope.site);
    } finally {
      close();
    }
  }

  /** Makes the next `require` or `import` load afresh, if a module has kept a value that is about to change. */
  private forgetBakedModules(patches: Map<Target, Patch>, opening?: Scope): void {
    const loads = this.modules.esm?.loads ?? 0;
    // No getter tells of a read of an ES binding, so any ES module that was loaded may have kept a constant.
    const isStale = ([target, patch]: [Target, Patch]): boolean =>
      target.isBakedIn || (patch.isConstant && loads !== this.cleanLoads);
    const isAlone = [...this.scopes.open].every((scope) => opening?.isWithin(scope));
    if (!isAlone || ![...patches].some(isStale)) return;
    this.modules.reset();
    this.cleanLoads = loads;
    this.importedInCases.clear();
    for (const target of this.targets.values()) target.isBakedIn = false;
  }

  private guard<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw this.realm.adopt(error, () => this.lastSite());
    }
  }
}
