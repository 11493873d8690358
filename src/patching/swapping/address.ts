import { RemasterError } from '../../model/errors';
import { someText, validateArgument } from '../../model/validation';

export const GLOBALS = 'globalThis';

/** A target, taken apart. */
export interface Address {
  text: string;
  module: string;
  path: readonly string[];
}

export function parseAddress(where: string, text: string): Address {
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
