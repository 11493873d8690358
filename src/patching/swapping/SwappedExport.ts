import { canOverlay, isReference, lastingOverlay, originalOf, overlay } from '../../sandbox/overlay';
import type { PropertyView, Slot, Undo } from '../../sandbox/overlay';
import { isJestMock } from '../mocks';
import { isSlot, locate, type Miss } from './address';
import type { ModuleSystem } from './ModuleSystem';
import { frozen, missingExport, notMockable, readOnly } from './refusals';
import type { Scope } from './scopes';
import { isOwnDefault } from './standIns';
import type { Sandbox, Target } from './Target';

/** The module that an export belongs to. */
export interface Exporter {
  readonly isGlobal: boolean;
  readonly isBuiltIn: boolean;
  /** Whether all who can use a read-only export of this instance in the scope will get the stand-in. */
  shields(exports: object, target: Target, scope: Scope): boolean;
}

/** Puts one target's stand-in into the instances of one module, for the importers that hold those themselves. */
export class SwappedExport {
  private readonly adopted = new WeakSet<object>();
  private readonly origins = new WeakMap<object, Slot | undefined>();
  private lastArmed?: { scope: Scope; exports: unknown };

  constructor(
    readonly target: Target,
    private readonly exporter: Exporter,
    /** The instances that were there at the declaration. They are patched in place, case by case. */
    private readonly earlier: readonly unknown[],
    private readonly sandbox: Sandbox,
  ) {}

  armEarlier(scope: Scope): void {
    for (const exports of this.earlier) this.arm(scope, exports);
  }

  /** Patches one instance until the scope closes, or says why that cannot be done. */
  arm(scope: Scope, exports: unknown): void {
    const { target, exporter, lastArmed } = this;
    // Only a native `import` can have made another binding of the same instance since.
    if (lastArmed?.scope === scope && lastArmed.exports === exports && !this.sandbox.modules.esm?.loads) return;
    this.lastArmed = { scope, exports };
    const { address, exportName } = target;
    const { isConstant } = target.mockIn(scope);
    const isWhole = this.isWhole(exports);
    const slot = isWhole ? { holder: { default: exports }, key: 'default' } : this.locate(exports, isConstant);
    if (!isSlot(slot)) throw missingExport(address, slot.depth, slot.owner);
    const real = target.valueWithout(scope, slot);
    if (!isConstant && isJestMock(real)) return target.drive(scope, real);
    if (!isConstant && (!isReference(real) || Array.isArray(real))) throw notMockable(address, real);

    if (slot.holder === this.env && isConstant) scope.undos.push(lend(slot));
    const writable = isWhole ? undefined : canOverlay(slot) ? slot : this.originOf(slot);
    if (writable) scope.undos.push(overlay(writable, this.viewOf(writable)));
    else if (!exportName || exporter.isGlobal) throw frozen(address);
    else if (!exporter.shields(exports as object, target, scope)) throw readOnly(address, isWhole);
    for (const copy of this.copiesOf(slot)) scope.undos.push(overlay(copy, target.view));
    if (exportName && !exporter.isGlobal) this.rebind(scope, exportName, real);
  }

  /** Lets a module that is loading outside any case pick up stand-ins, wherever it takes them from. */
  armForLoad(beforeRead?: () => void): Undo[] {
    if (this.target.isPatched) return [];
    return this.earlier.flatMap((exports) => {
      const slot = this.locate(exports, this.target.isConstant);
      if (!isSlot(slot) || !canOverlay(slot)) return [];
      const views: PropertyView[] = beforeRead ? [(real) => (beforeRead(), real)] : [];
      return [...views, this.viewOf(slot)].map((view) => overlay(slot, view));
    });
  }

  /** Nobody has seen the originals of a new instance, so it keeps its stand-ins and needs no work in later cases. */
  adopt(exports: unknown): void {
    const slot = this.locate(exports);
    if (!isSlot(slot) || !canOverlay(slot) || this.adopted.has(slot.holder)) return;
    this.adopted.add(slot.holder);
    this.sandbox.endings.push(lastingOverlay(slot, this.viewOf(slot)));
  }

