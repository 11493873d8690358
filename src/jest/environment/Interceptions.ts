import type { JestEnvironment } from '@jest/environment';
import type { Circus } from '@jest/types';
import type { TestFile } from '../../checks/TestFile';
import { lazily } from '../../disk/nodeFs';
import { RemasterError } from '../../model/errors';
import type { CaseRunner } from '../../patching/CaseRunner';
import { createPatchRegistry, type PatchRegistryClass } from '../../patching/PatchRegistry';
import { Capturing, type Captured } from '../../running/captureOutput';
import type { Realm } from '../../sandbox/Realm';
import { ModuleAccess } from '../internals/modules/ModuleAccess';

const patching = lazily<typeof import('../../patching/CaseRunner')>(() => require('../../patching/CaseRunner'));

type CaptureOutput = <R>(program: () => R) => Captured<R>;

/** `PatchRegistry` and `captureOutput` of one test file. What they have replaced is put back when a test ends. */
export class Interceptions {
  readonly PatchRegistry: PatchRegistryClass;
  readonly captureOutput: CaptureOutput;
  private modules?: ModuleAccess;
  private caseRunner?: CaseRunner;
  private capturing?: Capturing;

  constructor(environment: JestEnvironment, setupFiles: string[], file: TestFile) {
    const { realm, place, runner } = file;
    this.modules = new ModuleAccess(environment, setupFiles, place);
    this.PatchRegistry = createPatchRegistry(realm, () => {
      if (!this.modules)
        throw new RemasterError('A PatchRegistry was made after its test file had ended. Await that code.');
      return (this.caseRunner ??= new (patching().CaseRunner)(file, this.modules.get()));
    });
    this.captureOutput = realm.expose((program: () => unknown) => {
      this.capturing ??= new Capturing(realm, () => runner.attemptOfCaller());
      return this.capturing.run(program);
    }) as CaptureOutput;
  }

  handle(event: Circus.Event): void {
    this.modules?.handle(event);
    if (event.name === 'test_done') {
      this.caseRunner?.swapper.endTest(event.test);
      this.capturing?.endTest(event.test);
    } else if (this.caseRunner && 'hook' in event) {
      this.caseRunner.isTearingDown = event.name === 'hook_start' && event.hook.type.startsWith('after');
    }
  }

  dispose(): void {
    this.caseRunner?.swapper.dispose();
    this.capturing?.dispose();
    this.modules?.dispose();
    // The sandbox may outlive its environment, and `--detectLeaks` must not find that through us.
    this.modules = this.caseRunner = undefined;
  }
}

/** For a test under another environment. */
export function standaloneCaptureOutput(realm: Realm): CaptureOutput {
  let shared: Capturing | undefined;
  const run = (program: () => unknown) => (shared ??= new Capturing(realm)).run(program);
  return realm.expose(run) as CaptureOutput;
}
