import { RemasterError } from '../../model/errors';
import { someText, validateArgument } from '../../model/validation';
import { isReference, originalOf, type Slot } from '../../sandbox/overlay';

export const GLOBALS = 'globalThis';

/** A target, taken apart. */
export interface TargetAddress {
  text: string;
  module: string;
  path: readonly string[];
}

export function parseAddress(where: string, text: string): TargetAddress {
  validateArgument(where, 'the target', text, someText);
  const split = text.lastIndexOf('#');
  const path = text.slice(split + 1).split('.');
  if (split < 1 || path.includes('') || path.includes('__proto__')) {
    throw new RemasterError(
      `${where}: the target "${text}" is not of the form module#export. Write it like './api#getUser', ` +
        "'./db#Client.prototype.query' or 'globalThis#fetch'.",
    );
  }
  return { text, module: text.slice(0, split), path };
}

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
