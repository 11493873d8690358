import fs from 'node:fs';
import { Project } from '../support/Project';

// Each copy lies in a directory other than the one that the expected files were made in.
test.each([
  ['bot', 5],
  ['lint-rule', 6],
  ['compiler', 6],
  ['api', 3],
  ['widget', 2],
  ['monorepo', 2],
])('the %s example passes', (name, count) => {
  const run = Project.ofExample(name).jest(['--ci']);
  expect([run.status, run.summary]).toEqual([0, `Golden files: ${count} passed, ${count} total`]);
});

test('volatile output and a generated tree are made afresh, and then pass', () => {
  for (const [name, gone] of [
    ['api', 'cases/tea/expected.json'],
    ['compiler', 'cases/modules/expected'],
  ]) {
    const project = Project.ofExample(name);
    const committed = project.files();
    fs.rmSync(project.path(gone), { recursive: true });
    expect(project.jest().status).toBe(1);
    expect(project.files()).toEqual(committed);
  }
});

test('withRemaster keeps the environment that a preset brings', () => {
  // What React Native's preset does to the resolution of packages.
  const project = Project.ofExample('native').write({
    'node_modules/react-native/jest-preset.js': "module.exports = { testEnvironment: require.resolve('./env.js') };",
    'node_modules/react-native/env.js': `module.exports = class extends require('jest-environment-node').TestEnvironment {
      customExportConditions = ['require', 'react-native'];
    };`,
    'node_modules/dual/package.json': JSON.stringify({ exports: { 'react-native': './a.js', default: './b.js' } }),
    'node_modules/dual/a.js': "module.exports = 'the native build';",
    'node_modules/dual/b.js': "module.exports = 'the Node build';",
    'a.test.js': "test('t', () => goldenMaster.check(require('dual'), 'a.txt'));",
  });
  expect(project.jest(['-u']).status).toBe(0);
  expect(project.read('a.txt')).toBe('the native build\n');
});
