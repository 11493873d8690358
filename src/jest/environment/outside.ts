import path from 'node:path';
import type { TestEnvironment } from 'jest-environment-node';
import { createHelpers } from '../../checks/helpers';
import type { PatchRegistryClass } from '../../patching/PatchRegistry';
import { Inputs } from '../../sandbox/Inputs';
import { Place } from '../../sandbox/Place';
import { Realm } from '../../sandbox/Realm';
import { installGlobals, type Api } from './api';
import { standaloneCaptureOutput } from './Interceptions';
import { loadPeer } from './loadPeer';
import { refusal, refusingGoldenMaster, refusingMatchers } from './refusals';
import { UNDER_NO_ENVIRONMENT, underAnotherEnvironment } from './refusals';
import { withRemaster } from './withRemaster';

/** What Jest's `expect` keeps on the global object. */
interface ExpectGlobal {
  state?: { testPath?: string };
  matchers?: Record<string, unknown>;
}

/** The exports where our environment is not running: when Jest loads it, and in a test under another one. */
export function createOutsideApi(): Api {
  const expect = Reflect.get(globalThis, Symbol.for('$$jest-matchers-object')) as ExpectGlobal | undefined;
  const testPath = expect?.state?.testPath;
  const place = new Place(testPath ?? path.resolve('test'), process.cwd(), process.cwd());
  const isSandbox = Symbol.for('jest-native-promise') in globalThis;
  const why = () => (isSandbox ? underAnotherEnvironment(testPath) : UNDER_NO_ENVIRONMENT);

  const realm = new Realm(globalThis);
  const api = {
    ...createHelpers({ realm, place, inputs: new Inputs() }),
    goldenMaster: refusingGoldenMaster(why),
    PatchRegistry: refusal('PatchRegistry', why) as unknown as PatchRegistryClass,
    captureOutput: standaloneCaptureOutput(realm),
    runProcess: refusal('runProcess', why),
    withRemaster,
    // Jest's node environment cannot even be loaded inside jsdom.
    Environment: isSandbox ? refusal('This import', why) : withRemaster(nodeEnvironment()),
  };
  // A test that uses the globals or the matchers should get the advice too.
  if ((isSandbox || testPath) && !('goldenMaster' in globalThis)) installGlobals(globalThis, api);
  if (expect?.matchers) Object.assign(expect.matchers, { ...refusingMatchers(why), ...expect.matchers });
  return api;
}

function nodeEnvironment(): typeof TestEnvironment {
  return loadPeer<typeof import('jest-environment-node')>('jest-remaster', 'jest-environment-node').TestEnvironment;
}
