import type { TestFile } from '../../checks/TestFile';
import { isThenable } from '../../model/eventually';
import type { Test } from '../../sandbox/Attempt';
import type { Undo } from '../../sandbox/overlay';
import type { Site } from '../../sandbox/Realm';
import type { CaseMock } from '../mocks';
import { GLOBALS, type TargetAddress } from './address';
import type { LoadListener, ModuleSystem, Resolved } from './ModuleSystem';
import { KEPT_WHILE_LOADING, NOT_AWAITED, overlap } from './refusals';
import { OpenScopes, type Scope } from './scopes';
import { SwappedModule } from './SwappedModule';
import { Target, type Sandbox } from './Target';

type Mocks = Map<Target, CaseMock>;
type Home = readonly [Target, SwappedModule];

/** Puts the mocks of a case in place, and takes them out again. The registries of one test file share it. */
export class Swapper implements LoadListener {
  private readonly sandbox: Sandbox;
  private readonly swapped = new Map<string, SwappedModule>();
  private readonly targets = new Map<string, Target>();
  /** Two for a package that `require` and `import` find different files in. */
  private readonly modulesOf = new Map<Target, SwappedModule[]>();
  /** How many ES modules there were when none of them could have kept a constant. */
  private cleanLoads: number;

  constructor({ realm, place, runner }: TestFile, modules: ModuleSystem) {
    this.sandbox = { realm, place, modules, scopes: new OpenScopes(() => runner.attemptOfCaller()), endings: [] };
    this.cleanLoads = modules.esm?.loads ?? 0;
    modules.listen(this);
  }

  declare(address: TargetAddress): Target {
    const { modules } = this.sandbox;
    const isGlobal = address.module === GLOBALS;
    const found = isGlobal ? [{ id: GLOBALS, name: GLOBALS, isEsm: false }] : modules.resolve(address.module);
    const key = `${found[0]!.id}#${address.path.join('.')}`;
    if (this.targets.has(key)) return this.targets.get(key)!;

    const target = new Target(address, this.sandbox);
    const homes = found.map((resolved) => this.moduleOf(resolved));
    for (const module of homes) module.add(target);
    // A module that an earlier case loaded may have destructured the real export.
    target.needsReload = !isGlobal && found.some(({ id }) => modules.reloader.wasImportedInCase(id));
    this.modulesOf.set(target, homes);
    this.targets.set(key, target);
    return target;
  }

  /** Runs the callback with the mocks in place. Sync in, sync out. */
  run(mocks: Mocks, site: Site, callback: () => unknown): unknown {
    const { scopes, realm } = this.sandbox;
    const homes = [...mocks.keys()].flatMap((target) => this.modulesOf.get(target)!.map((x): Home => [target, x]));
    return scopes.run(site, (scope) => {
      const close = (): void => {
        if (!scope.isOpen) return;
        for (const mock of mocks.values()) mock.noteCalls();
        this.close(scope);
        this.reloadIfStale(mocks);
      };
      try {
        this.open(scope, mocks, homes);
        const result = callback();
        if (isThenable(result)) return realm.Promise.resolve(this.follow(scope, result, homes, close));
        this.confirm(homes);
        close();
        return result;
      } catch (error) {
        close();
        throw error;
      }
    });
  }

  beginLoad(beforeRead?: () => void): Undo {
    const undos: Undo[] = [];
    for (const { exports } of this.swapped.values()) {
      for (const swapped of exports.values()) undos.push(...swapped.armForLoad(beforeRead));
    }
    return () => undos.forEach((undo) => undo());
  }

  serve(id: string, exports: unknown): unknown {
    const module = this.swapped.get(id);
    try {
      return module ? module.serve(exports) : exports;
    } catch (error) {
      throw this.sandbox.realm.adopt(error, () => this.sandbox.scopes.latestSite!);
    }
  }

