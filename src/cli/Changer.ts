import chalk from 'chalk';
import { hasLeft } from '../disk/git';
import { commandLine } from '../disk/project';
import { currentBytes, realPathOrSame } from '../disk/read';
import { uniqueName } from '../disk/temporary';
import { Applier } from '../history/Applier';
import { endEntry } from '../history/endEntry';
import type { Ending } from '../history/historyFormat';
import { Journal } from '../history/Journal';
import type { Author } from '../history/readHistory';
import type { RunRecord } from '../history/RunRecord';
import { entryOf, Unreviewed, type Trail } from '../history/Unreviewed';
import { sameBytes, type Change, type FileState } from '../model/change';
import { messageOf, quietly, RemasterError } from '../model/errors';
import { groupBy } from '../model/groupBy';
import { appliedEntry, isAcceptable, isApplied, type Entry, type StoredReport } from '../model/run';
import { describeApplied } from '../review/describe';
import { plural, showPath, visible } from '../text/strings';
import { whereItLooked } from './workspace';

export interface CommandOptions {
  /** The command as the history lists it. */
  by?: string;
  isForced?: boolean;
  /** With `--project`, the packages below it are of no concern. */
  isProjectGiven?: boolean;
  /** `--only` */
  selects?: (file: string) => boolean;
}

/** Makes the changes of one command, as one entry of the history, and says what it did and what it left. */
export class Changer {
  readonly done: Change[] = [];
  /** The files that had to be left, which make the command exit with 1. */
  readonly left: string[] = [];
  readonly isForced: boolean;
  readonly isProjectGiven: boolean;
  readonly selects: (file: string) => boolean;
  private readonly author: Author;
  private hasReadRecord = false;
  private isAnyEdited = false;

  constructor(
    readonly record: RunRecord,
    readonly isDryRun: boolean,
    { by = 'a command', isForced = false, isProjectGiven = false, selects = () => true }: CommandOptions = {},
  ) {
    this.isForced = isForced;
    this.isProjectGiven = isProjectGiven;
    this.selects = selects;
    this.author = { key: uniqueName(), since: 0, by, pid: process.pid };
  }

  /** The last run that had anything to show, narrowed by `--only`. */
  lastRun(): ReturnType<RunRecord['lastRun']> {
    this.hasReadRecord = true;
    const run = this.record.lastRun();
    const selected = (entries: Entry[]): Entry[] => entries.filter(({ path }) => this.selects(path));
    return run && { ...run, entries: selected(run.entries), overtaken: selected(run.overtaken) };
  }

  /** Each unreviewed file as one change, from its baseline to now, narrowed by `--only`. */
  unreviewed(): Entry[] {
    return this.selectedIn(new Unreviewed(this.record.project)).map(([, trail]) => entryOf(trail));
  }

  selectedIn({ entries, files }: Unreviewed): [file: string, trail: Trail][] {
    const damaged = entries.find(({ state }) => state === 'damaged');
    if (damaged) {
      const warning = `Part of the history is damaged (${visible(damaged.problem!)}), so more files may be unreviewed.`;
      console.error(chalk.yellow(warning));
    }
    return [...files].filter(([file, trail]) => this.selects(file) || this.selects(trail.at(-1)!.step.path));
  }

  /** The unreviewed files, and what is still open of the last run. One path can be among both. */
  toReview(): StoredReport {
    const run = this.lastRun();
    const isAccepted = (entry: Entry): boolean =>
      isAcceptable(entry) && sameBytes(currentBytes(entry.path), entry.change.after);
    const open = (run?.entries ?? []).filter((entry) => !isApplied(entry) && !isAccepted(entry));
    // The histories of earlier releases say less about a change than their record does.
    const recorded = new Map(run?.entries.filter(isApplied).map((entry) => [entry.path, entry]));
    const unreviewed = this.unreviewed().map((entry) => {
      const other = entry.testFile === undefined ? recorded.get(entry.path) : undefined;
      const [a, b] = [entry.change, other?.change];
      return a && b && sameBytes(a.before, b.before) && sameBytes(a.after, b.after) ? other! : entry;
    });
    // A file that an earlier run rewrote is among those that passed in the last.
    const passed = run && unreviewed.every(({ path }) => recorded.has(path)) ? run.passed : 0;
    return { root: this.record.project, mode: 'remaster', ...run, passed, entries: [...unreviewed, ...open] };
  }

  /** Notes that the user wants these unreviewed files as they were shown. */
  keep(entries: Entry[]): void {
    if (this.isDryRun || entries.length === 0) return;
    new Unreviewed(this.record.project).keep(
      entries.map(({ path, change }) => [realPathOrSame(path), change ? change.after : currentBytes(path)]),
    );
  }

