import { discoverTestCases } from 'jest-remaster';
import { daysLeft, today } from './src/deadline';

const patcher = new PatchRegistry().addFilePatch('now.txt', {
  target: 'globalThis#Date.now',
  loader: (text) => Date.parse(text.trim()),
});

test.each(discoverTestCases('cases/clock'))('%s', (testCase) =>
  patcher.mock(testCase, () => {
    goldenMaster.check(daysLeft('2030-01-31'), testCase.expected({ suffix: '.txt' }));
  }),
);

afterEach(() => jest.useRealTimers());

test.each(discoverTestCases('cases/clock'))('%s, with fake timers', (testCase) => {
  jest.useFakeTimers({ now: new Date(testCase.read('now.txt').trim()) });
  goldenMaster.check(today(), testCase.expected({ suffix: '.today' }));
});
