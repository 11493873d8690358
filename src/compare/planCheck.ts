import type { Change, FileState } from '../model/change';
import { andThen, type Eventually } from '../model/eventually';
import { splitExtension } from '../model/paths';
import { NO_BYTES, sameText } from '../text/encoding';
import type { Comparison, Output } from '../text/output';
import { escapeRegExp } from '../text/strings';
import type { Chain, Files, Link } from './chain';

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
export function planCheck(chain: Chain, output: Output, files: Files, shared: boolean): Eventually<Plan> {
  const compared = firstExisting(chain, undefined, files);
  if (!compared) return planFirstFile(chain, output);

  return andThen(output.compare(compared.bytes), (comparison): Eventually<Plan> => {
    const differs = !comparison.match;
    if (!differs && compared.path === chain.base) return { compared, comparison, differs, changes: [], home: compared };
    const steps = differs
      ? rewrite(chain, compared, output, files, shared)
      : deduplicate(chain, compared, output, files);
    return andThen(steps, ({ changes, home }) => ({ compared, comparison, differs, changes, home }));
  });
}

/** For a file that must be there even if empty. */
export function planMirror(path: string, output: Output, before: Buffer | null): Eventually<Plan> {
  const compared = before ? { path, bytes: before } : undefined;
  return andThen(before ? output.compare(before) : undefined, (comparison): Plan => {
    if (comparison?.match) return { compared, comparison, differs: false, changes: [], home: compared };
    const reason = before ? 'mismatch' : 'missing';
    const change: Change = { path, before, after: output.toBytes(before), reason, exact: output.exact };
    return { compared, comparison, differs: true, changes: [change] };
  });
}

/** For a file that must not be there at all. */
export function planRemoval(path: string, before: Buffer | null): Plan {
  if (!before) return { differs: false, changes: [] };
  const change: Change = { path, before, after: null, reason: 'surplus' };
  return { compared: { path, bytes: before }, differs: true, changes: [change] };
}

type Steps = Pick<Plan, 'changes' | 'home'>;

function rewrite(chain: Chain, compared: FileState, output: Output, files: Files, shared: boolean): Eventually<Steps> {
  const path = shared && !isFallback(chain, compared.path) ? compared.path : chain.links[0].path;
  const before = path === compared.path ? compared.bytes : null;
  const written = { path, bytes: output.toBytes(before) };
  const change: Change = { path, before, after: written.bytes, reason: 'mismatch', exact: output.exact };
  if (before === null) return { changes: [{ ...change, basis: compared }], home: written };

  return andThen(deduplicate(chain, written, output, files), ({ changes, home }): Steps => {
    if (changes.length > 0) return { changes: [{ ...change, after: null, sameAs: home }, ...changes.slice(1)], home };
    const uncoversNothing = output.isEmpty && allFallThrough(chain, path, NO_BYTES, output.exact, files);
    return uncoversNothing ? { changes: [{ ...change, after: null }] } : { changes: [change], home: written };
  });
}

function planFirstFile({ start, links: [first] }: Chain, output: Output): Plan {
  if (output.isEmpty) return { differs: false, changes: [] };
  const override = first.path === start ? undefined : first.path;
  const after = output.toBytes();
  const change: Change = { path: start, before: null, after, reason: 'missing', exact: output.exact, override };
  return { differs: true, changes: [change], home: { path: start, bytes: after } };
}

/** Drops the file in use while it is redundant, and judges the one that takes over the same way. */
function deduplicate(chain: Chain, inUse: FileState, output: Output, files: Files): Eventually<Steps> {
  const { path, bytes } = inUse;
  const next = path === chain.base || isFallback(chain, path) ? undefined : firstExisting(chain, path, files);
  if (!next) return { changes: [], home: inUse };
  return andThen(isRedundant(chain, inUse, next, output, files), (isDropped): Eventually<Steps> => {
    if (!isDropped) return { changes: [], home: inUse };
    return andThen(deduplicate(chain, next, output, files), ({ changes, home }) => {
      const drop: Change = { path, before: bytes, after: null, reason: 'redundant', exact: output.exact, sameAs: home };
      return { changes: [drop, ...changes], home };
    });
  });
}

function isRedundant(
  chain: Chain,
  override: FileState,
  next: FileState,
  output: Output,
  files: Files,
): Eventually<boolean> {
  if (files.leadsTo(next.path, override.path)) return false;
  const isSame = sameText(override.bytes, next.bytes, output.exact);
  if (override.path !== chain.links[0].path) {
    return isSame && allFallThrough(chain, override.path, override.bytes, output.exact, files);
  }
  // No other environment reads the first name, so it may also go where only the normalizer makes the two alike.
  return isSame || andThen(output.isWrittenIn(next.bytes), (isThere) => isThere && output.isWrittenIn(override.bytes));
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

// Another environment's value is taken to have dots only where ours does, or as a version number has them.
const PLAIN_VALUE = String.raw`[^.]+(?:(?<=\d)\.(?:\d[^.]*|x))*`;

/**
 * Whether every environment that uses an override would find the same text without it. Those environments have its
 * values and any others, so each later name of the chain is a pattern, and every file that fits one must agree.
 */
function allFallThrough(chain: Chain, override: string, bytes: Buffer, exact: boolean, files: Files): boolean {
  const holdsFor = (link: Link, position: number): boolean => {
    for (const later of chain.links.slice(position + 1)) {
      const isFixed = later.values.every((value, index) => value === undefined || link.values[index] !== undefined);
      for (const path of isFixed ? [later.path] : filesLike(chain, later, link, files)) {
        const other = path === override ? null : files.read(path);
        if (other === null) continue;
        if (!sameText(bytes, other, exact) || files.leadsTo(path, override)) return false;
        if (isFixed) return true;
      }
    }
    return sameText(bytes, NO_BYTES, exact);
  };
  // Two dimensions with one value give one name twice.
  return chain.links.every((link, position) => link.path !== override || holdsFor(link, position));
}

function filesLike(chain: Chain, later: Link, fixed: Link, files: Files): string[] {
  const [stem, extension] = splitExtension(chain.base);
  const parts = later.values.flatMap((value, index) => {
    if (value === undefined) return [];
    return fixed.values[index] !== undefined ? escapeRegExp(value) : value.includes('.') ? '.+' : PLAIN_VALUE;
  });
  const pattern = new RegExp(`^${parts.join('\\.')}${escapeRegExp(extension)}$`);
  return files.startingWith(`${stem}.`).filter((path) => pattern.test(path.slice(stem.length + 1)));
}
