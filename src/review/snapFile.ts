import { changeBetween, type Change } from '../model/change';
import { isSnapFile } from '../model/paths';
import { appliedEntry } from '../model/run';
import { decode } from '../text/encoding';
import type { ReviewEntry } from './moves';

const HEADER = /^\/\/.*/;
/** All that ends the plain text of a template literal. */
const SPECIAL = /[\\`]|\$\{/g;

/**
 * The snapshots of a `.snap` file by their keys, as Jest would load them. The file is never executed: anything but
 * what Jest's own writer makes gives `undefined`.
 */
export function parseSnap(source: string): Map<string, string> | undefined {
  const text = source.replace(/\r\n?/g, '\n').replace(HEADER, '');
  let at = 0;
  const skip = (pattern: RegExp): boolean => {
    pattern.lastIndex = at;
    const isThere = pattern.test(text);
    if (isThere) at = pattern.lastIndex;
    return isThere;
  };
  const literal = (): string | undefined => {
    for (let value = ''; ;) {
      SPECIAL.lastIndex = at;
      const found = SPECIAL.exec(text);
      if (!found || found[0] === '${') return undefined;
      value += text.slice(at, found.index);
      at = found.index + 1;
      if (found[0] === '`') return value;
      if (!skip(/[\\`]|\$\{/y)) return undefined;
      value += text.slice(found.index + 1, at);
    }
  };

  const snapshots = new Map<string, string>();
  while (!skip(/\s*$/y)) {
    const key = skip(/\s*exports\[`/y) ? literal() : undefined;
    const value = key !== undefined && skip(/\] = `/y) ? literal() : undefined;
    if (value === undefined || !skip(/;/y) || snapshots.has(key!)) return undefined;
    snapshots.set(key!, value);
  }
  return snapshots;
}

/** An entry for each snapshot that a change to a `.snap` file touches. Any other change gives none. */
export function snapshotEntries({ path, before, after }: Change): ReviewEntry[] {
  if (!isSnapFile(path)) return [];
  const sources = [before, after].map((bytes) => (bytes ? decode(bytes) : ''));
  const [old, now] = sources.map((source) => (source === undefined ? source : parseSnap(source)));
  if (!old || !now) return [];
  const entryOf = (part: string, texts: (string | undefined)[]): ReviewEntry[] => {
    if (texts[0] === texts[1]) return [];
    const [before = null, after = null] = texts.map((text) => (text === undefined ? null : Buffer.from(`${text}\n`)));
    return [{ ...appliedEntry(changeBetween(path, before, after)), part }];
  };
  const headers = sources.map((source) => HEADER.exec(source!)?.[0]);
  return [
    ...(before && after ? entryOf('(its first line)', headers) : []),
    ...[...new Set([...old.keys(), ...now.keys()])].flatMap((key) => {
      const texts = [old.get(key), now.get(key)];
      // Jest puts a snapshot of several lines on lines of its own.
      const bare = texts.map((text) => (text && /^\n[^]*\n$/.test(text) ? text.slice(1, -1) : text));
      return entryOf(key, bare[0] === bare[1] ? texts : bare);
    }),
  ];
}
