import type { AggregatedResult, TestContext } from '@jest/reporters';
import type { GoldenMaster } from '../../checks/goldenMaster';
import { installLine } from '../../disk/project';
import { bytesIfReadable } from '../../disk/read';
import { codeOf, messageOf } from '../../model/errors';
import { relativeTo } from '../../model/paths';
import { visibleLines } from '../../text/strings';

/** Gives the rest of a sentence that starts with the name of what cannot work. */
export type Why = () => string;

const CHECKS = [
  'check',
  'checkAll',
  'checkEach',
  'checkFiles',
  'checkTree',
  'checkCombinations',
  'withDefaults',
] as const;
const MATCHERS = ['toMatchGolden', 'toThrowGolden'];

export const UNDER_JASMINE =
  "needs Jest's default test runner, jest-circus: jest-jasmine2 does not tell an environment about its tests. Remove " +
  '`testRunner` from the Jest config, and unset JEST_JASMINE.';

export const UNDER_NO_ENVIRONMENT =
  'needs a test environment, and this code runs in none. A `runner` such as jest-light-runner ignores ' +
  '`testEnvironment`: remove it from the Jest config, or give these tests one of `projects` without it. Nor can ' +
  '`globalSetup` or a plain script make checks.';

export function underAnotherEnvironment(testFile: string | undefined): string {
  const source = String(testFile && bytesIfReadable(testFile));
  const own = /^\s*\/\*(?:(?!\*\/)[^])*?@jest-environment[ \t]+([^\s*]+)/.exec(source)?.[1];
  const ours = own?.includes('jsdom') ? 'jest-remaster/jsdom' : 'jest-remaster';
  return own
    ? `needs the jest-remaster environment, but the comment at the top of the test file asks for "${own}". Change ` +
        `that to:\n\n  @jest-environment ${ours}\n\nOr remove it, if the Jest config has testEnvironment: '${ours}'.`
    : "needs the jest-remaster environment. Add this line to the Jest config:\n\n  testEnvironment: 'jest-remaster',\n\n" +
        "For jsdom, use 'jest-remaster/jsdom'. With `projects`, it goes into each project.";
}

export function refusal(name: string, why: Why): () => never {
  return function () {
    throw new Error(`${name} ${why()}`);
  };
}

export function refusingGoldenMaster(why: Why): GoldenMaster {
  const refuse = refusal('goldenMaster', why);
  const checks = Object.fromEntries(CHECKS.map((name) => [name, refuse]));
  return Object.defineProperty(checks, 'mode', { get: refuse }) as unknown as GoldenMaster;
}

/** For `expect.extend`. Without them, a test says no more than "is not a function". */
export function refusingMatchers(why: Why): Record<string, () => never> {
  return Object.fromEntries(MATCHERS.map((name) => [name, refusal(name, why)]));
}

/** jest-jasmine2 hands its `expect` to nobody, so we wait for it to set the global. */
export function refuseMatchersUnderJasmine(global: object): void {
  Object.defineProperty(global, 'expect', {
    configurable: true,
    set(value: { extend(matchers: object): void }) {
      Object.defineProperty(global, 'expect', { value, configurable: true, enumerable: true, writable: true });
      value.extend(refusingMatchers(() => UNDER_JASMINE));
    },
  });
}

/** Loads one of Jest's environments, which the project has to install, since its version must be that of Jest. */
export function loadPeer<T>(entry: string, name: string): T {
  try {
    return require(name) as T;
  } catch (error) {
    // Yarn PnP has words of its own for it.
    const isAbsent = new RegExp(`^(Cannot find module '|.* tried to access )${name}[' ]`).test(messageOf(error));
    if (codeOf(error) !== 'MODULE_NOT_FOUND' || !isAbsent) throw error;
    // eslint-disable-next-line preserve-caught-error -- the cause says no more than this
    throw new Error(`${entry} needs ${name}. Run: ${installLine(name)}\nFor Jest 29, ask for ${name}@29.`);
  }
}

const UNKNOWN_NAME =
  /ReferenceError: (goldenMaster|PatchRegistry) is not defined|TypeError: .*\.(to(?:Match|Throw)Golden) is not a function/;

/** A test file under another environment that imports nothing of ours gets no advice of its own, so it comes here. */
export function setupAdvice(
  root: string,
  results: AggregatedResult,
  ours: Set<string>,
  contexts: Set<TestContext>,
): string[] {
  const isLight = [...contexts].some(({ config }) => config.runner.includes('jest-light-runner'));
  for (const { testFilePath, failureMessage } of results.testResults) {
    const match = ours.has(testFilePath) ? null : UNKNOWN_NAME.exec(failureMessage ?? '');
    if (!match) continue;
    const why = isLight ? UNDER_NO_ENVIRONMENT : underAnotherEnvironment(testFilePath);
    return [visibleLines(`${relativeTo(root, testFilePath)}: ${match[1] ?? match[2]} ${why}`)];
  }
  return [];
}
