import { createGoldenMaster, type GoldenMaster } from '../../checks/goldenMaster';
import { createHelpers } from '../../checks/helpers';
import type { TestFile } from '../../checks/TestFile';
import type { Untyped } from '../../model/options';
import type { PatchRegistryClass } from '../../patching/PatchRegistry';
import type { Captured } from '../../running/captureOutput';
import type { RunProcess } from '../../running/process/options';
import { createRunProcess } from '../../running/runProcess';
import type { Interceptions } from './Interceptions';
import { refuseMatchersUnderJasmine, refusingGoldenMaster, UNDER_JASMINE } from './refusals';

/** Everything that the package exports, for one sandbox. */
export interface Api extends ReturnType<typeof createHelpers> {
  goldenMaster: GoldenMaster;
  PatchRegistry: PatchRegistryClass;
  captureOutput: <R>(program: () => R) => Captured<R>;
  runProcess: RunProcess;
  withRemaster: <T extends new (...args: Untyped[]) => { global: unknown }>(BaseEnvironment: T) => T;
  Environment: unknown;
}

// The entry point spells this out again, since importing it would load a second module into every sandbox.
export const API_KEY = Symbol.for('jest-remaster.api');

export function createApi(
  file: TestFile,
  { PatchRegistry, captureOutput }: Interceptions,
  testRunner: string,
): Omit<Api, 'withRemaster' | 'Environment'> {
  const isJasmine = /[\\/]jest-jasmine2[\\/]/.test(testRunner);
  if (isJasmine) refuseMatchersUnderJasmine(file.realm.global);
  return {
    ...createHelpers(file),
    goldenMaster: isJasmine ? refusingGoldenMaster(() => UNDER_JASMINE) : createGoldenMaster(file, file.defaults),
    PatchRegistry,
    captureOutput,
    runProcess: createRunProcess(file),
  };
}

export function installGlobals(global: typeof globalThis, { goldenMaster, PatchRegistry }: Api): void {
  Object.assign(global, { goldenMaster, PatchRegistry });
}
