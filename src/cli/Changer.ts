import chalk from 'chalk';
import { Applier, currentBytes } from '../history/Applier';
import type { RunRecord } from '../history/RunRecord';
import { sameBytes, type Change, type FileState } from '../model/change';
import { messageOf } from '../model/errors';
import { appliedEntry } from '../model/run';
import { describeApplied, showPath } from '../review/changes';
import { plural } from '../text/plural';
import { visible } from '../text/visible';

/** Makes the changes of one command, says what it did and what it left, and keeps what `undo` needs. */
export class Changer {
  readonly done: Change[] = [];
  /** Whether a file had to be left, which makes the command exit with 1. */
  hasLeftAny = false;

  constructor(
    readonly record: RunRecord,
    readonly isDryRun: boolean,
  ) {}

  show(file: string): string {
    return showPath(process.cwd(), file);
  }

  leave(file: string, why: string): void {
    this.hasLeftAny = true;
    console.error(chalk.red(`left ${this.show(file)}: ${why}`));
  }

  /** The changes of a batch depend on each other: it starts only if all can go ahead, and stops at a failure. */
  apply(batches: Change[][], { journal = true } = {}): void {
    const changing = new Set(batches.flat().map(({ path }) => path));
    const ready = batches.flatMap((batch) => {
      const states = batch.map((change) => this.stateOf(change, changing));
      return states.includes('left') ? [] : [batch.filter((_, index) => states[index] === 'open')];
    });
    const planned = ready.flat();
    if (planned.length === 0) return;
    if (this.isDryRun) return planned.forEach((change) => this.announce(change));

    // Saved first, so that a command that is killed halfway can still be undone.
    const previous = journal && this.done.length === 0 ? this.record.keepChanges() : undefined;
    if (journal) this.save([...this.done, ...planned]);
    const applier = new Applier(this.record.project);
    for (const batch of ready) batch.every((change) => this.applyOne(applier, change));
    if (journal && this.done.length > 0) this.save(this.done);
    else previous?.();
  }

  save(changes: Change[]): void {
    if (!this.isDryRun) this.record.saveChanges(this.record.project, changes.map(appliedEntry));
  }

  /** Says how it went, and gives the exit code. */
  finish(did: string, nothing: string, next = 'To take this back: npx jest-remaster undo'): number {
    const count = plural(this.done.length, 'file');
    if (this.done.length === 0) console.log(this.hasLeftAny ? 'Nothing was changed.' : nothing);
    else
      console.log(this.isDryRun ? `Dry run: ${count} would change. Nothing was written.` : `${did} ${count}. ${next}`);
    if (this.hasLeftAny) console.error('Some files were left as they are. Run Jest again to see where they stand.');
    return this.hasLeftAny ? 1 : 0;
  }

  private stateOf({ path, before, after, sameAs, basis }: Change, changing: Set<string>): 'open' | 'already' | 'left' {
    // A new override would hide an edit to its basis, and a deleted one would uncover an edit to the next file.
    const isEdited = (other: FileState): boolean => {
      const now = currentBytes(other.path);
      return !changing.has(other.path) && !sameBytes(now, other.bytes) && (now !== null || other === sameAs);
    };
    try {
      const now = currentBytes(path);
      if (sameBytes(now, after)) return 'already';
      const edited = [sameAs, basis].find((other) => other && isEdited(other));
      if (!sameBytes(now, before)) this.leave(path, 'it has changed since.');
      else if (edited) this.leave(path, `it depends on ${this.show(edited.path)}, which has changed since.`);
      else return 'open';
    } catch (error) {
      this.leave(path, visible(messageOf(error)));
    }
    return 'left';
  }

  private applyOne(applier: Applier, change: Change): boolean {
    const outcome = applier.apply(change);
    if (outcome.result === 'edited') this.leave(change.path, 'it has changed since.');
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
