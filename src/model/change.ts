/** A file and what it held when it was read. */
export interface FileState {
  path: string;
  bytes: Buffer;
}

export const DIFFERENCES = ['missing', 'mismatch', 'surplus', 'redundant'] as const;

/** One step towards files that agree with the output. It can be printed, applied, stored and reversed. */
export interface Change {
  path: string;
  /** `null` is no file. */
  before: Buffer | null;
  after: Buffer | null;
  reason: (typeof DIFFERENCES)[number];
  /** Line ends, a byte-order mark and trailing whitespace count. */
  exact?: boolean;
  /** The file that a new override departs from. */
  basis?: FileState;
  /** The file that takes over from a deleted override. */
  sameAs?: FileState;
  /** For a new base: where this environment's text goes if another environment gets the base. */
  override?: string;
  /** In a change that failed strict: the files that may hold its text, most specific first. */
  chain?: string[];
  /** The expected directory of a tree. The change must not lead out of it. */
  tree?: string;
  /** What a deleted file needs, beyond its bytes, to be put back. */
  traits?: FileTraits;
}

export interface FileTraits {
  mode?: number;
  link?: string;
}

export type ChangeStatus = 'created' | 'updated' | 'deleted' | 'deduplicated';

export function statusOf(change: Change): ChangeStatus {
  if (change.after === null) return change.sameAs ? 'deduplicated' : 'deleted';
  return change.before === null ? 'created' : 'updated';
}

/** The change from one content to another, byte for byte. */
export function changeBetween(path: string, before: Buffer | null, after: Buffer | null): Change {
  return { path, before, after, reason: !before ? 'missing' : !after ? 'surplus' : 'mismatch', exact: true };
}

export function reverse({ path, before, after, exact, traits }: Change): Change {
  return { ...changeBetween(path, after, before), exact, traits };
}

/** What the check's chain resolved to, and what it will resolve to. This is the diff worth reading. */
export function sidesOf(change: Change): [before: Buffer | null, after: Buffer | null] {
  if (change.reason === 'redundant') return [change.before, change.before];
  return [change.before ?? change.basis?.bytes ?? null, change.after ?? change.sameAs?.bytes ?? null];
}

export function sameBytes(a: Buffer | null, b: Buffer | null): boolean {
  return a === null || b === null ? a === b : a.equals(b);
}

/** Deletions come first, so that a file can become a folder and back. */
export function inApplyOrder(changes: Change[]): Change[] {
  return [...changes.filter(({ after }) => after === null), ...changes.filter(({ after }) => after !== null)];
}