  /** An instance that arrives in the middle of a case may bring a mock of the test's own. */
  driveIn(exports: unknown): void {
    const { target } = this;
    const scope = target.runningScope();
    if (!scope?.isOpen || target.mockIn(scope).isConstant) return;
    const slot = this.locate(exports);
    const real = this.isWhole(exports) ? exports : isSlot(slot) && originalOf(target.read(slot));
    if (isJestMock(real)) target.drive(scope, real);
  }

  private get env(): object | undefined {
    return (this.sandbox.realm.global.process as NodeJS.Process | undefined)?.env;
  }

  private locate(exports: unknown, mayBeUnset = false): Slot | Miss {
    return locate(exports, this.target.address.path, mayBeUnset ? this.env : undefined);
  }

  /** Jest shares Node's objects with the test, and a part of it runs on the sandbox's globals. */
  private viewOf({ holder }: Slot): PropertyView {
    const isShared = this.exporter.isGlobal || this.exporter.isBuiltIn || holder instanceof Object;
    if (holder === this.env) return this.target.variableView;
    return isShared ? this.target.sharedView : this.target.view;
  }

  /** Whether an importer's `default` is the exports themselves, which no property holds. */
  private isWhole(exports: unknown): boolean {
    return this.target.exportName === 'default' && isOwnDefault(exports) && !('__esModule' in exports);
  }

  private originOf(slot: Slot): Slot | undefined {
    if (!this.origins.has(slot.holder)) this.origins.set(slot.holder, originOf(slot, this.sandbox.modules));
    return this.origins.get(slot.holder);
  }

  private copiesOf({ holder, key }: Slot): Slot[] {
    const copies = this.sandbox.modules.copiesOf(holder).map((copy) => ({ holder: copy, key }));
    return copies.filter((copy) => key in copy.holder && canOverlay(copy));
  }

  /** A native `import` of a built-in or of CommonJS is a binding to the value that the export had at the time. */
  private rebind(scope: Scope, name: string, real: unknown): void {
    const { target } = this;
    for (const bindings of this.sandbox.modules.esm?.bindings() ?? []) {
      const before: unknown = bindings.namespace[name];
      if (!(name in bindings.namespace) || !Object.is(originalOf(before), real)) continue;
      const after = target.view(before);
      if (Object.is(before, after)) continue;
      bindings.setExport(name, after);
      const undo = (): void => bindings.setExport(name, before);
      if (target.mockIn(scope).isConstant) scope.undos.push(undo);
      else target.afterLastScope(undo);
    }
  }
}

/** Lists an environment variable with the others, and puts it back even if the program deletes it. */
function lend({ holder, key }: Slot): Undo {
  const before = Reflect.getOwnPropertyDescriptor(holder, key);
  if (!before) Reflect.set(holder, key, '');
  return () => (before ? Reflect.defineProperty(holder, key, before) : Reflect.deleteProperty(holder, key));
}

function valueAt({ holder, key }: Slot): unknown {
  return originalOf(Reflect.get(holder, key));
}

/** A barrel's export is a fixed getter. This finds the property in another module that it reads. */
function originOf(slot: Slot, modules: ModuleSystem): Slot | undefined {
  const value = valueAt(slot);
  for (const holder of modules.instancesOf()) {
    if (!isReference(holder)) continue;
    for (const key of Object.keys(holder)) {
      // Reading any getter could run code that nobody asked for.
      const mayBeIt = key === slot.key || Object.is(Reflect.getOwnPropertyDescriptor(holder, key)?.value, value);
      if (!mayBeIt || !canOverlay({ holder, key })) continue;
      const probe = Symbol('probe');
      const undo = overlay({ holder, key }, () => probe);
      try {
        if (valueAt(slot) === probe) return { holder, key };
      } finally {
        undo();
      }
    }
  }
  return undefined;
}
