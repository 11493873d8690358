import { DiskFiles } from '../disk/DiskFiles';
import type { CheckOptions } from '../model/options';
import type { View } from '../review/failures';
import type { Attempt } from '../sandbox/Attempt';
import { Inputs } from '../sandbox/Inputs';
import type { Place } from '../sandbox/Place';
import type { Realm } from '../sandbox/Realm';
import type { Surroundings } from '../sandbox/Surroundings';
import { Guard } from './Guard';
import type { TestSelection } from './testFileMatcher';

/** What checks need from the running Jest. */
export interface Runner {
  /** The attempt that the calling code belongs to, even if that has ended. */
  attemptOfCaller(): Attempt | undefined;
  /** No test result can take an error any more. */
  readonly hasFinished: boolean;
  countAssertion(): void;
  printSnapshot(value: unknown): string;
  goldenStem(attempt: Attempt): string;
}

/** All that the checks of one test file share. */
export class TestFile implements Surroundings {
  readonly disk = new DiskFiles();
  readonly inputs = new Inputs();
  readonly guard: Guard;
  /** The expected directories of `checkTree`. */
  readonly trees = new Set<string>();

  constructor(
    readonly realm: Realm,
    readonly place: Place,
    readonly runner: Runner,
    readonly view: View,
    readonly defaults: CheckOptions,
    selection: TestSelection,
  ) {
    this.guard = new Guard(place, this.inputs, this.disk, selection);
  }
}
