// The names of the files in `__golden__` that are called after their tests.
import path from 'node:path';
import { foldName, FORBIDDEN_IN_NAMES, GOLDEN_FOLDER } from '../model/paths';
import { digest } from '../text/digest';
import type { Call } from './Call';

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

/** The test's next file with this suffix. */
export function takeName({ attempt, file }: Call, suffix: string): { path: string; giveBack(): void } {
  const calls = (attempt.namedCalls ??= new Map<string, number>());
  const number = (calls.get(suffix) ?? 0) + 1;
  calls.set(suffix, number);
  const name = `${file.runner.goldenStem(attempt)}${number > 1 ? ` #${number}` : ''}${suffix}`;
  return {
    path: path.join(file.place.folder, GOLDEN_FOLDER, path.basename(file.place.testFile), name),
    giveBack: () => void (calls.get(suffix) === number && calls.set(suffix, number - 1)),
  };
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
