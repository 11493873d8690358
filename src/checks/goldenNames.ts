import { foldName, FORBIDDEN_IN_NAMES } from '../model/paths';
import { digest } from '../text/digest';

const MAX_BYTES = 80;
const FORBIDDEN = new RegExp(`${FORBIDDEN_IN_NAMES.source}|[\\p{C}\\u2028\\u2029]`, 'gu');
const DEVICE = /^(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]) *(\.|$)/i;
// The endings that are added below. A test's own name must not pass for one of them.
const OUR_ENDING = /( #\d+|~[\da-f]{8})$/i;

/**
 * The start of each test's file names in `__golden__`, for full test names in the order of their declaration.
 * A name that cannot be used as it stands gets a digest, so different tests get different files on every system.
 */
export function goldenStems(names: string[]): string[] {
  const taken = new Set<string>();
  const repeats = new Map<string, number>();
  return names.map((name) => {
    const repeat = repeats.get(name) ?? 0;
    repeats.set(name, repeat + 1);
    const legal = legalName(name);
    const isUsable = legal === name && !OUR_ENDING.test(name) && !taken.has(foldName(name));
    const stem = isUsable ? name : `${legal}~${digest(`${repeat} ${name}`).slice(0, 8)}`;
    taken.add(foldName(stem));
    return stem;
  });
}

/** `call` counts from 1, for each suffix. */
export function goldenName(stem: string, call: number, suffix: string): string {
  return `${stem}${call > 1 ? ` #${call}` : ''}${suffix}`;
}

function legalName(name: string): string {
  let legal = '';
  for (const character of name.normalize('NFC').replace(FORBIDDEN, '_')) {
    if (Buffer.byteLength(legal + character) > MAX_BYTES) break;
    legal += character;
  }
  legal = legal.replace(/^[. ]+|[. ]+$/g, '');
  return legal === '' || DEVICE.test(legal) ? `_${legal}` : legal;
}
