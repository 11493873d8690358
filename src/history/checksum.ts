import type { Change } from '../model/change';
import { digest } from '../text/digest';

/** An entry of a report, as its JSON has it. */
export interface StoredEntry {
  path?: unknown;
  status?: unknown;
  reason?: unknown;
  compareOnly?: unknown;
  digest?: unknown;
  lostInputs?: unknown;
  change?: {
    exact?: unknown;
    override?: unknown;
    tree?: unknown;
    basis?: { path?: unknown };
    sameAs?: { path?: unknown };
  };
}

/**
 * Covers all that decides what a command writes, and where. A failed entry's `before` is left out: it is held against
 * the file anyway, and a checkout may have other line ends.
 */
export function checksumOf(root: unknown, entry: StoredEntry, change: Change | undefined): string {
  const { path, status, reason, compareOnly, lostInputs } = entry;
  const { exact, override, tree, basis, sameAs } = entry.change ?? {};
  const sides = status === 'failed' ? [change?.after] : [change?.before, change?.after];
  const fields = [root, path, status, reason, compareOnly, entry.digest, lostInputs, exact, override, tree];
  const parts = [...fields, basis?.path, sameAs?.path, ...sides.map((bytes) => bytes && digest(bytes))];
  return digest(JSON.stringify(parts)).slice(0, 12);
}
