import { MAJORS } from '../support/Project';
import { BABEL_CONFIG, expectAllToPass, projectOf, RUNTIMES } from './suites';

const ANY = ['builtIns', 'commonJsAtTop', 'inCallback', 'inHelper', 'tangled', 'usedWhileLoading'];
const COMMON_JS = [...ANY, 'afterDeclaration', 'ownMock'];

const tsconfig = { allowJs: true, isolatedModules: true, module: 'commonjs', target: 'es2022', esModuleInterop: true };
const LOADERS = {
  'ts-jest': { suites: [...COMMON_JS, 'topImport'], transform: ['ts-jest', { tsconfig, diagnostics: false }] },
  'babel-jest': { suites: [...COMMON_JS, 'topImport'], transform: 'babel-jest' },
  swc: { suites: [...COMMON_JS, 'topImportReadOnly'], transform: ['@swc/jest', { jsc: { target: 'es2022' } }] },
  esm: { suites: [...ANY, 'topImportReadOnly', 'ownEsmMock', 'esmRefusals', 'belowBuiltIn'], transform: undefined },
};

const SETTINGS = {
  plain: {},
  resets: { resetModules: true, resetMocks: true, restoreMocks: true, injectGlobals: false },
};

const FILES = {
  ...BABEL_CONFIG,
  ...RUNTIMES,
  'node_modules/dual/package.json': JSON.stringify({ exports: { import: './a.mjs', require: './a.cjs' } }),
  'node_modules/dual/a.mjs': "export const which = () => 'real';",
  'node_modules/dual/a.cjs': "exports.which = () => 'real';",
};

const ESM = [{ 'package.json': '{ "type": "module" }' }, { NODE_OPTIONS: '--experimental-vm-modules' }] as const;

function entryOf(loader: keyof typeof LOADERS) {
  const { suites, transform } = LOADERS[loader];
  const moduleNameMapper = { '^@/(.*)$': '<rootDir>/src/$1.js' };
  return { suites, transform: transform ? { '\\.js$': transform } : {}, moduleNameMapper };
}

function run(major: number, loaders: (keyof typeof LOADERS)[], files = {}, env = {}) {
  const entries = loaders.flatMap((loader) =>
    Object.entries(SETTINGS).map(([name, settings]) => {
      const entry = entryOf(loader);
      // With `resetModules`, Jest itself parts the test's imports from those of the code under test.
      const sharing = loader === 'esm' ? ['sharedState', 'lateSharedState'] : ['sharedState'];
      const suites = name === 'plain' ? [...entry.suites, ...sharing] : entry.suites;
      return [`${loader}:${name}`, { ...entry, ...settings, suites }];
    }),
  );
  expectAllToPass(projectOf('loading', major, { ...FILES, ...files }), Object.fromEntries(entries), env);
}

describe.each(MAJORS)('the loading table on Jest %i', (major) => {
  test('holds for ts-jest, babel-jest and @swc/jest', () => run(major, ['ts-jest', 'babel-jest', 'swc']));

  test('holds for native ESM', () => run(major, ['esm'], ...ESM));

  test('holds for CommonJS where the hooks cannot attach', () => {
    const unhooked = (loader: keyof typeof LOADERS, runtime: string, settings: object) => {
      const entry = entryOf(loader);
      // That suite resets the modules within a case.
      return { ...entry, ...settings, runtime, suites: entry.suites.filter((suite) => suite !== 'ownMock') };
    };
    expectAllToPass(projectOf('loading', major, FILES), {
      'ts-jest': unhooked('ts-jest', '<rootDir>/bypassing.cjs', SETTINGS.plain),
      'babel-jest': unhooked('babel-jest', '<rootDir>/unmet.cjs', SETTINGS.resets),
      swc: unhooked('swc', '<rootDir>/unmet.cjs', SETTINGS.plain),
    });
  });

  test('is refused for native ESM where the hooks cannot attach', () => {
    const config = { runtime: '<rootDir>/unmet.cjs', testMatch: ['**/inHelper.spec.js'] };
    const { errors } = projectOf('loading', major, { ...FILES, ...ESM[0] })
      .configure(config)
      .jest([], ESM[1]);
    expect(Object.values(errors)).toEqual(Array(2).fill(expect.stringMatching(/cannot attach.*native ES modules/)));
  });
});
