// `snapshots: true`. Jest's own matchers still run, so hints, property matchers and errors mean what they mean in Jest.
// They end by handing the value to the snapshot state, and that is where it becomes a golden check.
import path from 'node:path';
import { Call } from '../../checks/Call';
import { check } from '../../checks/check';
import { takeSnapshotName } from '../../checks/goldenNames';
import type { TestFile } from '../../checks/TestFile';
import { readFile } from '../../disk/read';
import { unsupported } from '../../model/errors';
import type { CheckOptions } from '../../model/options';
import type { Attempt } from '../../sandbox/Attempt';
import { NO_SITE } from '../../sandbox/Realm';
import { visible } from '../../text/strings';

interface SnapshotRequest {
  /** The test's full name, and after `: ` the hint. */
  testName: string;
  testIdentity?: unknown;
  received: unknown;
  isInline: boolean;
  key?: string;
  /** After `.resolves` and `.rejects`, it has the user's line. */
  error?: Error;
}

interface SnapshotVerdict {
  pass: boolean;
  key: string;
  count?: number;
  actual?: string;
  expected?: string;
}

/** Jest's state for one `.snap` file. Under `-u` it ends by removing the entries that are still unchecked. */
interface SnapFileState {
  _snapshotData: Record<string, string>;
  _snapshotPath: string;
  matched: number;
  unmatched: number;
  match: (request: SnapshotRequest) => SnapshotVerdict;
  /** Counts a snapshot whose property matchers have failed, marks its entry as checked, and gives its key. */
  fail: (testName: string, received?: unknown, key?: string, testIdentity?: unknown) => string;
  /** Takes back the counts of a test that is retried. */
  clear: (testIdentity?: unknown) => void;
  getUncheckedKeys(): string[];
}

export class JestSnapshots {
  /** A state with no file. It gives each snapshot the key that Jest would have given it. */
  private readonly counter: SnapFileState;
  private readonly options: CheckOptions;
  private readonly unchecked: Set<string>;
  /** The keys of what stays Jest's: inline snapshots, and those from outside a test. */
  private readonly jestsOwn: Set<string>;
  /** Each entry that a test has asked for, with the attempt that is moving it, if any. */
  private readonly asked = new Map<string, Attempt | undefined>();
  private readonly state: SnapFileState;

  constructor(
    private readonly file: TestFile,
    snapshotState: object,
  ) {
    const state = (this.state = snapshotState as SnapFileState);
    const State = state.constructor as new (file: string, options: object) => SnapFileState;
    this.counter = new State(path.join(__filename, 'none'), { updateSnapshot: 'none' });
    this.options = { ...file.defaults, exact: true, normalizer: asCheckedOut, soft: true };
    this.unchecked = new Set(state.getUncheckedKeys());
    this.refuseUnreadableEntries();
    this.jestsOwn = new Set(Object.keys(state._snapshotData).filter((key) => !this.unchecked.has(key)));
    // These were taken while the test file loaded.
    for (const key of this.jestsOwn) this.nextKey(nameIn(key));
    this.intercept();
  }

  /** Throws if a snapshot has reached the `.snap` file without passing us. Jest then saves nothing. */
  verify(): void {
    const unchecked = new Set(this.state.getUncheckedKeys());
    if (Object.keys(this.state._snapshotData).every((key) => unchecked.has(key) || this.jestsOwn.has(key))) return;
    throw this.refusal('a snapshot did not pass through `match`');
  }

  /**
   * Keeps from `-u` every entry whose file has not been written, and those that an unfinished test might have asked
   * for. Jest 29 would drop the ones with a hint. `attempts` has the last of each test, and they are settled.
   */
  keepUnmoved(attempts: Attempt[]): void {
    if (this.unchecked.size === 0) return;
    const moved = new Set<Attempt | undefined>(attempts.filter((attempt) => attempt.hasEnded && !attempt.hasFailed()));
    // A key spells line breaks in its own way.
    const unfinished = new Set(attempts.flatMap((own) => (moved.has(own) ? [] : nameIn(this.nextKey(own.name)))));
    const isKept = (key: string): boolean =>
      this.asked.has(key) ? !moved.has(this.asked.get(key)) : testsOf(key).some((name) => unfinished.has(name));

    const { state } = this;
    const { unmatched } = state;
    for (const key of state.getUncheckedKeys().filter(isKept)) state.fail(nameIn(key), undefined, key);
    state.unmatched = unmatched;
    if (state.getUncheckedKeys().some(isKept)) throw this.refusal('the entries of a .snap file cannot be kept');
  }

