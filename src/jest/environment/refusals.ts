import type { GoldenMaster } from '../../checks/goldenMaster';
import { readFile } from '../../disk/read';
import { quietly } from '../../disk/write';

/** Gives the rest of a sentence that starts with the name of what cannot work. */
export type Why = () => string;

const CHECKS = ['check', 'checkAll', 'checkEach', 'checkFiles', 'checkTree', 'withDefaults'] as const;
const MATCHERS = ['toMatchGolden', 'toThrowGolden'];

export const UNDER_JASMINE =
  "needs Jest's default test runner, jest-circus: jest-jasmine2 does not tell an environment about its tests. Remove " +
  '`testRunner` from the Jest config, and unset JEST_JASMINE.';

export const UNDER_NO_ENVIRONMENT =
  'needs a test environment, and this code runs in none. A `runner` such as jest-light-runner ignores ' +
  '`testEnvironment`: remove it from the Jest config, or give these tests one of `projects` without it. Nor can ' +
  '`globalSetup` or a plain script make checks.';

export function underAnotherEnvironment(testFile: string | undefined): string {
  let own: string | undefined;
  quietly(
    () => (own = /^\s*\/\*(?:(?!\*\/)[^])*?@jest-environment[ \t]+([^\s*]+)/.exec(String(readFile(testFile!)))?.[1]),
  );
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
