import { isReference, originalOf } from '../sandbox/originals';
import { canOverlay, lastingOverlay, overlay, type Slot, type Undo, type View } from '../sandbox/overlay';
import type { Address } from './address';
import { isOwnDefault } from './facade';
import { isSlot, locate, originOf, valueAt } from './locate';
import type { JestMock } from './ModuleSystem';
import type { Patch } from './Patch';
import type { PatchedModule } from './PatchedModule';
import type { Patching } from './Patching';
import { frozen, missingExport, notMockable, overlap, readOnly } from './refusals';
import type { Scope } from './Scope';
import { isJestMock, standIn } from './standIn';

/** One export or global, for as long as the test file runs. Every registry that names it shares this. */
export class Target {
  isMocked = false;
  isConstant = false;
  /** A module has used it while loading, and so keeps what it was at that time. */
  isBakedIn = false;
  private readonly patches = new WeakMap<Scope, Patch>();
  private readonly standIns = new WeakMap<object, object>();
  private readonly adopted = new WeakSet<object>();
  private readonly origins = new WeakMap<object, Slot | undefined>();
  /** The instances of each module that were there at the declaration. They are patched in place, case by case. */
  private readonly earlier: Map<PatchedModule, unknown[]>;
  private readonly rebound: Undo[] = [];

  constructor(
    readonly address: Address,
    readonly modules: readonly PatchedModule[],
    private readonly patching: Patching,
  ) {
    this.earlier = new Map(modules.map((module) => [module, module.instances()]));
    for (const module of modules) module.targets.add(this);
  }

  /** The name of the export, unless the target lies deeper. */
  get exportName(): string | undefined {
    return this.address.path.length === 1 ? this.address.path[0] : undefined;
  }

  readonly view: View = (real) => {
    if (this.isConstant) {
      this.noteUse();
      const patch = this.currentPatch();
      if (patch?.isConstant) return patch.value;
    }
    // A mock of the test's own is driven, and stays where it is.
    if (!this.isMocked || !isReference(real) || isJestMock(real)) return real;
    const original = originalOf(real) as object;
    if (real === this.standIns.get(original)) return real;
    if (!this.standIns.has(real)) this.standIns.set(real, standIn(real, this.replacement, this.noteUse));
    return this.standIns.get(real);
  };

  open(scope: Scope, patch: Patch): void {
    const rivals = this.rivalPatches(scope);
    if (rivals.some(({ isExclusive }) => isExclusive) || (patch.isConstant && rivals.length > 0)) {
      throw overlap(this.address, "a constant, or a mock of the test's own, can serve only one case at a time");
    }
    this.patches.set(scope, patch);
    scope.undos.push(() => {
      if (this.rivalPatches(scope).length > 0 || this.isPatchedAround(scope)) return;
      for (const undo of this.rebound.splice(0).reverse()) undo();
    });
    for (const [module, instances] of this.earlier) {
      for (const exports of instances) this.arm(scope, module, exports);
    }
  }

  /** Patches one instance of a module until the scope closes, or says why that cannot be done. */
  arm(scope: Scope, module: PatchedModule, exports: unknown): void {
    const patch = this.patches.get(scope)!;
    const isWhole = this.isWhole(exports);
    const slot = isWhole ? { holder: { default: exports }, key: 'default' } : this.slotIn(exports);
    const real = this.unpatched(scope, slot);
    if (!patch.isConstant && isJestMock(real)) return this.drive(scope, real);
    if (!patch.isConstant && (!isReference(real) || Array.isArray(real))) throw notMockable(this.address, real);

    const writable = isWhole ? undefined : canOverlay(slot) ? slot : this.originOf(slot);
    if (writable) scope.undos.push(overlay(writable, this.view));
    else if (!this.exportName || module.isGlobal) throw frozen(this.address);
    else if (!module.shields(exports as object, this, scope)) throw readOnly(this.address, isWhole);
    for (const copy of this.copiesOf(slot)) scope.undos.push(overlay(copy, this.view));
    if (this.exportName && !module.isGlobal) this.rebind(scope, patch, this.exportName, real);
  }

  /** Lets a module that is loading outside any case pick up stand-ins, wherever it takes them from. */
  armForLoad(): Undo[] {
    return [...this.earlier.values()].flat().flatMap((exports) => {
      const slot = locate(exports, this.address.path);
      return isSlot(slot) && canOverlay(slot) ? [overlay(slot, this.view)] : [];
    });
  }

