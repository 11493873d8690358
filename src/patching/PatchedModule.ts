import { isReference } from '../sandbox/originals';
import { GLOBALS } from './address';
import { facade, isOwnDefault } from './facade';
import type { Exports, Front, Resolved } from './ModuleSystem';
import type { Patching } from './Patching';
import { missingModule, readOnly } from './refusals';
import type { Scope } from './Scope';
import { isPlain } from './standIn';
import type { Target } from './Target';

/** A module with targets in it. From their declaration on, whoever loads it gets stand-ins for them. */
export class PatchedModule {
  readonly targets = new Set<Target>();
  readonly id: string;
  /** Loaded before the first declaration, so their importers hold the exports themselves. */
  private readonly early: Set<unknown>;
  private readonly facades = new WeakMap<object, object>();
  private awaitsReload = false;
  private latest?: { exports: unknown };
  private readonly fronts = new WeakMap<object, { names: readonly string[]; isOfCase: boolean; isDropped?: true }>();

  constructor(
    private readonly resolved: Resolved,
    private readonly patching: Patching,
  ) {
    this.id = resolved.id;
    this.early = new Set(this.instances());
    const { esm } = patching.modules;
    if (resolved.isEsm) esm?.putInFront(this.id, this.front());
    // A native `import` of CommonJS goes through `require`. One of a built-in does not.
    if (!esm || !this.id.startsWith('node:') || this.hasOwnEsmMock) return;
    for (const name of [this.id, this.id.slice('node:'.length)]) esm.mock(name, () => this.builtInFacade());
  }

  get isGlobal(): boolean {
    return this.id === GLOBALS;
  }

  get isEsm(): boolean {
    return this.resolved.isEsm;
  }

  instances(): unknown[] {
    const { modules, realm } = this.patching;
    if (this.isGlobal) return [realm.global];
    return [...new Set([...modules.instancesOf(this.id), ...(modules.esm?.namespacesOf(this.id) ?? [])])];
  }

  /** Whether all who can use a read-only export of this instance in the scope will get the stand-in. */
  shields(exports: object, target: Target, scope: Scope): boolean {
    if (this.early.has(exports) || !this.facades.has(exports)) return false;
    const front = this.fronts.get(exports);
    if (!front || front.isDropped || front.names.includes(target.exportName!)) return true;
    // The front is older than the target. If an earlier case imported it, this one can import it anew.
    if (!front.isOfCase || this.patching.scopes.rivalsOf(scope).length > 0) return false;
    this.awaitsReload = true;
    return (front.isDropped = target.isBakedIn = true);
  }

  /** A callback that did not import the module anew may have used the dropped instance, and so the real export. */
  confirmReload({ address }: Target): void {
    if (this.awaitsReload) throw readOnly(address, false);
  }

  /** Patches the instance that was handed out last. */
  armLatest(scope: Scope, target: Target): void {
    if (this.latest) target.arm(scope, this, this.latest.exports);
  }

  /** Loading is left until a case needs it, so that the module finds every target declared and patched. */
  load(target: Target): void {
    const { name, isEsm, failure } = this.resolved;
    if (this.isGlobal || isEsm || this.hasOwnEsmMock) return;
    try {
      this.patching.modules.require(name);
    } catch (error) {
      throw failure && !this.latest ? missingModule(target.address, this.patching.place, failure) : error;
    }
  }

  /** An ES module cannot be looked into until something has imported it. */
  async importOnce(): Promise<void> {
    const isSeen = this.latest || this.early.size > 0 || this.hasOwnEsmMock;
    if (!isSeen) await this.patching.modules.esm?.import(this.resolved.name);
  }

  serve(exports: unknown): unknown {
    this.latest = { exports };
    if (!isReference(exports)) return exports;
    for (const target of this.targets) {
      try {
        if (!this.early.has(exports)) target.adopt(exports);
        target.driveIn(exports);
      } catch (error) {
        // In an import cycle the export may not be initialized yet. The module comes by again when it has loaded.
        if (!(error instanceof this.patching.realm.global.ReferenceError)) throw error;
      }
    }

    // A class or an instance would not work the same through a proxy.
    if (!isPlain(exports) && !(isOwnDefault(exports) && this.targetNamed('default'))) return exports;
    if (!this.facades.has(exports))
      this.facades.set(
        exports,
        facade(exports, (key) => this.targetNamed(key)),
      );
    return this.facades.get(exports);
  }

  private get hasOwnEsmMock(): boolean {
    return this.patching.modules.esm?.hasOwnMock(this.id) ?? false;
  }

  private targetNamed(key: string | symbol): Target | undefined {
    for (const target of this.targets) if (target.exportName === key) return target;
    return undefined;
  }

  private builtInFacade(): Exports {
    const exports = this.patching.modules.require(this.id) as Exports;
    return this.patching.around(() => ({ ...exports, default: exports }));
  }

  private front(): Front {
    return {
      names: () => [...this.targets].flatMap(({ exportName }) => exportName ?? []),
      serve: (namespace, names) => {
        this.awaitsReload = false;
        this.fronts.set(namespace, { names, isOfCase: this.patching.scopes.open.size > 0 });
        return this.patching.serve(this.id, namespace);
      },
    };
  }
}