  /** What a run found on one branch says nothing of another. */
  refuseOtherBranch({ head }: Pick<StoredReport, 'head'>): void {
    if (this.isForced || head === undefined || !hasLeft(this.record.project, head)) return;
    throw new RemasterError(
      `The last run was on commit ${head.slice(0, 10)}, and git's HEAD has since moved to a commit that does not ` +
        'descend from it. Nothing was changed.\nRun Jest again here, go back to that branch, or add --force.',
    );
  }

  show(file: string): string {
    return showPath(process.cwd(), file);
  }

  hint(args: string): string {
    return commandLine(this.record.project, args);
  }

  leave(file: string, why: string): void {
    this.left.push(file);
    console.error(chalk.red(`left ${this.show(file)}: ${why}`));
  }

  leaveEdited(file: string, why = 'it has changed since.'): void {
    this.isAnyEdited = true;
    this.leave(file, why);
  }

  /** The changes of a batch depend on each other: it starts only if all can go ahead, and stops at a failure. */
  apply(batches: Change[][]): void {
    const changing = new Set(batches.flat().map(({ path }) => path));
    const ready = batches.flatMap((batch) => {
      const open = batch.map((change) => this.prepare(change, changing));
      return open.includes('left') ? [] : [open.filter((change) => typeof change === 'object')];
    });
    if (this.isDryRun) return ready.flat().forEach((change) => this.announce(change));

    const { project } = this.record;
    const applier = new Applier(new Journal(project, this.author), project);
    try {
      for (const batch of ready) batch.every((change) => this.applyOne(applier, change));
    } finally {
      applier.close();
    }
  }

  /** Ends the entry, says how it went, and gives the exit code. */
  finish(did: string, nothing: string, undoing?: { next: string; left?: Ending['left'] }): number {
    // Going back in a review takes a change back.
    const changed = [...groupBy(this.done, ({ path }) => path).values()].filter(
      (own) => !sameBytes(own[0].before, own.at(-1)!.after),
    );
    const count = plural(changed.length, 'file');
    // The user has asked for these contents, even where a run once left the same. An undo only turns time back.
    if (!undoing) quietly(() => this.keep(changed.map((own) => appliedEntry(own.at(-1)!))));
    if (!this.isDryRun) endEntry(this.record.project, this.author, { left: undoing?.left });
    const next = undoing?.next ?? `To take this back: ${this.hint('undo')}`;
    if (changed.length > 0) {
      console.log(this.isDryRun ? `Dry run: ${count} would change. Nothing was written.` : `${did} ${count}. ${next}`);
    } else if (this.left.length > 0) console.log('Nothing was changed.');
    else
      console.log(
        this.hasReadRecord && this.done.length === 0 ? `${nothing}\n${whereItLooked(this.record.project)}` : nothing,
      );

    if (this.left.length === 0) return 0;
    const force = this.isAnyEdited ? ' To overwrite the edits, which the history then keeps, add --force.' : '';
    console.error(`Some files were left as they are.${force || ' Run Jest again to see where they stand.'}`);
    return 1;
  }

  private prepare(change: Change, changing: Set<string>): Change | 'already' | 'left' {
    const { path, before, after, sameAs, basis } = change;
    // A new override would hide an edit to its basis, and a deleted one would uncover an edit to the next file.
    const isEdited = (other: FileState): boolean => {
      const now = currentBytes(other.path);
      return !changing.has(other.path) && !sameBytes(now, other.bytes) && (now !== null || other === sameAs);
    };
    try {
      const now = currentBytes(path);
      if (sameBytes(now, after)) return 'already';
      if (this.isForced) return { ...change, before: now };
      const edited = [sameAs, basis].find((other) => other && isEdited(other));
      if (!sameBytes(now, before)) this.leaveEdited(path);
      else if (edited) this.leaveEdited(path, `it depends on ${this.show(edited.path)}, which has changed since.`);
      else return change;
    } catch (error) {
      this.leave(path, visible(messageOf(error)));
    }
    return 'left';
  }

  private applyOne(applier: Applier, change: Change): boolean {
    const outcome = applier.apply(change);
    if (outcome.result === 'edited') this.leaveEdited(change.path);
    else if (outcome.result === 'write failed')
      this.leave(change.path, `could not write it (${visible(outcome.cause)}).`);
    else if (outcome.result === 'applied') this.announce(outcome.change);
    return 'change' in outcome;
  }

  private announce(change: Change): void {
    this.done.push(change);
    console.log(`${this.isDryRun ? 'would be ' : ''}${describeApplied(process.cwd(), change)}`);
  }
}
