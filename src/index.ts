import type {} from 'expect';
import type { TestEnvironment } from 'jest-environment-node';
import type { GoldenMaster } from './checks/goldenMaster';
import type { GoldenMatchers } from './checks/toMatchGolden';
import type { Api } from './jest/environment/api';
import type * as patching from './patching/PatchRegistry';

export type { CaseData } from './cases/CaseData';
export type { CheckAllOptions, CheckEachOptions } from './checks/checkSeveral';
export type { CombinationValues } from './checks/checkCombinations';
export type { CheckTreeOptions } from './checks/checkTree';
export type { DiscoverCasesOptions, DiscoverFilesOptions } from './cases/discovery';
export type { GoldenMaster } from './checks/goldenMaster';
export type { NamedGoldenOptions } from './checks/toMatchGolden';
export type { Dimensions } from './model/options';
export type { Mode } from './model/mode';
export type {
  CheckOptions,
  Equals,
  MaybeAsync,
  Normalizer,
  PathLike,
  RedactMatchers,
  RemasterOptions,
} from './model/options';
export type { CapturedOutput } from './running/captureOutput';
export type { ProcessOptions, ProcessResult } from './running/options';
export type { FilePatchOptions, PatchMock, PatchOptions } from './patching/PatchRegistry';
export type { Tolerance } from './text/numbersWithin';
export type { Scrubber } from './text/normalizers';

// Jest loads this file as the environment, and again inside each test file that imports it. There it only hands out
// what the environment has prepared, which is quick and out of the reach of `jest.mock`.
const api =
  (globalThis as unknown as Record<symbol, Api | undefined>)[Symbol.for('jest-remaster.api')] ??
  (require('./jest/environment/outside') as typeof import('./jest/environment/outside')).createOutsideApi();

/** The environment, for `testEnvironment: 'jest-remaster'`. */
export default api.Environment as typeof TestEnvironment;

/**
 * Adds jest-remaster to another environment class, whose own hooks still run.
 * @example module.exports = withRemaster(require('jest-environment-node').TestEnvironment);
 */
export const withRemaster = api.withRemaster;

/**
 * Compares output with expected files. Also a global.
 * @example goldenMaster.check(compile('a { b: c }'), 'expected/a.css');
 */
export const goldenMaster = api.goldenMaster;

/**
 * Mocks that the files of a case drive. Also a global.
 * @example const patcher = new PatchRegistry().addFilePatch('user.json', { target: './api#getUser' });
 */
export const PatchRegistry = api.PatchRegistry;
export type PatchRegistry<Files = object, Mocks = object> = patching.PatchRegistry<Files, Mocks>;

/**
 * Runs code and gives its `stdout`, `stderr`, `exitCode` and `value`. `process.exit` ends only that code.
 * @example const { stdout, exitCode } = captureOutput(() => console.log('Hello'));
 */
export const captureOutput = api.captureOutput;

/**
 * Runs a real process, with no shell, in a temp folder. Gives its streams, its exit code and the files that it made.
 * @example const { stdout, outputs } = await runProcess('tsc', ['a.ts'], { copy: testCase.path('input') });
 */
export const runProcess = api.runProcess;

/**
 * Makes a serializer for a Jest mock or its `mock.calls`: a line a call, like `exec("ls", {"cwd": "/"})`.
 * @example goldenMaster.check(exec, 'calls.txt', { serializer: mockCallsSerializer('exec') });
 */
export const mockCallsSerializer = api.mockCallsSerializer;

/**
 * The leaf directories below `baseDir`, or those that `isCase` accepts, in one order on every machine.
 * @example const cases = discoverTestCases('cases', { ignore: 'drafts' });
 */
export const discoverTestCases = api.discoverTestCases;

/**
 * The files below `baseDir` that match a glob. One with no slash matches at any depth.
 * @example const cases = discoverTestFiles('cases', '*.scss');
 */
export const discoverTestFiles = api.discoverTestFiles;

/**
 * For input files: the absolute path of the override if that exists, else of the base.
 * @example const settings = resolveWithOverride('settings.json', `settings.${process.platform}.json`);
 */
export const resolveWithOverride = api.resolveWithOverride;

/**
 * Thrown when a case lacks a file, or has one that cannot be loaded.
 * @example if (!testCase.has('input.js')) throw new MalformedTestCase(`${testCase.id} has no input.`);
 */
export const MalformedTestCase = api.MalformedTestCase;
export type MalformedTestCase = Error;

/**
 * A normalizer: any line end becomes LF, and blanks at line ends go.
 * @example goldenMaster.check(log, 'log.txt', { normalizer: whitespaceNormalizer });
 */
export const whitespaceNormalizer = api.whitespaceNormalizer;

/**
 * A normalizer: two-space JSON with sorted keys. Numbers keep their digits.
 * @example goldenMaster.check(log, 'log.txt', { normalizer: jsonNormalizer });
 */
export const jsonNormalizer = api.jsonNormalizer;

/**
 * A normalizer that sorts the lines, for output that comes in no fixed order.
 * @example goldenMaster.check(log, 'log.txt', { normalizer: sortLines });
 */
export const sortLines = api.sortLines;

/**
 * A normalizer that drops terminal escapes.
 * @example goldenMaster.check(log, 'log.txt', { normalizer: scrubAnsi });
 */
export const scrubAnsi = api.scrubAnsi;

/**
 * A normalizer: UUIDs become `<uuid-1>`, `<uuid-2>`…, so equal ones stay visibly equal. `.unnumbered` gives `<uuid>`.
 * @example goldenMaster.check(log, 'log.txt', { normalizer: scrubUuids });
 */
export const scrubUuids = api.scrubUuids;

/**
 * A normalizer: ISO 8601 dates with a time become `<timestamp-1>`, `<timestamp-2>`… `.unnumbered` gives `<timestamp>`.
 * @example goldenMaster.check(log, 'log.txt', { normalizer: scrubTimestamps });
 */
export const scrubTimestamps = api.scrubTimestamps;

/**
 * A normalizer: the project root becomes `<root>`, the temp directory `<tmp>` and the folder of a `runProcess` `<cwd>`,
 * with `/` in the rest of the path.
 * @example goldenMaster.check(log, 'log.txt', { normalizer: scrubPaths });
 */
export const scrubPaths = api.scrubPaths;

/**
 * Makes a normalizer that turns a string, or what a RegExp matches, into `<label-1>`, `<label-2>`…
 * @example goldenMaster.check(log, 'log.txt', { normalizer: scrub(/pid \d+/, 'pid') });
 */
export const scrub = api.scrub;

/**
 * Makes an `equals` that accepts the same text but for measurements within either tolerance.
 * @example goldenMaster.check(log, 'log.txt', { equals: numbersWithin({ relative: 0.01 }) });
 */
export const numbersWithin = api.numbersWithin;

/* eslint-disable @typescript-eslint/no-namespace, @typescript-eslint/no-empty-object-type -- how Jest's types are extended */
declare global {
  /** Compares output with expected files. */
  const goldenMaster: GoldenMaster;

  /** Mocks that the files of a case drive. */
  const PatchRegistry: patching.PatchRegistryClass;
  type PatchRegistry<Files = object, Mocks = object> = patching.PatchRegistry<Files, Mocks>;

  namespace jest {
    interface Matchers<R> extends GoldenMatchers<R> {}
  }
}

declare module 'expect' {
  interface Matchers<R extends void | Promise<void>> extends GoldenMatchers<R> {}
}
