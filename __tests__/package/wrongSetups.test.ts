import fs from 'node:fs';
import path from 'node:path';
import { Project } from '../support/Project';

const MATCHER = "test('bare', () => expect('a').toMatchGolden());";
const IMPORTING = `const { runProcess } = require('jest-remaster');
  test('global', () => goldenMaster.check('a', 'a.txt'));
  test('matcher', () => expect('a').toMatchGolden());
  test('thrown', () => expect(() => null.a).toThrowGolden());`;

const each = (errors: Record<string, string>, advice: string) =>
  expect([errors.global, errors.matcher, errors.thrown]).toEqual(
    ['goldenMaster', 'toMatchGolden', 'toThrowGolden'].map((name) => expect.stringContaining(`${name} ${advice}`)),
  );

test('under another environment, a test is told what selected it', () => {
  const run = new Project(
    {
      'a.test.js': `${IMPORTING} test('process', () => runProcess('true'));`,
      'b.test.js': `/**\n * @jest-environment jsdom\n */ ${MATCHER}`,
      'c.test.js': `expect.extend({ toMatchGolden: () => ({ pass: true }) }); require('jest-remaster');
        test('own', () => expect('a').toMatchGolden());`,
    },
    { config: { testEnvironment: 'node' } },
  ).jest();
  each(run.errors, 'needs the jest-remaster environment. Add this line');
  expect(run.errors.process).toContain('runProcess needs the jest-remaster environment');
  expect(run.stderr).toMatch(
    /^b.test.js: toMatchGolden .* asks for "jsdom".*\s+@jest-environment jest-remaster\/jsdom$/m,
  );
  expect(run.statuses.own).toBe('passed');
});

test('under jest-jasmine2, checks name the test runner, and other tests run', () => {
  const files = { 'a.test.js': `${IMPORTING} test('other', () => expect(1).toBe(1));` };
  const run = new Project(files, { config: { testRunner: 'jest-jasmine2' } }).jest();
  each(run.errors, "needs Jest's default test runner");
  expect(run.statuses.other).toBe('passed');
});

test('under jest-light-runner, checks name the runner', () => {
  const project = new Project({ 'a.test.js': IMPORTING }, { config: { runner: 'jest-light-runner' } });
  each(project.jest().errors, 'needs a test environment, and this code runs in none');
  const { stderr } = project.write({ 'a.test.js': MATCHER }).jest();
  expect(stderr).toContain('a.test.js: toMatchGolden needs a test environment');
});

test('a missing environment comes with the line that installs it', () => {
  const project = new Project({ 'pnpm-lock.yaml': '' });
  // Out of the workspace, no package is in reach.
  const alone = fs.mkdtempSync(path.join(process.env.REMASTER_WORKSPACES, 'alone-'));
  fs.cpSync(path.join(project.workspace, 'node_modules', 'jest-remaster'), alone, { recursive: true });
  for (const [entry, peer] of [
    ['index', 'jest-environment-node'],
    ['jsdom', 'jest-environment-jsdom'],
  ]) {
    expect(project.node([path.join(alone, 'dist', entry)]).stderr).toContain(`Run: pnpm add --save-dev ${peer}\n`);
  }
});
