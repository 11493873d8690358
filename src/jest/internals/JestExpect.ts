import path from 'node:path';
import { types } from 'node:util';
import type { Circus, Config } from '@jest/types';
import { unsupported } from '../../model/errors';

interface SnapshotState {
  added: number;
  matched: number;
  unmatched: number;
  updated: number;
  getUncheckedCount(): number;
  match(options: { testName: string; received: unknown; isInline: boolean }): { pass: boolean; actual: unknown };
}

interface ExpectState {
  assertionCalls: number;
  numPassingAsserts: number;
  snapshotState: SnapshotState;
  /** Jest 30 only, and the first only in its later releases. */
  currentTestIdentity?: () => Circus.TestEntry | undefined;
  currentConcurrentTestName?: () => string | undefined;
}

export interface Expect {
  getState(): ExpectState;
  extend(matchers: object): void;
  addSnapshotSerializer(plugin: object): void;
}

type Printer = (value: unknown, ...context: unknown[]) => string;

/**
 * Before Node 24, following a test's async context puts symbols on every promise, and Jest 29 prints them with all
 * that they hold. This leaves out the ones that a new promise has too, so a mock's results print as they do without us.
 */
const BARE_PROMISES = {
  test: (value: unknown): boolean => typeof value === 'object' && types.isPromise(value),
  serialize(promise: object, config: unknown, indentation: string, depth: number, refs: unknown, print: Printer) {
    const properties = Object.getOwnPropertyDescriptors(promise);
    for (const symbol of Object.getOwnPropertySymbols(Promise.resolve())) Reflect.deleteProperty(properties, symbol);
    return print(Object.create(Reflect.getPrototypeOf(promise), properties), config, indentation, depth, refs);
  },
};

/** All that leans on the undocumented state of Jest's `expect`. */
export class JestExpect {
  /** Jest changes this object and never replaces it. */
  readonly state: ExpectState;
  private printer?: SnapshotState;
  private refusal?: () => unknown;

  constructor(
    expect: Expect,
    private readonly config: Config.ProjectConfig,
  ) {
    this.state = expect.getState();
    expect.addSnapshotSerializer(BARE_PROMISES);
  }

  countAssertion(): void {
    this.state.assertionCalls++;
    this.state.numPassingAsserts++;
  }

  /**
   * The user's serializers are private to the sandbox's copy of jest-snapshot. A spare state, which has no snapshots
   * and is never saved, fails every match and hands back the value as printed.
   */
  printSnapshot(received: unknown): string {
    const State = this.state.snapshotState.constructor as new (file: string, options: object) => SnapshotState;
    const { rootDir, snapshotFormat } = this.config;
    this.printer ??= new State(path.join(__filename, 'none'), { rootDir, snapshotFormat, updateSnapshot: 'none' });
    // For one that is not inline, Jest would ask the disk for the file each time.
    const { pass, actual } = this.printer.match({ testName: '', received, isInline: true });
    if (!pass && typeof actual === 'string') return actual;
    throw unsupported("it cannot print a value as Jest's snapshots do", 'Give the check a string, or a `serializer`');
  }

  /** Throws at once if there is a `.snap` file, and else in each test that asks for a snapshot. */
  refuseSnapshots(refusal: () => unknown): void {
    const refuse = (): never => {
      throw refusal();
    };
    if (this.state.snapshotState.getUncheckedCount() > 0) refuse();
    this.state.snapshotState.match = refuse;
    this.refusal = refusal;
  }

  /** For the end of the tests. If a snapshot has got past the refusal, throwing now keeps Jest from saving it. */
  confirmNoSnapshots(): void {
    if (!this.refusal) return;
    const { added, matched, unmatched, updated } = this.state.snapshotState;
    const taken = added + matched + unmatched + updated;
    if (taken > 0) throw this.refusal();
    if (taken !== 0)
      throw unsupported('it cannot tell whether a split file has snapshots', 'Remove @remaster-parallel');
  }

  /** Watch mode offers `u` only after a failed snapshot. */
  offerUpdate(count: number): void {
    this.state.snapshotState.unmatched += count;
  }
}
