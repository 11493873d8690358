import { DiskFiles } from '../disk/DiskFiles';
import type { View } from '../messages/failures';
import type { CheckOptions } from '../model/options';
import type { TestSelection } from '../plan/testFileMatcher';
import type { Attempt } from './Attempt';
import { Guard } from './Guard';
import { Inputs } from './Inputs';
import type { Place } from './Place';
import type { Realm } from './Realm';

/** What checks need from the running Jest. */
export interface Runner {
  /** The attempt that the calling code belongs to, even if that has ended. */
  currentAttempt(): Attempt | undefined;
  /** No test result can take an error any more. */
  readonly hasFinished: boolean;
  countAssertion(): void;
  printSnapshot(value: unknown): string;
  goldenStem(attempt: Attempt): string;
}

/** What discovery and the helpers need. They also work under another environment. */
export interface Surroundings {
  realm: Realm;
  place: Place;
  inputs: Inputs;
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
