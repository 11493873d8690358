import path from 'node:path';
import type { TestEnvironment } from 'jest-environment-node';
import type { PatchRegistryClass } from '../../patching/PatchRegistry';
import { Realm } from '../../sandbox/Realm';
import { Inputs, Place } from '../../sandbox/Surroundings';
import { createHelpers, installGlobals, type Api } from './api';
import { standaloneCaptureOutput } from './Interceptions';
import {
  loadPeer,
  refusal,
  refusingGoldenMaster,
  refusingMatchers,
  UNDER_NO_ENVIRONMENT,
  underAnotherEnvironment,
} from './refusals';
import { withRemaster } from './withRemaster';

/** What Jest's `expect` keeps on the global object. */
interface ExpectGlobal {
  state?: { testPath?: string };
  matchers?: Record<string, unknown>;
}

/** The exports where our environment is not running: when Jest loads it, and in a test under another one. */
export function createOutsideApi(): Api {
  const expect = Reflect.get(globalThis, Symbol.for('$$jest-matchers-object')) as ExpectGlobal | undefined;
  const isSandbox = Symbol.for('jest-native-promise') in globalThis;
  const testPath = expect?.state?.testPath ?? testPathByPublicMeans(isSandbox);
  const place = new Place(testPath ?? path.resolve('test'), process.cwd(), process.cwd());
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

/** Relative paths start at the test file, so it has to be found even if Jest keeps its state elsewhere. */
function testPathByPublicMeans(isSandbox: boolean): string | undefined {
  const expect = Reflect.get(globalThis, 'expect') as { getState?: () => ExpectGlobal['state'] } | undefined;
  return expect?.getState?.()?.testPath ?? (isSandbox ? require.main?.filename : undefined);
}

function nodeEnvironment(): typeof TestEnvironment {
  return loadPeer<typeof import('jest-environment-node')>('jest-remaster', 'jest-environment-node').TestEnvironment;
}
