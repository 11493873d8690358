// The end of a test file: no attempt can follow, so the changes that its tests have held are decided and applied.
import { findConflicts } from '../compare/conflicts';
import { currentBytes, realPath } from '../disk/read';
import { isCurrent, type Applier } from '../history/Applier';
import { inApplyOrder, sameBytes, statusOf, type Change } from '../model/change';
import { messageOf } from '../model/errors';
import type { Mode } from '../model/mode';
import type { Claim, Entry, FailureReason } from '../model/run';
import type { Attempt, Result } from '../sandbox/Attempt';
import { NO_SITE, type Site } from '../sandbox/Realm';
import { showPath, visible } from '../text/strings';
import { failures } from './Call';
import { findUnsettled, resolveSharedOverrides } from './sharedOverrides';
import type { TestFile } from './TestFile';

interface Circumstances {
  applier: Applier;
  /** An error that belongs to no test fails the whole file, and may have cut any output short. */
  hasStrayError: boolean;
  /** What an earlier run of this test file wrote before its worker died. */
  earlierWrites: { change: Change; test?: string }[];
}

export function settle(
  file: TestFile,
  attempts: Attempt[],
  { applier, hasStrayError, earlierWrites }: Circumstances,
): { claims: Claim[]; entries: Entry[] } {
  const tests = attempts.map((attempt) => new TestChanges(file, attempt, hasStrayError));
  const owners = new Map(tests.flatMap((test) => test.claims().map((claim) => [claim, test] as const)));
  const claims = [...owners.keys()];

  const conflicts = findConflicts(claims, realPath);
  const barred = new Set(conflicts.map(({ claim }) => claim));
  const resultsOf = (some: TestChanges[]): Result[] =>
    some.flatMap((test) => [...test.attempt.passed, ...test.fixable]);
  const free = resultsOf(tests.filter((test) => test.proceeds)).filter(({ claim }) => !barred.has(claim));
  for (const { path, claim, rival } of [...conflicts, ...findUnsettled(file, free)]) {
    owners.get(claim)!.conflicts.push({ path: claim.listing ? claim.path : path, claim, rival });
  }
  for (const test of tests) test.verify();
  const proceeding = tests.filter((test) => test.proceeds);
  resolveSharedOverrides(file, resultsOf(proceeding));
  const byName = new Map(earlierWrites.length > 0 ? tests.map((test) => [test.attempt.name, test]) : []);
  for (const { change, test = '' } of earlierWrites) (byName.get(test) ?? tests[0])?.recordEarlier(change);
  try {
    for (const test of proceeding) test.conclude(applier);
  } finally {
    applier.close();
  }

  // What was left undone here must not be taken for a conflict with another test file once more.
  const open = claims.filter((claim) => !owners.get(claim)!.conflicts.some((conflict) => conflict.claim === claim));
  return { claims: open, entries: tests.flatMap((test) => test.entries) };
}

const STRAY_ERROR =
  'The output of this test differs from its golden files. Nothing was written, because the test file had an error ' +
  'outside its tests.\n\nMend that error, then run Jest again.';

const READ_TOO_LATE =
  'is past the last output of checkAll, but was read afterwards. It was kept, and nothing was written for this test.' +
  '\n\nIf it is data, read it before the check. If not, delete it.';

const EDITED =
  'changed on disk after the check had read it, so it was left as it is and nothing was written for this test.' +
  '\n\nRun Jest again.';

function conflictMessage(file: string, test: string, rival: string): string {
  return [
    `Golden master conflict: two checks want different content in ${file}`,
    `  one in "${visible(test)}"\n  one in "${visible(rival)}"`,
    'The file was left as it is. Give each check a file of its own, or make their outputs agree.',
  ].join('\n\n');
}

/** The changes of one test. They go ahead together, or not at all. */
class TestChanges {
  readonly entries: Entry[] = [];
  readonly conflicts: { path: string; claim: Claim; rival: Claim }[] = [];
  /** Differences that remastering would fix, and those of `compareOnly`. */
  readonly fixable: Result[];
  private readonly pinned: Result[];
  private readonly mode: Mode;
  private readonly site: Site;
  proceeds: boolean;

  constructor(
    private readonly file: TestFile,
    readonly attempt: Attempt,
    private readonly hasStrayError: boolean,
  ) {
    const standing = attempt.standing();
    this.fixable = standing.filter(({ compareOnly }) => !compareOnly);
    this.pinned = standing.filter(({ compareOnly }) => compareOnly);
    this.mode = (standing.find(({ mode }) => mode === 'strict') ?? standing[0] ?? file.view.policy).mode;
    this.site = standing[0]?.site ?? NO_SITE;
    this.proceeds = !hasStrayError && !attempt.failedForAnotherReason() && this.pinned.length === 0;
  }

