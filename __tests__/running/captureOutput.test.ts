import { projectOf, verdicts } from '../patching/suites';
import { MAJORS } from '../support/Project';

const project = (displayName: string, testEnvironment: string, ...suites: string[]) => {
  return { displayName, testEnvironment, transform: {}, testMatch: suites.map((suite) => `**/${suite}.spec.js`) };
};

test.each(MAJORS)('captureOutput and mockCallsSerializer work in any environment on Jest %i', (major) => {
  const projects = [
    project('ours', 'jest-remaster', 'capture', 'withEnvironment'),
    project('jsdom', 'jest-remaster/jsdom', 'capture'),
    project('node', 'node', 'capture'),
  ];
  const run = projectOf('capture', major).configure({ projects }).jest();

  expect(run.failed.map((name) => [name, run.errors[name]])).toEqual([
    ['times out', expect.stringContaining('Exceeded timeout')],
  ]);
  expect(verdicts(run)).toEqual([
    'FAIL ours withEnvironment',
    'PASS jsdom capture',
    'PASS node capture',
    'PASS ours capture',
  ]);
  expect(run.stdout + run.stderr).not.toMatch(/apples|careful|served$/m);
});
