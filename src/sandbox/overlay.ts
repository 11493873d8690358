export type Callable = (this: unknown, ...args: unknown[]) => unknown;

/** For each stand-in that a patch has made, what it stands for. */
export const originals = new WeakMap<object, unknown>();

export function isReference(value: unknown): value is object {
  return typeof value === 'function' || (typeof value === 'object' && value !== null);
}

/** In any realm. */
export function isPlain(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Reflect.getPrototypeOf(value);
  return prototype === null || Reflect.getPrototypeOf(prototype) === null;
}

/** What a stand-in stands for. Any other value is returned as it is. */
export function originalOf(value: unknown): unknown {
  return isReference(value) && originals.has(value) ? originalOf(originals.get(value)) : value;
}

export type Undo = () => void;

/** Turns what a property really holds into what its readers get. */
export interface PropertyView {
  (real: unknown): unknown;
  /** Whether it takes this write for itself, so that the property stays as it is. */
  takes?: (value: unknown) => boolean;
}

export interface Slot {
  holder: object;
  key: string;
}

const overlays = new WeakMap<object, OverlaidProperty>();

export function canOverlay({ holder, key }: Slot): boolean {
  const own = Reflect.getOwnPropertyDescriptor(holder, key);
  // An object that was frozen under an overlay keeps its getter, which can take views again.
  return own ? own.configurable || overlays.has(own.get!) : Object.isExtensible(holder);
}

/** Lays a view over a property. Views may be taken off in any order, and the last one leaves the property as it was. */
export function overlay(slot: Slot, view: PropertyView): Undo {
  return overlayAt(slot).add(view);
}

/** The same, to be undone only at the very end, and without keeping the holder alive until then. */
export function lastingOverlay(slot: Slot, view: PropertyView): Undo {
  const laid = overlayAt(slot);
  laid.add(view);
  return weakRemover(new WeakRef(laid));
}

function weakRemover(reference: WeakRef<OverlaidProperty>): Undo {
  return () => reference.deref()?.remove();
}

function overlayAt(slot: Slot): OverlaidProperty {
  const getter = getterAt(slot);
  return (getter && overlays.get(getter)) ?? new OverlaidProperty(slot);
}

function getterAt({ holder, key }: Slot): object | undefined {
  return Reflect.getOwnPropertyDescriptor(holder, key)?.get;
}

class OverlaidProperty {
  private readonly views = new Map<PropertyView, number>();
  private readonly getter: () => unknown;
  /** Absent for an inherited property. */
  private own: PropertyDescriptor | undefined;

  constructor(private readonly slot: Slot) {
    const { holder, key } = slot;
    const own = Reflect.getOwnPropertyDescriptor(holder, key);
    // Node's lazy globals redefine themselves when first read, which would push us out.
    if (own?.get && own.set) Reflect.get(holder, key);
    this.own = Reflect.getOwnPropertyDescriptor(holder, key);

    const [read, write] = [this.read.bind(this), this.write.bind(this)];
    this.getter = function (this: unknown) {
      return read(this);
    };
    const set = function (this: object, value: unknown): void {
      write(this, value);
    };
    overlays.set(this.getter, this);
    const enumerable = own?.enumerable ?? false;
    Object.defineProperty(holder, key, { get: this.getter, set, enumerable, configurable: true });
  }

  add(view: PropertyView): Undo {
    this.views.set(view, (this.views.get(view) ?? 0) + 1);
    return () => {
      const count = this.views.get(view) ?? 0;
      if (count > 1) this.views.set(view, count - 1);
      else this.views.delete(view);
      if (this.views.size === 0) this.remove();
    };
  }

  remove(): void {
    this.views.clear();
    const { holder, key } = this.slot;
    // What someone else has defined there since, such as a spy, is theirs to restore.
    if (getterAt(this.slot) !== this.getter) return;
    if (this.own) Reflect.defineProperty(holder, key, this.own);
    else Reflect.deleteProperty(holder, key);
  }

  private read(receiver: unknown): unknown {
    const { own, slot } = this;
    let value: unknown;
    if (own) value = own.get ? own.get.call(receiver) : own.value;
    else value = Reflect.get(Reflect.getPrototypeOf(slot.holder) ?? {}, slot.key, receiver);
    for (const view of this.views.keys()) value = view(value);
    return value;
  }

  private write(receiver: object, value: unknown): void {
    if ([...this.views.keys()].some(({ takes }) => takes?.(value))) return;
    const { own, slot } = this;
    const plain = { value, writable: true, enumerable: true, configurable: true };
    const isHeir = Object.prototype.isPrototypeOf.call(slot.holder, receiver);
    // Code that saves a property and puts it back must not leave a stand-in there for good.
    if (own?.set) own.set.call(receiver, originalOf(value));
    else if (isHeir) Object.defineProperty(receiver, slot.key, plain);
    else if (!own || own.writable) this.own = { ...plain, ...own, value: originalOf(value) };
  }
}
