import { isReference, originalOf } from '../../sandbox/originals';
import { canOverlay, overlay, type Slot } from '../../sandbox/overlay';
import type { ModuleSystem } from './ModuleSystem';

/** `depth` steps led to `owner`, which lacks the next. */
export interface Miss {
  depth: number;
  owner: unknown;
}

/** Finds the property that a path names in a module's exports. In `env`, it need not exist yet. */
export function locate(exports: unknown, path: readonly string[], env?: object): Slot | Miss {
  let owner = exports;
  for (const [depth, key] of path.entries()) {
    // To an `import`, CommonJS exports are their own default.
    if (depth === 0 && key === 'default' && path.length > 1 && isReference(owner) && !(key in owner)) continue;
    const isLast = depth === path.length - 1;
    if (!isReference(owner) || !(key in owner || (isLast && owner === env))) return { depth, owner };
    if (isLast) return { holder: owner, key };
    owner = originalOf(Reflect.get(owner, key));
  }
  throw new Error('A target has at least one step.');
}

export function isSlot(found: Slot | Miss): found is Slot {
  return 'holder' in found;
}

function valueAt({ holder, key }: Slot): unknown {
  return originalOf(Reflect.get(holder, key));
}

/** A barrel's export is a fixed getter. This finds the property in another module that it reads. */
export function originOf(slot: Slot, modules: ModuleSystem): Slot | undefined {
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
