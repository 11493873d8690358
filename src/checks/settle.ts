import { findConflicts } from '../compare/conflicts';
import { realPath } from '../disk/read';
import { Applier, currentBytes, isCurrent } from '../history/Applier';
import { inApplyOrder, sameBytes, statusOf, type Change } from '../model/change';
import { messageOf } from '../model/errors';
import type { Claim, Entry, FailureReason } from '../model/run';
import type { Attempt, Result } from '../sandbox/Attempt';
import type { Site } from '../sandbox/Realm';
import { failureErrors, failures } from './lazyModules';
import { resolveSharedOverrides } from './resolveSharedOverrides';
import type { TestFile } from './TestFile';

/** Decides and applies what the tests of a file have held, once no attempt can follow. */
export function settle(file: TestFile, attempts: Attempt[]): { claims: Claim[]; entries: Entry[] } {
  const tests = attempts.map((attempt) => new TestChanges(file, attempt));
  const owners = new Map(tests.flatMap((test) => test.claims().map((claim) => [claim, test] as const)));
  const claims = [...owners.keys()];

  for (const { path, claim, rival } of findConflicts(claims, realPath)) {
    owners.get(claim)!.conflicts.push({ path: claim.listing ? claim.path : path, claim, rival });
  }
  for (const test of tests) test.verify();
  const proceeding = tests.filter((test) => test.proceeds);
  resolveSharedOverrides(
    file,
    proceeding.flatMap((test) => [...test.attempt.passed, ...test.mendable]),
  );
  const applier = new Applier();
  for (const test of proceeding) test.conclude(applier);

  // What was left undone here must not be taken for a conflict with another test file once more.
  const open = claims.filter((claim) => !owners.get(claim)!.conflicts.some((conflict) => conflict.claim === claim));
  return { claims: open, entries: tests.flatMap((test) => test.entries) };
}

/** One test's part in that. Its changes go ahead together, or not at all. */
class TestChanges {
  readonly entries: Entry[] = [];
  readonly conflicts: { path: string; claim: Claim; rival: Claim }[] = [];
  /** Differences that remastering would mend, and those of `compareOnly`. */
  readonly mendable: Result[];
  private readonly fixed: Result[];
  private readonly writes: boolean;
  private readonly site: Site | undefined;
  proceeds: boolean;

  constructor(
    private readonly file: TestFile,
    readonly attempt: Attempt,
  ) {
    const standing = attempt.standing();
    this.mendable = standing.filter(({ compareOnly }) => !compareOnly);
    this.fixed = standing.filter(({ compareOnly }) => compareOnly);
    this.writes = file.view.policy.mode !== 'strict';
    this.site = standing[0]?.site;
    this.proceeds = !attempt.failedForAnotherReason() && this.fixed.length === 0;
  }

  claims(): Claim[] {
    return [...this.attempt.passed, ...this.fixed, ...(this.proceeds ? this.mendable : [])].map(({ claim }) => claim);
  }

  /** Finds every reason not to go ahead, before anything is written. */
  verify(): void {
    const { root } = this.file.view;
    const inConflict = new Set(this.conflicts.map(({ claim }) => claim));
    const changesOutside = (results: Result[]): Change[] =>
      changesOf(results.filter(({ claim }) => !inConflict.has(claim)));
    for (const change of changesOutside(this.fixed))
      this.record(change.path, change.reason, { change, compareOnly: true });
    for (const { path, rival } of this.conflicts) this.record(path, 'conflict', { detail: `against ${rival.test}` });
    const messages = this.conflicts
      .slice(0, 5)
      .map(({ path, rival }) => failures().conflictMessage(root, path, this.attempt.name, rival.test));
    for (const message of new Set(messages)) this.fail(message);

    const changes = changesOutside(this.mendable);
    const edited = this.proceeds && this.writes ? new Set(changes.flatMap((change) => this.staleIn(change))) : [];
    for (const path of edited) this.recordEdit(path);
    if (this.proceeds && this.entries.length === 0) return;
    this.proceeds = false;
    const recorded = new Set(this.entries.map(({ path }) => path));
    for (const { path } of changes) if (!recorded.has(path)) this.record(path, 'test failed');
    this.withdrawFailOnce();
  }

  conclude(applier: Applier): void {
    // Reconciling can give a check that passed something to change.
    const results = [...this.mendable, ...this.attempt.passed.filter(({ plan }) => plan)];
    const changes = changesOf(results);
    if (!this.writes) {
      for (const change of changes) this.record(change.path, change.reason, { change });
      return;
    }
    const done = new Set<Change>();
    for (const change of inApplyOrder(changes)) {
      const outcome = applier.apply(change);
      if (outcome.result === 'edited') this.recordEdit(change.path);
      else if (outcome.result === 'write failed') this.recordFailedWrite(change.path, outcome.cause);
      else {
        done.add(change);
        this.entries.push({ ...this.origin(change.path), status: statusOf(change), change: outcome.change });
      }
    }

    const isAsAnnounced = done.size === changes.length && results.every(({ isReplanned }) => !isReplanned);
    if (isAsAnnounced || this.file.view.policy.mode !== 'remaster') return;
    this.withdrawFailOnce();
    if (done.size === 0) return;
    const written = results.map(({ plan, ...result }) => {
      return { ...result, plan: plan && { ...plan, changes: plan.changes.filter((change) => done.has(change)) } };
    });
    this.attempt.failOnce = failureErrors().remasteredError(this.file, written, this.siteOrNone());
    this.attempt.test.errors.push(this.attempt.failOnce);
  }

  /** An override may go only while the file that takes over is unchanged too. */
  private staleIn(change: Change): string[] {
    try {
      const { sameAs } = change;
      if (!isCurrent(change)) return [change.path];
      return sameAs && !sameBytes(currentBytes(sameAs.path), sameAs.bytes) ? [sameAs.path] : [];
    } catch (error) {
      this.recordFailedWrite(change.path, messageOf(error));
      return [];
    }
  }

  private recordEdit(path: string): void {
    this.record(path, 'edited');
    this.fail(failures().editedMessage(this.file.view.root, path));
  }

  private recordFailedWrite(path: string, cause: string): void {
    this.record(path, 'write failed', { detail: /^E[A-Z]+/.exec(cause)?.[0] });
    this.fail(failures().writeFailedMessage(this.file.view.root, path, cause));
  }

  private record(path: string, reason: FailureReason, more?: Partial<Entry>): void {
    this.entries.push({ ...this.origin(path), status: 'failed', reason, ...more });
  }

  private origin(path: string): Pick<Entry, 'path' | 'testFile' | 'test'> {
    return { path, testFile: this.file.place.testFile, test: this.attempt.name };
  }

  private fail(message: string): void {
    this.attempt.test.errors.push(this.file.realm.error(message, this.siteOrNone()));
  }

  private siteOrNone(): Site {
    return this.site ?? { name: '', message: '', stack: '' };
  }

  private withdrawFailOnce(): void {
    const { test, failOnce } = this.attempt;
    if (failOnce) test.errors = test.errors.filter((error) => error !== failOnce);
  }
}

function changesOf(results: Result[]): Change[] {
  return results.flatMap(({ plan }) => plan?.changes ?? []);
}