  /** Nobody has seen the originals of a new instance, so it keeps its stand-ins and needs no work in later cases. */
  adopt(exports: unknown): void {
    const slot = locate(exports, this.address.path);
    if (!isSlot(slot) || !canOverlay(slot) || this.adopted.has(slot.holder)) return;
    this.adopted.add(slot.holder);
    this.patching.atEnd(lastingOverlay(slot, this.view));
  }

  /** An instance that arrives in the middle of a case may bring a mock of the test's own. */
  driveIn(exports: unknown): void {
    const scope = this.patching.scopeOf(this);
    if (!scope?.isOpen || this.patches.get(scope)!.isConstant) return;
    const slot = locate(exports, this.address.path);
    const real = this.isWhole(exports) ? exports : isSlot(slot) && valueAt(slot);
    if (isJestMock(real)) this.drive(scope, real);
  }

  isPatchedIn(scope: Scope): boolean {
    return this.patches.has(scope);
  }

  currentPatch(): Patch | undefined {
    const scope = this.patching.scopeOf(this);
    return scope && this.patches.get(scope);
  }

  /** Whether an `attr` gives the running case's mock this property. */
  hasMember(key: string | symbol): boolean {
    return this.currentPatch()?.memberNames.includes(key as string) ?? false;
  }

  private slotIn(exports: unknown): Slot {
    const found = locate(exports, this.address.path);
    if (isSlot(found)) return found;
    throw missingExport(this.address, found.depth, found.owner);
  }

  /** Whether an importer's `default` is the exports themselves, which no property holds. */
  private isWhole(exports: unknown): boolean {
    return this.exportName === 'default' && isOwnDefault(exports) && !('__esModule' in exports);
  }

  /** What the slot holds without this scope's patch. */
  private unpatched(scope: Scope, slot: Slot): unknown {
    const patch = this.patches.get(scope)!;
    this.patches.delete(scope);
    try {
      return valueAt(slot);
    } finally {
      this.patches.set(scope, patch);
    }
  }

  private readonly replacement = (): unknown => {
    const patch = this.currentPatch();
    // Jest and Node share `fs` with the test, and need the real one to load modules.
    const isShared = patch && this.modules[0]!.id === 'node:fs';
    return isShared && this.patching.modules.isCalledByTooling() ? undefined : patch?.value;
  };

  private readonly noteUse = (): void => this.patching.noteUse(this);

  private drive(scope: Scope, own: JestMock): void {
    if (this.rivalPatches(scope).length > 0) {
      throw overlap(this.address, "a mock of the test's own can serve only one case at a time");
    }
    scope.undos.push(...this.patches.get(scope)!.drive(own));
  }

  private rivalPatches(scope: Scope): Patch[] {
    return this.patching.scopes.rivalsOf(scope).flatMap((rival) => this.patches.get(rival) ?? []);
  }

  private isPatchedAround({ parent }: Scope): boolean {
    return parent !== undefined && ((parent.isOpen && this.patches.has(parent)) || this.isPatchedAround(parent));
  }

  private originOf(slot: Slot): Slot | undefined {
    if (!this.origins.has(slot.holder)) this.origins.set(slot.holder, originOf(slot, this.patching.modules));
    return this.origins.get(slot.holder);
  }

  private copiesOf({ holder, key }: Slot): Slot[] {
    const copies = this.patching.modules.copiesOf(holder).map((copy) => ({ holder: copy, key }));
    return copies.filter((copy) => key in copy.holder && canOverlay(copy));
  }

  /** A native `import` of a built-in or of CommonJS is a binding to the value that the export had at the time. */
  private rebind(scope: Scope, patch: Patch, name: string, real: unknown): void {
    for (const bindings of this.patching.modules.esm?.bindings() ?? []) {
      const before: unknown = bindings.namespace[name];
      if (!(name in bindings.namespace) || !Object.is(originalOf(before), real)) continue;
      const after = this.view(before);
      if (Object.is(before, after)) continue;
      bindings.setExport(name, after);
      // A stand-in serves overlapping cases too, so it stays until the last of them has ended.
      (patch.isConstant ? scope.undos : this.rebound).push(() => bindings.setExport(name, before));
    }
  }
}
