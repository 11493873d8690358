import path from 'node:path';
import type { GoldenMaster } from '../../checks/goldenMaster';
import { createHelpers } from '../../checks/helpers';
import type { PatchRegistryClass } from '../../patching/PatchRegistry';
import { Inputs } from '../../sandbox/Inputs';
import { Place } from '../../sandbox/Place';
import { Realm } from '../../sandbox/Realm';
import { installGlobals, type Api } from './api';
import { standaloneCaptureOutput } from './Interceptions';
import { withRemaster } from './withRemaster';

/** The exports where our environment is not running: when Jest loads it, and in a test under another one. */
export function createOutsideApi(): Api {
  const globals = globalThis as unknown as Record<symbol, { state?: { testPath?: string } } | undefined>;
  const testPath = globals[Symbol.for('$$jest-matchers-object')]?.state?.testPath;
  const place = new Place(testPath ?? path.resolve('test'), process.cwd(), process.cwd());

  const goldenMaster = Object.defineProperty(
    Object.fromEntries(
      ['check', 'checkAll', 'checkEach', 'checkFiles', 'checkTree', 'withDefaults'].map((name) => [name, refusal('goldenMaster')]),
    ),
    'mode',
    { get: refusal('goldenMaster') },
  ) as unknown as GoldenMaster;

  // Jest's node environment cannot even be loaded inside jsdom.
  const isSandbox = Symbol.for('jest-native-promise') in globalThis;
  const realm = new Realm(globalThis);
  const api = {
    ...createHelpers({ realm, place, inputs: new Inputs() }),
    goldenMaster,
    PatchRegistry: refusal('PatchRegistry') as unknown as PatchRegistryClass,
    captureOutput: standaloneCaptureOutput(realm),
    runProcess: refusal('runProcess'),
    withRemaster,
    Environment: isSandbox ? refusal('This import') : withRemaster(nodeEnvironment()),
  };
  // A test that uses the globals should get the advice too, and not a bare ReferenceError.
  if (isSandbox && !('goldenMaster' in globalThis)) installGlobals(globalThis, api);
  return api;
}

function nodeEnvironment() {
  return (require('jest-environment-node') as typeof import('jest-environment-node')).TestEnvironment;
}

function refusal(name: string): () => never {
  return function () {
    throw new Error(
      `${name} needs the jest-remaster environment. Add this line to the Jest config:\n\n` +
        "  testEnvironment: 'jest-remaster',\n\nFor jsdom, use 'jest-remaster/jsdom'.",
    );
  };
}