  /** A callback that timed out, or was not awaited, must not leave its patches to the next test. */
  endTest(test: Test): void {
    const { scopes, realm } = this.sandbox;
    for (const scope of [...scopes.all].reverse()) {
      if (scope.attempt?.test !== test) continue;
      if (test.errors.length === 0 && !test.failing) test.errors.push(realm.error(NOT_AWAITED, scope.site));
      scope.isAbandoned = true;
      this.close(scope);
    }
  }

  /** Built-in modules outlive the sandbox. */
  dispose(): void {
    this.sandbox.scopes.dispose();
    for (const undo of this.sandbox.endings.splice(0)) undo();
  }

  private moduleOf(resolved: Resolved): SwappedModule {
    if (!this.swapped.has(resolved.id)) this.swapped.set(resolved.id, new SwappedModule(resolved, this.sandbox));
    return this.swapped.get(resolved.id)!;
  }

  private open(scope: Scope, mocks: Mocks, homes: Home[]): void {
    const { scopes, modules } = this.sandbox;
    if (scopes.all.size === 1) modules.reloader.setInCase(true);
    modules.confirm([]);
    const stale = homes.find(([target]) => target.needsReload)?.[0];
    if (stale && scopes.rivalsOf(scope).some(({ wasKept }) => wasKept))
      throw overlap(stale.address, KEPT_WHILE_LOADING);

    // All are in force before any module loads, since one target's module may use another target at once.
    for (const [target, mock] of mocks) target.open(scope, mock);
    for (const [target, module] of homes) module.exports.get(target)!.armEarlier(scope);
    for (const [target, module] of homes) module.armLatest(scope, target);
    this.reloadIfStale(mocks, scope);
    for (const [target, module] of homes) module.load(target);
    for (const [target, module] of homes) module.armLatest(scope, target);
    for (const mock of mocks.values()) {
      mock.isHandedOut = true;
      // Nothing tells of a read of an ES binding.
      mock.usage.isUsed ||= mock.isConstant && (modules.esm?.loads ?? 0) > 0;
    }
  }

  private close(scope: Scope): void {
    const { scopes, modules } = this.sandbox;
    scopes.close(scope);
    if (scopes.all.size === 0) modules.reloader.setInCase(false);
  }

  private confirm(homes: Home[]): void {
    for (const [target, module] of homes) module.confirmReload(target);
    this.sandbox.modules.confirm(homes.flatMap(([, module]) => (module.isRequired ? module.resolved : [])));
  }

  private async follow(scope: Scope, result: PromiseLike<unknown>, homes: Home[], close: Undo): Promise<unknown> {
    try {
      const value = await result;
      if (scope.isOpen) this.confirm(homes);
      // An ES module that was first imported in the callback, or never, has not had its targets checked.
      for (const [target, module] of homes) {
        if (!module.resolved.isEsm || module !== this.modulesOf.get(target)![0]) continue;
        if (scope.isOpen) await module.importOnce();
        if (scope.isOpen) module.armLatest(scope, target);
      }
      return value;
    } catch (error) {
      throw this.sandbox.realm.adopt(error, () => scope.site);
    } finally {
      close();
    }
  }

  /** Makes the next `require` or `import` load afresh, if a module has kept a value that is about to change. */
  private reloadIfStale(mocks: Mocks, opening?: Scope): void {
    const { scopes, modules } = this.sandbox;
    const loads = modules.esm?.loads ?? 0;
    // Any ES module that was loaded may have kept a constant.
    const lateEsm = loads !== this.cleanLoads && [...mocks.values()].some(({ isConstant }) => isConstant);
    if (!lateEsm && ![...mocks.keys()].some(({ needsReload }) => needsReload)) return;
    if (![...scopes.all].every((scope) => opening?.isWithin(scope))) return;
    const constants = [...this.targets.values()].flatMap(({ isConstant, address }) =>
      isConstant ? address.path[0]! : [],
    );
    modules.reloader.forget({ constants: lateEsm ? constants : [] });
    if (lateEsm) this.cleanLoads = loads;
    for (const target of this.targets.values()) target.needsReload = false;
  }
}
