import { MAJORS } from '../support/Project';
import { projectOf, verdicts } from './suites';

const ANY = ['builtIns', 'commonJsAtTop', 'inCallback', 'tangled', 'usedWhileLoading'];
const COMMON_JS = [...ANY, 'afterDeclaration', 'ownMock'];

const tsconfig = { allowJs: true, isolatedModules: true, module: 'commonjs', target: 'es2022', esModuleInterop: true };
const LOADERS = {
  'ts-jest': { suites: [...COMMON_JS, 'topImport'], transform: ['ts-jest', { tsconfig, diagnostics: false }] },
  'babel-jest': { suites: [...COMMON_JS, 'topImport'], transform: 'babel-jest' },
  swc: { suites: [...COMMON_JS, 'topImportReadOnly'], transform: ['@swc/jest', { jsc: { target: 'es2022' } }] },
  esm: { suites: [...ANY, 'topImportReadOnly', 'ownEsmMock', 'esmRefusals'], transform: undefined },
};

const SETTINGS = {
  plain: {},
  resets: { resetModules: true, resetMocks: true, restoreMocks: true, injectGlobals: false },
};

const FILES = {
  // The CommonJS plugin rewrites `import()` only when this flag of preset-env's is set.
  'babel.config.js': `module.exports = { plugins: [
    () => ({ pre() { this.file.set('@babel/plugin-proposal-dynamic-import', '7'); }, visitor: {} }),
    '@babel/plugin-transform-modules-commonjs',
  ] };`,
  'node_modules/dual/package.json': JSON.stringify({ exports: { import: './a.mjs', require: './a.cjs' } }),
  'node_modules/dual/a.mjs': "export const which = () => 'real';",
  'node_modules/dual/a.cjs': "exports.which = () => 'real';",
};

function run(major: number, loaders: (keyof typeof LOADERS)[], files = {}, env = {}) {
  const projects = loaders.flatMap((loader) =>
    Object.entries(SETTINGS).map(([name, settings]) => ({
      displayName: `${loader}:${name}`,
      testEnvironment: 'jest-remaster',
      testMatch: LOADERS[loader].suites.map((suite) => `**/${suite}.spec.js`),
      transform: LOADERS[loader].transform ? { '\\.js$': LOADERS[loader].transform } : {},
      moduleNameMapper: { '^@/(.*)$': '<rootDir>/src/$1.js' },
      ...settings,
    })),
  );
  const result = projectOf('loading', major, { ...FILES, ...files })
    .configure({ projects })
    .jest(['--noStackTrace'], env);
  const expected = loaders.flatMap((loader) =>
    Object.keys(SETTINGS).flatMap((name) => LOADERS[loader].suites.map((suite) => `PASS ${loader}:${name} ${suite}`)),
  );
  expect(result.status === 0 ? '' : result.stderr).toBe('');
  expect(verdicts(result)).toEqual(expected.sort());
}

describe.each(MAJORS)('the loading table on Jest %i', (major) => {
  test('holds for ts-jest, babel-jest and @swc/jest', () => run(major, ['ts-jest', 'babel-jest', 'swc']));

  test('holds for native ESM', () => {
    run(major, ['esm'], { 'package.json': '{ "type": "module" }' }, { NODE_OPTIONS: '--experimental-vm-modules' });
  });
});
