import type { Change, FileState } from '../model/change';
import { NO_BYTES, sameText } from '../text/encoding';
import type { Comparison, Output } from '../text/output';
import type { Chain } from './chain';
import type { Files } from './files';
import { allFallThrough } from './sharing';

export interface Plan {
  /** The first file of the chain that exists, and how the output compares with it. */
  compared?: FileState;
  comparison?: Comparison;
  differs: boolean;
  /** What would make the files agree with the output. None means that the check passes. */
  changes: Change[];
  /** The file that holds the text after the changes. */
  home?: FileState;
}

/** Holds an output against a chain. It knows no mode, so strict and remaster cannot disagree. */
export function planCheck(chain: Chain, output: Output, files: Files, shared: boolean): Plan {
  const compared = firstExisting(chain, undefined, files);
  if (!compared) return planFirstFile(chain, output);

  const comparison = output.compare(compared.bytes);
  if (comparison.match) {
    const { changes, home } = deduplicate(chain, compared, output, files);
    return { compared, comparison, differs: false, changes, home };
  }

  const path = shared && !isFallback(chain, compared.path) ? compared.path : chain.links[0].path;
  const before = path === compared.path ? compared.bytes : null;
  const written = { path, bytes: output.toBytes() };
  const change: Change = { path, before, after: written.bytes, reason: 'mismatch', exact: output.exact };
  const plan = { compared, comparison, differs: true };
  if (before === null) return { ...plan, changes: [{ ...change, basis: compared }], home: written };

  const { changes, home } = deduplicate(chain, written, output, files);
  if (changes.length > 0) {
    return { ...plan, changes: [{ ...change, after: null, sameAs: home }, ...changes.slice(1)], home };
  }
  const uncoversNothing = output.isEmpty && allFallThrough(chain, path, NO_BYTES, output.exact, files);
  if (uncoversNothing) return { ...plan, changes: [{ ...change, after: null }] };
  return { ...plan, changes: [change], home: written };
}

/** For a file that must be there even if empty, or, with no output, must not be there at all. */
export function planMirror(path: string, output: Output | undefined, before: Buffer | null): Plan {
  const compared = before ? { path, bytes: before } : undefined;
  const comparison = before ? output?.compare(before) : undefined;
  if (output ? comparison?.match : !before)
    return { compared, comparison, differs: false, changes: [], home: compared };
  const after = output?.toBytes() ?? null;
  const reason = !output ? 'surplus' : before ? 'mismatch' : 'missing';
  return { compared, comparison, differs: true, changes: [{ path, before, after, reason, exact: output?.exact }] };
}

function planFirstFile({ start, links: [first] }: Chain, output: Output): Plan {
  if (output.isEmpty) return { differs: false, changes: [] };
  const override = first.path === start ? undefined : first.path;
  const after = output.toBytes();
  const change: Change = { path: start, before: null, after, reason: 'missing', exact: output.exact, override };
  return { differs: true, changes: [change], home: { path: start, bytes: after } };
}

/** Drops the file in use while it is redundant, and judges the one that takes over the same way. */
function deduplicate(chain: Chain, inUse: FileState, output: Output, files: Files) {
  const dropped: FileState[] = [];
  let home = inUse;
  while (home.path !== chain.base && !isFallback(chain, home.path)) {
    const next = firstExisting(chain, home.path, files);
    if (!next || !isRedundant(chain, home, next, output, files)) break;
    dropped.push(home);
    home = next;
  }
  const changes = dropped.map(({ path, bytes }): Change => {
    return { path, before: bytes, after: null, reason: 'redundant', exact: output.exact, sameAs: home };
  });
  return { changes, home };
}

function isRedundant(chain: Chain, override: FileState, next: FileState, output: Output, files: Files): boolean {
  if (files.leadsTo(next.path, override.path)) return false;
  const isSame = sameText(override.bytes, next.bytes, output.exact);
  if (override.path !== chain.links[0].path) {
    return isSame && allFallThrough(chain, override.path, override.bytes, output.exact, files);
  }
  // No other environment reads the first name, so it may also go where only the normalizer makes the two alike.
  return isSame || (output.isWrittenIn(next.bytes) && output.isWrittenIn(override.bytes));
}

function firstExisting({ links }: Chain, after: string | undefined, files: Files): FileState | undefined {
  const indexOf = (path: string | undefined): number => links.findIndex((link) => link.path === path);
  for (let index = indexOf(after) + 1; index < links.length; index++) {
    const { path } = links[index]!;
    const bytes = indexOf(path) === index ? files.read(path, index < links.length - 1) : null;
    if (bytes) return { path, bytes };
  }
  return undefined;
}

function isFallback({ links }: Chain, path: string): boolean {
  return links.some((link) => link.path === path && link.fallback);
}
