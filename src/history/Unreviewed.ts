// A file is unreviewed while it holds what a Jest run left there, and nobody has decided about that. All of this is
// read off the history. The only thing stored here is the list of the steps that someone has decided about.
import path from 'node:path';
import { Commits } from '../disk/git';
import { bytesIfReadable } from '../disk/read';
import { writeAtomically } from '../disk/write';
import type { Change, FileState } from '../model/change';
import { quietly } from '../model/errors';
import { groupBy } from '../model/groupBy';
import { byCodeUnit, idOfPath, relativeTo } from '../model/paths';
import { appliedEntry, type Entry } from '../model/run';
import { digest } from '../text/digest';
import { sameText } from '../text/encoding';
import { appendLines, inFirstCache, linesInCaches } from './caches';
import { CARRIED_NAME, DECISIONS_NAME, type JournalStep } from './historyFormat';
import { fileOf, readCarried, readHistory, type HistoryEntry } from './readHistory';

/** A step of a Jest run, and the entry that has it. */
export interface Rewrite {
  step: JournalStep;
  entry: HistoryEntry;
}

/** The rewrites that lead from a file's baseline to one of its contents, oldest first. */
export type Trail = [Rewrite, ...Rewrite[]];

export class Unreviewed {
  /** The entries that were read, newest first. */
  readonly entries: HistoryEntry[];
  /** For each file, oldest first. */
  private readonly rewrites: Map<string, Trail>;
  private readonly decisions: Set<string>;
  private waiting?: Map<string, Trail>;

  constructor(private readonly project: string) {
    this.entries = [...readHistory(project), ...readCarried(project)];
    this.rewrites = groupBy(runsAmong(this.entries).reverse().flatMap(rewritesOf), ({ step }) => fileOf(step));
    this.decisions = linesInCaches(project, DECISIONS_NAME);
  }

  /** The unreviewed files, sorted. */
  get files(): Map<string, Trail> {
    if (this.waiting) return this.waiting;
    const now = this.undecided().map((file) => {
      const bytes = bytesIfReadable(file);
      return [file, bytes && digest(bytes)] as const;
    });
    const trails = this.trailsTo(
      now.sort(([a], [b]) => byCodeUnit(a, b)),
      true,
    );
    return (this.waiting = new Map(trails.map((trail) => [fileOf(trail[0].step), trail])));
  }

  /** The files with a rewrite that nobody has decided about, whether or not they still hold it. */
  undecided(): string[] {
    return [...this.rewrites].flatMap(([file, own]) => (own.every(({ step }) => this.isDecided(step)) ? [] : file));
  }

  /** Whether this change would give an unreviewed file its baseline. */
  leadsBack(file: string, { before, after }: Pick<Change, 'before' | 'after'>): boolean {
    const own = this.rewrites.get(file);
    if (!own) return false;
    const to = after && digest(after);
    // Most changes lead to a content that the file never had, and need no look at the disk or at git.
    const trail = own.some(({ step }) => step.before === to) ? this.files.get(file) : undefined;
    return trail?.[0].step.before === to && trail.at(-1)!.step.after === (before && digest(before));
  }

  /** Whether the last run to write this file brought it back to its baseline. */
  isBack(file: string): boolean {
    return this.rewrites.get(file)?.at(-1)!.step.isBack ?? false;
  }

  /** Notes that someone has decided on these contents. */
  keep(contents: Iterable<[file: string, bytes: Buffer | null]>): void {
    const steps = [...contents].flatMap(([file, bytes]) => {
      const kept = bytes && digest(bytes);
      return this.rewrites.get(file)?.findLast(({ step }) => step.after === kept)?.step ?? [];
    });
    this.decide(steps);
  }

  /** What `prune` has deleted while these files have waited. Content that was itself unreviewed is left out. */
  pruned(): FileState[] {
    const since = [...this.files.values()].reduce((first, [{ step }]) => Math.min(first, step.at), Infinity);
    const prunings = this.entries.filter(({ by, at }) => by.startsWith('prune') && at >= since);
    const steps = prunings.flatMap((entry) => entry.steps.map((step) => ({ entry, step, file: fileOf(step) })));
    const unseen = this.trailsTo(
      steps.map(({ file, step }) => [file, step.before] as const),
      false,
    );
    const excluded = new Set(unseen.map(([{ step }]) => fileOf(step)));
    return steps.flatMap(({ entry, step, file }) => {
      const bytes = !excluded.has(file) && !bytesIfReadable(file) && entry.load(step.before!);
      return bytes ? { path: file, bytes } : [];
    });
  }

  /** What must outlive old entries: the unreviewed files, and each file's last rewrite, which a stash may bring back. */
  stillNeeded(): Trail[] {
    const last = [...this.rewrites].map(([file, own]) => [file, own.at(-1)!.step.after] as const);
    const away = last.filter(([file, after]) => this.files.get(file)?.at(-1)!.step.after !== after);
    return [...this.files.values(), ...this.trailsTo(away, false)];
  }

