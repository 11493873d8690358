import { isPlain, isReference } from '../../sandbox/overlay';
import { GLOBALS } from './address';
import type { Exports, Front, Resolved } from './ModuleSystem';
import { missingModule, readOnly } from './refusals';
import type { Scope } from './scopes';
import { isOwnDefault, patchedExports } from './standIns';
import { SwappedExport, type Exporter } from './SwappedExport';
import type { Sandbox, Target } from './Target';

/** A module with targets in it. From their declaration on, whoever loads it gets stand-ins for them. */
export class SwappedModule implements Exporter {
  readonly exports = new Map<Target, SwappedExport>();
  readonly isGlobal: boolean;
  readonly isBuiltIn: boolean;
  /** Instances whose importers hold the exports themselves, mostly since they were loaded before the declaration. */
  private readonly unserved = new WeakSet<object>();
  /** For each instance, the object with stand-ins that its importers get. */
  private readonly patched = new WeakMap<object, object>();
  /** For whatever importers were given, the instance behind it. */
  private readonly served = new WeakMap<object, unknown>();
  private readonly fronts = new WeakMap<object, { names: readonly string[]; isOfCase: boolean; isDropped?: true }>();
  private readonly wasLoaded: boolean;
  private awaitsReload = false;
  private latest?: { exports: unknown };

  constructor(
    readonly resolved: Resolved,
    private readonly sandbox: Sandbox,
  ) {
    const { id, isEsm, failure } = resolved;
    const { esm } = sandbox.modules;
    this.isGlobal = id === GLOBALS;
    this.isBuiltIn = id.startsWith('node:');
    if (isEsm) esm?.putInFront(id, this.front());
    else if (!this.isGlobal && !failure) sandbox.modules.swap(resolved);

    const instances = this.instances();
    this.wasLoaded = instances.length > 0;
    for (const exports of instances.filter(isReference)) this.unserved.add(exports);
    // A native `import` of CommonJS goes through `require`. One of a built-in does not.
    if (!esm || !this.isBuiltIn || this.hasOwnEsmMock) return;
    for (const name of [id, id.slice('node:'.length)]) esm.mock(name, () => this.builtInNamespace());
  }

  /** Whether a case gets at it with `require`. */
  get isRequired(): boolean {
    return !this.isGlobal && !this.resolved.isEsm && !this.hasOwnEsmMock;
  }

  add(target: Target): void {
    this.exports.set(target, new SwappedExport(target, this, this.instances(), this.sandbox));
  }

  shields(exports: object, target: Target, scope: Scope): boolean {
    if (this.unserved.has(exports) || !this.patched.has(exports)) return false;
    const front = this.fronts.get(exports);
    if (!front || front.isDropped || front.names.includes(target.exportName!)) return true;
    // The front is older than the target. If an earlier case imported it, this one can import it anew.
    if (!front.isOfCase || this.sandbox.scopes.rivalsOf(scope).length > 0) return false;
    this.awaitsReload = true;
    return (front.isDropped = target.needsReload = true);
  }

  /** A callback that did not import the module anew may have used the dropped instance, and so the real export. */
  confirmReload({ address }: Target): void {
    if (this.awaitsReload) throw readOnly(address, false);
  }

  /** Patches the instance that was handed out last. */
  armLatest(scope: Scope, target: Target): void {
    if (this.latest) this.exports.get(target)!.arm(scope, this.latest.exports);
  }

  /** Loading is left until a case needs it, so that the module finds every target declared and patched. */
  load({ address }: Target): void {
    if (!this.isRequired) return;
    let given: unknown;
    try {
      given = this.sandbox.modules.require(this.resolved);
    } catch (error) {
      const { failure } = this.resolved;
      throw failure && !this.latest ? missingModule(address, this.sandbox.place, failure) : error;
    }
    // Without hooks on Jest's runtime, a mock of the test's own reaches its importers past us.
    if (isReference(given) && !this.served.has(given)) this.unserved.add(given);
    this.latest = { exports: this.served.get(given as object) ?? given };
  }

  /** An ES module cannot be looked into until something has imported it. */
  async importOnce(): Promise<void> {
    const isSeen = this.latest || this.wasLoaded || this.hasOwnEsmMock;
    if (!isSeen) await this.sandbox.modules.esm?.import(this.resolved.name);
  }

  serve(exports: unknown): unknown {
    this.latest = { exports };
    if (!isReference(exports)) return exports;
    for (const swapped of this.exports.values()) {
      try {
        if (!this.unserved.has(exports)) swapped.adopt(exports);
        swapped.driveIn(exports);
      } catch (error) {
        // In an import cycle the export may not be initialized yet. The module comes by again when it has loaded.
        if (!(error instanceof this.sandbox.realm.global.ReferenceError)) throw error;
      }
    }
    // A class or an instance would not work the same through a proxy.
    const isNamespace = isPlain(exports) || (Object.hasOwn(exports, '__esModule') && !isOwnDefault(exports));
    const isWrapped = isNamespace || (isOwnDefault(exports) && this.targetNamed('default'));
    if (isWrapped && !this.patched.has(exports)) this.patched.set(exports, patchedExports(exports, this.targetNamed));
    const given = this.patched.get(exports) ?? exports;
    this.served.set(given, exports);
    return given;
  }

  private instances(): unknown[] {
    const { modules, realm } = this.sandbox;
    const { id } = this.resolved;
    if (this.isGlobal) return [realm.global];
    return [...new Set([...modules.instancesOf(id), ...(modules.esm?.namespacesOf(id) ?? [])])];
  }

  private get hasOwnEsmMock(): boolean {
    return this.sandbox.modules.esm?.hasOwnMock(this.resolved.id) ?? false;
  }

  private readonly targetNamed = (key: string | symbol): Target | undefined => {
    for (const target of this.exports.keys()) if (target.exportName === key) return target;
    return undefined;
  };

  private builtInNamespace(): Exports {
    const exports = this.sandbox.modules.require({ ...this.resolved, name: this.resolved.id }) as Exports;
    const namespace: Exports = { ...exports, default: exports };
    for (const { exportName: name, view } of this.exports.keys()) {
      if (name !== undefined && name in exports) namespace[name] = view(exports[name]);
    }
    return namespace;
  }

  private front(): Front {
    return {
      names: () => [...this.exports.keys()].flatMap(({ exportName }) => exportName ?? []),
      serve: (namespace, names) => {
        const { scopes, realm } = this.sandbox;
        this.awaitsReload = false;
        this.fronts.set(namespace, { names, isOfCase: scopes.all.size > 0 });
        return realm.expose(() => this.serve(namespace))();
      },
    };
  }
}
