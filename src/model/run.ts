import { DIFFERENCES, statusOf, type Change, type ChangeStatus } from './change';
import type { Mode } from './mode';
import type { FileUsage } from './usage';

/** What a check says one expected file should hold. It keeps digests, never the output. */
export interface Claim {
  test: string;
  /** The expected path as the check gave it. */
  path: string;
  wants: string;
  /** The digest of a file that matched without being identical. */
  keeps?: string;
  /** The first name of the chain, where that is not `path`. */
  first?: string;
  /** The file that holds the text once the check has its way, where that is not `path`. */
  home?: string;
  /** Absent where there is nothing to change, and false where only a redundant override has to go. */
  differs?: boolean;
  /** The names of its chain before the base. */
  overrides?: string[];
  /** The file that it would write, or else those that it would delete. */
  writes?: string;
  deletes?: string[];
  /** It is about the names in a tree, and no file. */
  listing?: boolean;
  /** It passed with no file, as an empty output does. */
  isAbsent?: boolean;
}

export const FAILURE_REASONS = [...DIFFERENCES, 'conflict', 'edited', 'write failed', 'test failed'] as const;
export type FailureReason = (typeof FAILURE_REASONS)[number];
type Status = ChangeStatus | 'failed' | 'obsolete';

/** A line of the summary and of the report. */
export interface Entry {
  path: string;
  status: Status;
  reason?: FailureReason;
  detail?: string;
  testFile?: string;
  test?: string;
  /** What was applied or, on a failed entry, what strict mode would have applied. */
  change?: Change;
  /** The failure is not one that `accept` may fix. */
  compareOnly?: boolean;
  /** The digest of an obsolete file. */
  digest?: string;
  /** For an obsolete file: globs, from its folder, for the input that it has lost. `prune` looks for those again. */
  lostInputs?: string[];
}

/** Something that is probably a mistake, though no check differs. */
export interface Notice {
  kind: (typeof NOTICE_KINDS)[number];
  /** What is wrong, in a sentence. */
  message: string;
  /** What to do about it, in a sentence. */
  nextStep: string;
  path?: string;
  testFile?: string;
  test?: string;
}

export const NOTICE_KINDS = [
  'hidden content',
  'ignored by git',
  'unloaded fixture',
  'unused mock',
  'near attr',
] as const;

export interface Report {
  mode: Mode;
  passed: number;
  entries: Entry[];
  notices?: Notice[];
  /** How many files are unreviewed, if some were so before this run. It is not stored. */
  unreviewed?: number;
  /** Every file that this run wrote is back at its baseline. It is not stored. */
  isAllBack?: boolean;
}

export interface FileDigest {
  path: string;
  digest: string;
}

/** A report with what it takes to store it and to act on it later. */
export interface StoredReport extends Report {
  /** Jest's `rootDir`, which the stored paths start from. */
  root: string;
  /** In the run record only: every test ran, so its obsolete files can be trusted. */
  complete?: boolean;
  /** In a run record with failed or obsolete entries: the commit that git had checked out. */
  head?: string;
  /** In a run record with obsolete entries: what its test files held, and the other files that they read. */
  testFiles?: FileDigest[];
  reads?: FileDigest[];
}

/** What settling a split file has changed for a test whose slice had ended already. */
export interface Correction {
  test: string;
  /** The messages of its new errors. */
  added: string[];
  keepsErrors: boolean;
}

/** What the environment tells the reporter about one test file. */
export interface TestFileOutcome extends FileUsage {
  testFile: string;
  /** Jest's id of the project, since several may run one test file. */
  projectId: string;
  mode: Mode;
  finishedAt: number;
  claims: Claim[];
  entries: Entry[];
  /** Tests that may own more files than they got to check. `stem` starts their names in `__golden__`. */
  unfinished: { name: string; stem: string; todo: boolean }[];
  /** Some of its tests were left out: by `.only`, a shard, or the selection by changed case. */
  focused: boolean;
  notices: Notice[];
  corrections: Correction[];
}

export function appliedEntry(change: Change): Entry {
  return { path: change.path, status: statusOf(change), change };
}

export function isApplied({ status }: Entry): boolean {
  return status !== 'failed' && status !== 'obsolete';
}

export function isAcceptable(entry: Entry): entry is Entry & { change: Change } {
  return entry.status === 'failed' && entry.change !== undefined && !entry.compareOnly;
}