  private intercept(): void {
    const { file, state, counter } = this;
    const jests = { match: state.match.bind(state), fail: state.fail.bind(state), clear: state.clear.bind(state) };
    const currentAttempt = (): Attempt | undefined => file.runner.attemptOfCaller() ?? file.runner.onlyRunningAttempt();

    const match = (request: SnapshotRequest): SnapshotVerdict => {
      const { testName, testIdentity, isInline } = request;
      if (typeof testName !== 'string' || typeof isInline !== 'boolean' || !('received' in request)) {
        throw this.refusal('the arguments of a snapshot have changed');
      }
      const key = this.nextKey(testName, testIdentity);
      if (!isInline && currentAttempt()) return this.match(new Call(file, match, request.error), request, key);
      this.jestsOwn.add(key);
      return jests.match({ ...request, key });
    };
    state.match = match;
    state.fail = (testName, received, given, testIdentity) => {
      const key = given ?? this.nextKey(testName, testIdentity);
      const attempt = given === undefined ? currentAttempt() : undefined;
      if (!attempt) {
        this.jestsOwn.add(key);
        return jests.fail(testName, received, key, testIdentity);
      }
      this.asked.set(key, undefined);
      // The later snapshots of the test keep their numbers.
      takeSnapshotName(file, attempt, hintIn(testName, attempt));
      return key;
    };
    state.clear = (testIdentity) => {
      counter.clear(testIdentity);
      jests.clear(testIdentity);
    };
  }

  /** While a snapshot has an entry, that decides whether it passes. Only `-u` moves it, and only as it is. */
  private match(call: Call, { testName, received }: SnapshotRequest, key: string): SnapshotVerdict {
    const { file, state } = this;
    const { attempt } = call;
    const text = file.runner.printSnapshot(received);
    const name = takeSnapshotName(file, attempt, hintIn(testName, attempt));
    const entry = state._snapshotData[key];
    if (entry !== undefined) {
      const stored = textOf(entry);
      const isMoving = stored === text && file.view.policy.mode === 'update' && !attempt.test.failing;
      this.asked.set(key, isMoving ? attempt : undefined);
      if (stored !== text) {
        this.explainMismatch(call);
        // Jest shows the difference.
        return { pass: false, key, count: Number(/\d*$/.exec(key)![0]), actual: text, expected: stored };
      }
      if (!isMoving) {
        state.matched++;
        return { pass: true, key };
      }
    }
    // Jest's snapshots never throw, so a polling helper takes the first look.
    call.isPolled = false;
    void call.run(() => check(call, this.options, `${text}\n`, name.path, undefined, 'toMatchSnapshot'));
    return { pass: true, key };
  }

  private explainMismatch(call: Call): void {
    const { softErrors, test } = call.attempt;
    const message =
      `A snapshot differs from its entry in ${this.snapFile()}, so the snapshots of this test stay there. With ` +
      '`snapshots: true`, -u moves entries and never changes one.\n\n' +
      'If the change is intended, delete that entry, or update it with `snapshots` turned off. Then run Jest with -u.';
    if (test.failing || softErrors.some((error) => error.message === message)) return;
    softErrors.push(this.file.realm.error(message, call.site()));
  }

  private nextKey(testName: string, testIdentity?: unknown): string {
    const key: unknown = this.counter.fail(testName, undefined, undefined, testIdentity);
    if (typeof key !== 'string') throw this.refusal('the key of a snapshot cannot be told');
    return key;
  }

  private refuseUnreadableEntries(): void {
    const { _snapshotData: entries, _snapshotPath: snapFile } = this.state as Partial<SnapFileState>;
    if (!entries || !snapFile || [...this.unchecked].some((key) => typeof entries[key] !== 'string')) {
      throw this.refusal('the entries of a .snap file cannot be read');
    }
    // Jest takes a file that it cannot parse for an empty one, and `-u` would delete it.
    if (Object.keys(entries).length > 0 || !readFile(snapFile)?.includes('exports[')) return;
    const problem = `Jest cannot parse ${this.snapFile()}, so its snapshots can be neither compared nor moved.`;
    throw this.file.realm.error(`${problem}\n\nFix it, say by resolving a merge conflict, or delete it.`, NO_SITE);
  }

  private snapFile(): string {
    return visible(this.file.place.show(this.state._snapshotPath));
  }

  private refusal(problem: string): Error {
    return this.file.realm.error(unsupported(problem, 'Turn `snapshots` off').message, NO_SITE);
  }
}

/**
 * A file holds the text and one newline, and is compared exactly, since a serializer's whitespace counts. Jest's text
 * has no CR, so one in the file comes from git or an editor, as does the lack of that newline.
 */
function asCheckedOut(content: string): string {
  const text = content.includes('\r') ? content.replace(/\r\n?/g, '\n') : content;
  return text.endsWith('\n') ? text : `${text}\n`;
}

/** An entry of several lines has a line break at either end. */
function textOf(entry: string): string {
  return entry.length > 2 && entry.startsWith('\n') && entry.endsWith('\n') ? entry.slice(1, -1) : entry;
}

/** A custom matcher may give a snapshot any name. Then all of it is the hint. */
function hintIn(testName: string, { name }: Attempt): string {
  if (testName === name) return '';
  return testName.startsWith(`${name}: `) ? testName.slice(name.length + 2) : testName;
}

function nameIn(key: string): string {
  return key.replace(/ \d+$/, '');
}

/** `a: b 1` is of the test `a: b`, or of the test `a` with a hint. */
function testsOf(key: string): string[] {
  const parts = nameIn(key).split(': ');
  return parts.map((_, index) => parts.slice(0, index + 1).join(': '));
}
