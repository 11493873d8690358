import type { JestEnvironment } from '@jest/environment';
import type { Circus } from '@jest/types';
import type { TestFile } from '../../checks/TestFile';
import { lazily } from '../../disk/nodeFs';
import { RemasterError } from '../../model/errors';
import type { Patching } from '../../patching/Patching';
import { createPatchRegistry, type PatchRegistryClass } from '../../patching/PatchRegistry';
import type { Captured } from '../../running/Capture';
import type { Capturing } from '../../running/Capturing';
import type { Attempt } from '../../sandbox/Attempt';
import type { Realm } from '../../sandbox/Realm';
import { JestModules } from '../internals/modules/JestModules';
import { awaitRuntime } from '../internals/modules/runtime';

const patching = lazily<typeof import('../../patching/Patching')>(() => require('../../patching/Patching'));
const capturing = lazily<typeof import('../../running/Capturing')>(() => require('../../running/Capturing'));

export type CaptureOutput = <R>(program: () => R) => Captured<R>;

/** `PatchRegistry` and `captureOutput` of one test file. What they have replaced is put back when a test ends. */
export class Interceptions {
  readonly PatchRegistry: PatchRegistryClass;
  readonly captureOutput: CaptureOutput;
  private modules?: JestModules;
  private patching?: Patching;
  private capturing?: Capturing;

  constructor(environment: JestEnvironment, file: TestFile) {
    const { realm, place, runner } = file;
    awaitRuntime(environment, (runtime) => (this.modules = new JestModules(runtime, environment, place.testFile)));

    this.PatchRegistry = createPatchRegistry(realm, () => {
      if (!this.modules) {
        throw new RemasterError(
          "PatchRegistry cannot reach Jest's module system. It needs Jest 29.7 or 30 with the standard `runtime`.",
        );
      }
      return (this.patching ??= new (patching().Patching)(file, this.modules)).createRegistry();
    });
    this.captureOutput = exposeCapture(
      realm,
      () => (this.capturing ??= createCapturing(realm, () => runner.attemptOfCaller())),
    );
  }

  handle(event: Circus.Event): void {
    if (event.name === 'run_start') this.modules?.beginTests();
    if (event.name !== 'test_done') return;
    this.patching?.endTest(event.test);
    this.capturing?.endTest(event.test);
  }

  dispose(): void {
    this.patching?.dispose();
    this.capturing?.dispose();
  }
}

/** For a test under another environment. */
export function standaloneCaptureOutput(realm: Realm): CaptureOutput {
  let shared: Capturing | undefined;
  return exposeCapture(realm, () => (shared ??= createCapturing(realm)));
}

function createCapturing(realm: Realm, attemptOfCaller?: () => Attempt | undefined): Capturing {
  return new (capturing().Capturing)(realm, attemptOfCaller);
}

function exposeCapture(realm: Realm, current: () => Capturing): CaptureOutput {
  return realm.expose((program: () => unknown) => current().run(program)) as CaptureOutput;
}