  claims(): Claim[] {
    return [...this.attempt.passed, ...this.pinned, ...(this.proceeds ? this.fixable : [])].map(({ claim }) => claim);
  }

  /** Finds every reason not to go ahead, before anything is written. */
  verify(): void {
    const inConflict = new Set(this.conflicts.map(({ claim }) => claim));
    const changesOutside = (results: Result[]): Change[] =>
      changesOf(results.filter(({ claim }) => !inConflict.has(claim)));
    for (const change of changesOutside(this.pinned))
      this.record(change.path, change.reason, { change, compareOnly: true });
    for (const { path, rival } of this.conflicts) this.record(path, 'conflict', { detail: `against ${rival.test}` });
    const messages = this.conflicts
      .slice(0, 5)
      .map(({ path, rival }) => conflictMessage(this.show(path), this.attempt.name, rival.test));
    for (const message of new Set(messages)) this.fail(message);

    const changes = changesOutside(this.fixable);
    for (const { path, reason, tree } of changes) {
      if (reason !== 'surplus' || tree !== undefined || !this.file.inputs.wasRead(path)) continue;
      this.record(path, 'test failed');
      this.fail(`${this.show(path)} ${READ_TOO_LATE}`);
    }
    const edited =
      this.proceeds && this.mode !== 'strict' ? new Set(changes.flatMap((change) => this.staleIn(change))) : [];
    for (const path of edited) this.recordEdit(path);
    if (this.proceeds && this.entries.length === 0) return;
    this.proceeds = false;
    const recorded = new Set(this.entries.map(({ path }) => path));
    for (const { path } of changes) if (!recorded.has(path)) this.record(path, 'test failed');
    this.attempt.withdrawFailOnce();
    if (this.hasStrayError && changes.length > 0 && this.attempt.test.errors.length === 0) this.fail(STRAY_ERROR);
  }

  /** The test passes now, on a file that nobody has reviewed. */
  recordEarlier(change: Change): void {
    this.entries.push({ ...this.origin(change.path), status: statusOf(change), change });
    if (this.file.invocation.update || this.attempt.test.errors.length > 0) return;
    this.fail(
      `Remastered ${this.show(change.path)} before this test file's worker died and Jest ran it ` +
        'again.\n\nReview the changes, then run Jest again.',
    );
  }

  conclude(applier: Applier): void {
    // Reconciling can give a check that passed something to change.
    const results = [...this.fixable, ...this.attempt.passed.filter(({ plan }) => plan)];
    const changes = changesOf(results);
    if (this.mode === 'strict') {
      for (const { plan, chain } of results) {
        const paths = chain?.links.map(({ path }) => path);
        for (const change of plan?.changes ?? [])
          this.record(change.path, change.reason, { change: { ...change, chain: paths } });
      }
      return;
    }
    const done = new Set<Change>();
    for (const change of inApplyOrder(changes)) {
      const outcome = applier.apply(change, this.attempt.name);
      if (outcome.result === 'edited') this.recordEdit(change.path);
      else if (outcome.result === 'write failed') this.recordFailedWrite(change.path, outcome.cause);
      else {
        done.add(change);
        this.entries.push({ ...this.origin(change.path), status: statusOf(change), change: outcome.change });
      }
    }

    const isAsAnnounced = done.size === changes.length && results.every(({ isReplanned }) => !isReplanned);
    if (isAsAnnounced || this.mode !== 'remaster') return;
    this.attempt.withdrawFailOnce();
    if (done.size === 0) return;
    const written = results.map(({ plan, ...result }) => {
      return { ...result, plan: plan && { ...plan, changes: plan.changes.filter((change) => done.has(change)) } };
    });
    this.attempt.failOnce = failures().remasteredError(this.file, written, this.site);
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
    this.fail(`${this.show(path)} ${EDITED}`);
  }

  private recordFailedWrite(path: string, cause: string): void {
    this.record(path, 'write failed', { detail: /^E[A-Z]+/.exec(cause)?.[0] });
    this.fail(
      `Could not write ${this.show(path)}: ${visible(cause)}\n\nIt is as it was. Fix the cause, then run Jest again.`,
    );
  }

  private record(path: string, reason: FailureReason, more?: Partial<Entry>): void {
    this.entries.push({ ...this.origin(path), status: 'failed', reason, ...more });
  }

  private origin(path: string): Pick<Entry, 'path' | 'testFile' | 'test'> {
    return { path, testFile: this.file.place.testFile, test: this.attempt.name };
  }

  private show(path: string): string {
    return showPath(this.file.view.root, path);
  }

  private fail(message: string): void {
    this.attempt.test.errors.push(this.file.realm.error(message, this.site));
  }
}

function changesOf(results: Result[]): Change[] {
  return results.flatMap(({ plan }) => plan?.changes ?? []);
}
