import { spawn } from 'node:child_process';
import { tmpdir } from 'node:os';
import { discoverTestCases, discoverTestFiles, resolveWithOverride } from '../../cases/discovery';
import type { DiscoverCasesOptions, DiscoverFilesOptions } from '../../cases/discovery';
import { createGoldenMaster, type GoldenMaster } from '../../checks/goldenMaster';
import type { TestFile } from '../../checks/TestFile';
import { lazily } from '../../disk/nodeFs';
import { realPath } from '../../disk/read';
import type { Equals, Normalizer, PathLike, Untyped } from '../../model/options';
import { aString, someText, validateArgument } from '../../model/validation';
import type { PatchRegistryClass } from '../../patching/PatchRegistry';
import type { Captured } from '../../running/captureOutput';
import { SCRUBBED_CWD, type RunProcess } from '../../running/options';
import type { ProcessRunner } from '../../running/ProcessRunner';
import type { Surroundings } from '../../sandbox/Surroundings';
import {
  jsonNormalizer,
  scrub,
  scrubAnsi,
  scrubTimestamps,
  scrubUuids,
  sortLines,
  whitespaceNormalizer,
  type Scrubber,
} from '../../text/normalizers';
import { numbersWithin, type Tolerance } from '../../text/numbersWithin';
import { pathScrubber } from '../../text/pathScrubber';
import { printMockCalls, type MockCalls } from '../../text/printers';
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

/** The exports that need no running test, made native to one sandbox. */
export function createHelpers(here: Surroundings) {
  const { realm, place } = here;
  const normalizer = (name: string, normalize: Normalizer): Normalizer =>
    realm.expose((text: string) => {
      validateArgument(name, 'the text', text, aString);
      return normalize(text);
    });
  const scrubber = (name: string, given: Scrubber): Scrubber =>
    Object.assign(normalizer(name, given), { unnumbered: normalizer(`${name}.unnumbered`, given.unnumbered) });
  let scrubPaths: Normalizer | undefined;

  return {
    MalformedTestCase: realm.MalformedTestCase,
    discoverTestCases: realm.expose((baseDir: PathLike, options?: DiscoverCasesOptions) => {
      return discoverTestCases(here, baseDir, options);
    }),
    discoverTestFiles: realm.expose(
      (baseDir: PathLike, pattern: string | readonly string[], options?: DiscoverFilesOptions) => {
        return discoverTestFiles(here, baseDir, pattern, options);
      },
    ),
    resolveWithOverride: realm.expose((base: PathLike, override?: PathLike) =>
      resolveWithOverride(here, base, override),
    ),
    whitespaceNormalizer: normalizer('whitespaceNormalizer', whitespaceNormalizer),
    jsonNormalizer: normalizer('jsonNormalizer', jsonNormalizer),
    sortLines: normalizer('sortLines', sortLines),
    mockCallsSerializer: realm.expose((name: string) => {
      validateArgument('mockCallsSerializer', 'the name', name, someText);
      return realm.expose((calls: MockCalls) => printMockCalls(name, calls));
    }),
    scrubAnsi: normalizer('scrubAnsi', scrubAnsi),
    scrubUuids: scrubber('scrubUuids', scrubUuids),
    scrubTimestamps: scrubber('scrubTimestamps', scrubTimestamps),
    scrubPaths: normalizer('scrubPaths', (text) => (scrubPaths ??= scrubberFor(place.projectRoot))(text)),
    scrub: realm.expose((pattern: RegExp | string, label: string) => scrubber('scrub', scrub(pattern, label))),
    numbersWithin: realm.expose((tolerance: Tolerance): Equals => realm.expose(numbersWithin(tolerance))),
  };
}

function scrubberFor(root: string): Normalizer {
  // On macOS the temp directory is reached through a symlink, and programs print either path.
  const spellings = (path: string, label: string) =>
    [...new Set([path, realPath(path)])].map((path) => ({ path, label }));
  const scrubFolders = pathScrubber([...spellings(root, '<root>'), ...spellings(tmpdir(), '<tmp>')]);
  return (text) => scrubFolders(text).replace(SCRUBBED_CWD, '<cwd>');
}

// Core modules are shared with the sandbox, so `jest.spyOn` reaches us. These were taken before any test ran.
const system = { spawn, tmpdir };
const running = lazily<typeof import('../../running/ProcessRunner')>(() => require('../../running/ProcessRunner'));

/** `runProcess` for one test file. Its code is loaded by the first call. */
function createRunProcess(file: TestFile): RunProcess {
  const { realm } = file;
  let runner: ProcessRunner | undefined;
  const runProcess: RunProcess = (command, args = [], options) => {
    const site = realm.site(runProcess);
    const run = (runner ??= new (running().ProcessRunner)(file, system)).run(command, args, options);
    const promise: ReturnType<RunProcess> = new realm.Promise((resolve, reject) => {
      run.then(
        (result) => resolve(realm.object(result)),
        (error: unknown) => {
          // A test may leave a process running for its own end to stop, and then nobody waits for it.
          if (error instanceof running().EndedWithTest) promise.catch(() => {});
          // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- whatever was thrown passes on
          reject(realm.adopt(error, () => site));
        },
      );
    });
    return promise;
  };
  return realm.native(runProcess);
}