  /** Shortens the list of decisions to those about these entries. */
  forgetAllBut(isKept: (entry: HistoryEntry) => boolean): void {
    const rewrites = [...this.rewrites.values()].flat().filter(({ entry }) => isKept(entry));
    const keys = rewrites.map(({ step }) => this.keyOf(step)).filter((key) => this.decisions.has(key));
    inFirstCache(this.project, (cache) => writeAtomically(path.join(cache, DECISIONS_NAME), [keys.join('\n')]));
  }

  /** The trail to each of these contents that has one, after what was committed has been noted as decided. */
  private trailsTo(contents: (readonly [file: string, digest: string | null])[], areOnDisk: boolean): Trail[] {
    const find = (): Trail[] => contents.map(([file, to]) => this.trailTo(file, to)).filter(isTrail);
    const trails = find();
    const committed = committedSteps(trails, areOnDisk);
    if (committed.length === 0) return trails;
    // Git would tell the same next time. Noting it saves asking, and holds on another branch too.
    quietly(() => this.decide(committed));
    return find();
  }

  /** Goes back from a content, for as long as each was left by a run and nobody has decided about it. */
  private trailTo(file: string, to: string | null): Rewrite[] {
    const trail: Rewrite[] = [];
    let content = to;
    for (const rewrite of this.rewrites.get(file)?.toReversed() ?? []) {
      if (rewrite.step.after !== content) continue;
      if (this.isDecided(rewrite.step)) break;
      trail.push(rewrite);
      content = rewrite.step.before;
    }
    // A run notes when it leads back. If none did, a decision on the way has been lost, and the file must still show.
    while (trail.at(-1)?.step.before === to) trail.pop();
    return trail.reverse();
  }

  private isDecided(step: JournalStep): boolean {
    return step.isBack === true || this.decisions.has(this.keyOf(step));
  }

  private decide(steps: JournalStep[]): void {
    const keys = steps.filter((step) => !this.isDecided(step)).map((step) => this.keyOf(step));
    for (const key of keys) this.decisions.add(key);
    appendLines(this.project, DECISIONS_NAME, keys);
  }

  /** A damaged key is that of no step, so damage can only take decisions away. */
  private keyOf(step: JournalStep): string {
    const name = idOfPath(this.project, fileOf(step)) ?? relativeTo(this.project, fileOf(step));
    return digest(`${step.at} ${step.after} ${name}`).slice(0, 16);
  }
}

/** An unreviewed file as one change, from its baseline to now. It has no change if the baseline is lost. */
export function entryOf(trail: Trail): Entry {
  const [{ step: first, entry }, { step: last }] = [trail[0], trail.at(-1)!];
  const path = fileOf(last);
  const origin = { testFile: last.testFile, test: last.test };
  const [before, after] = [first.before === null ? null : entry.load(first.before), bytesIfReadable(path)];
  // A run in watch mode may have written it again just now.
  if (before === undefined || (after && digest(after)) !== last.after) {
    return { ...origin, path, status: last.after === null ? 'deleted' : 'updated' };
  }
  const stateOf = (file: string | undefined): FileState | undefined => {
    const bytes = file === undefined ? null : bytesIfReadable(file);
    return bytes ? { path: file!, bytes } : undefined;
  };
  const { mode, link } = trail.find(({ step }) => step.after === null)?.step ?? {};
  const change: Change = {
    path,
    before,
    after,
    reason: (trail.length === 1 && last.reason) || (before ? 'mismatch' : 'missing'),
    exact: last.exact || Boolean(before && after && sameText(before, after, false)),
    basis: before ? undefined : stateOf(first.basis),
    sameAs: after ? undefined : stateOf(last.sameAs),
    traits: { mode, link },
  };
  return { ...origin, ...appliedEntry(change) };
}

/** Releases that noted no commit with a step knew no decisions either, so only their last run counts. */
function runsAmong(entries: HistoryEntry[]): HistoryEntry[] {
  const runs = entries.filter(({ isRun, steps }) => isRun && steps.length > 0);
  const isOld = ({ id, steps }: HistoryEntry): boolean =>
    id !== CARRIED_NAME && steps.every(({ head }) => head === undefined);
  const lastOld = runs.find(isOld)?.id;
  return runs.filter((entry) => !isOld(entry) || entry.id === lastOld);
}

/** A run puts a file back itself after a conflict, and that leaves the file as unreviewed as it was. */
function rewritesOf(entry: HistoryEntry): Rewrite[] {
  const firsts = new Map<string, string | null>();
  return entry.steps.flatMap((step) => {
    if (!firsts.has(fileOf(step))) firsts.set(fileOf(step), step.before);
    return step.after === firsts.get(fileOf(step)) ? [] : { step, entry };
  });
}

/** It takes a commit after the write. A run that overwrites an edit with what HEAD has still wants a review. */
function committedSteps(trails: Trail[], endOnDisk: boolean): JournalStep[] {
  const commits = new Commits();
  const versions = trails.flatMap((trail) =>
    trail.flatMap(({ step }, index) => {
      const file = fileOf(step);
      const head = commits.headFor(file);
      if (head === null || head === step.head) return [];
      return { step, file, digest: step.after, isOnDisk: endOnDisk && index === trail.length - 1 };
    }),
  );
  return commits.committedAmong(versions).map(({ step }) => step);
}

function isTrail(rewrites: Rewrite[]): rewrites is Trail {
  return rewrites.length > 0;
}
