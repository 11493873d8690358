import fs from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { Project } from '../support/Project';

/** Two cases with different values. */
const CASES = {
  'cases/ann/name.json': '"ann"',
  'cases/ann/limit.json': '1',
  'cases/bob/name.json': '"bob"',
  'cases/bob/limit.json': '2',
};

/** A project made of a folder beside this file. Its `.spec.js` files are the tests of the inner Jest. */
export function projectOf(folder: string, major: number, files: Parameters<Project['write']>[0] = {}) {
  const project = new Project({ ...CASES, ...files }, { major });
  fs.cpSync(path.join(__dirname, folder), project.root, { recursive: true });
  return project;
}

/** `PASS project file` or `FAIL project file` for each test file of a run, sorted. */
export function verdicts({ stderr }: { stderr: string }) {
  const lines = stripVTControlCharacters(stderr).matchAll(/^(PASS|FAIL) (\S+) .*?([\w-]+)\.spec\.js/gm);
  return [...new Set(Array.from(lines, ([, verdict, project, file]) => `${verdict} ${project} ${file}`))].sort();
}

export const BABEL_CONFIG = {
  // The CommonJS plugin rewrites `import()` only when this flag of preset-env's is set.
  'babel.config.js': `module.exports = { plugins: [
    () => ({ pre() { this.file.set('@babel/plugin-proposal-dynamic-import', '7'); }, visitor: {} }),
    '@babel/plugin-transform-modules-commonjs',
  ] };`,
};

/** Modules for Jest's `runtime` option that the hooks cannot attach to, each for another reason. */
export const RUNTIMES = {
  // Its constructor never passes the method in which we meet it.
  'unmet.cjs': `const { default: Runtime } = require('jest-runtime');
    module.exports = class extends Runtime {
      resetModules() { if (this.isBuilt) super.resetModules(); }
      isBuilt = true;
    };`,
  // Its `require` does not pass the method that we wrap.
  'bypassing.cjs': `const { default: Runtime } = require('jest-runtime');
    module.exports = class extends Runtime {
      requireModuleOrMock = Runtime.prototype.requireModuleOrMock.bind(this);
    };`,
};

type Entry = { suites: string[]; [option: string]: unknown };

/** Runs one Jest with a project for each entry, and expects all their suites to pass. */
export function expectAllToPass(project: Project, entries: Record<string, Entry>, env = {}) {
  const projects = Object.entries(entries).map(([displayName, { suites, ...config }]) => ({
    displayName,
    testEnvironment: 'jest-remaster',
    testMatch: suites.map((suite) => `**/${suite}.spec.js`),
    ...config,
  }));
  const result = project.configure({ projects }).jest(['--noStackTrace'], env);
  const expected = Object.entries(entries).flatMap(([name, { suites }]) => suites.map((x) => `PASS ${name} ${x}`));
  expect(result.status === 0 ? '' : result.stderr).toBe('');
  expect(verdicts(result)).toEqual(expected.sort());
}
