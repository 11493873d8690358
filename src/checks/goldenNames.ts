// The names of the files in `__golden__` that are called after their tests.
import path from 'node:path';
import { readFolder } from '../disk/read';
import { foldName, FORBIDDEN_IN_NAMES } from '../model/paths';
import type { Attempt } from '../sandbox/Attempt';
import { digest } from '../text/digest';
import type { TestFile } from './TestFile';

const MAX_STEM_BYTES = 80;
const MAX_HINT_BYTES = 40;
const FORBIDDEN = new RegExp(`${FORBIDDEN_IN_NAMES.source}|[\\p{C}\\u2028\\u2029]`, 'gu');
const DEVICE = /^(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]) *(\.|$)/i;
// The endings that are added below. A test's own name must not pass for one of them.
const OUR_ENDING = /( #\d+|~[\da-f]{8})$/i;

const listings = new WeakMap<TestFile, Set<string>>();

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
    const legal = legalName(name, MAX_STEM_BYTES);
    const isUsable = legal === name && !OUR_ENDING.test(name) && !taken.has(foldName(name));
    const stem = isUsable ? name : withDigest(legal, `${repeat} ${name}`);
    taken.add(foldName(stem));
    return stem;
  });
}

export interface GoldenName {
  path: string;
  /** Lets the next call have the same name. */
  giveBack(): void;
}

/** The test's next file with this suffix. Calls are numbered within their `series`. */
export function takeName(file: TestFile, attempt: Attempt, suffix: string, series = suffix): GoldenName {
  const calls = (attempt.namedCalls ??= new Map<string, number>());
  const number = (calls.get(series) ?? 0) + 1;
  calls.set(series, number);
  const name = `${file.runner.goldenStem(attempt)}${number > 1 ? ` #${number}` : ''}${suffix}`;
  return {
    path: pathOf(file, name),
    giveBack: () => void (calls.get(series) === number && calls.set(series, number - 1)),
  };
}

/**
 * `t.snap.txt`, or `t.snap-hint.txt`. The mark keeps a snapshot from taking the file of a `toMatchGolden` in the same
 * test, or that of another test whose name goes on like the hint.
 */
export function takeSnapshotName(file: TestFile, attempt: Attempt, hint: string): GoldenName {
  if (hint === '') return takeName(file, attempt, '.snap.txt');
  const legal = legalName(hint, MAX_HINT_BYTES);
  const suffix = `.snap-${legal === hint && !OUR_ENDING.test(hint) ? hint : withDigest(legal, hint)}.txt`;
  // Hints that differ only in letter case get different numbers.
  return takeName(file, attempt, suffix, foldName(suffix));
}

/** A test whose name has changed only in letter case keeps its file, as it would on macOS and Windows. */
function pathOf(file: TestFile, name: string): string {
  const folder = file.place.goldenFolder;
  const wanted = `${folder}${path.sep}${name}`;
  if (!listings.has(file)) listings.set(file, new Set(readFolder(folder).map((entry) => entry.name)));
  const twin = listings.get(file)!.has(name) ? undefined : file.disk.twinOf(wanted);
  return twin !== undefined && path.dirname(twin) === folder ? twin : wanted;
}

function withDigest(legal: string, original: string): string {
  return `${legal}~${digest(original).slice(0, 8)}`;
}

function legalName(name: string, maxBytes: number): string {
  const legal = cutTo(maxBytes, name.normalize('NFC').replace(FORBIDDEN, '_')).replace(/^[. ]+|[. ]+$/g, '');
  return legal === '' || DEVICE.test(legal) ? `_${legal}` : legal;
}

function cutTo(maxBytes: number, text: string): string {
  if (Buffer.byteLength(text) <= maxBytes) return text;
  // This stops before a character that does not fit whole.
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(maxBytes)).read);
}
