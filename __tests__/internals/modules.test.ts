// What PatchRegistry does on a Jest whose module runtime or mocks no longer behave as the source assumes.
import { Project } from '../support/Project';
import { breaking, changedJest, VERSIONS, type Edit } from './changedJest';

const runtime = (from: string, to: string) => ({ file: 'jest-runtime/build/index.js', from, to });
const UNMET = { file: 'jest-runtime/build/index.js', renamed: 'main.js' };

const CASES = { 'cases/ann/name.json': '"ann"', 'cases/bob/name.json': '"bob"' };
const RIGHT = { 'ann.txt': 'ann\n', 'bob.txt': 'bob\n' };
const patcher = (target: string) =>
  `const patcher = new PatchRegistry().addFilePatch('name.json', { target: '${target}' });`;
const eachCase = (output: string) => `test.each(['ann', 'bob'])('%s', (name) =>
  patcher.mock('cases/' + name, () => goldenMaster.check(${output}, 'out/' + name + '.txt')));`;

/** The code under test keeps what it gets while it loads, so each case has to load it afresh. */
const KEEPS = {
  'api.js': "exports.name = () => 'real';",
  'app.js': "exports.name = require('./api').name();",
  'a.test.js': `${patcher('./api#name')} require('./app'); ${eachCase("require('./app').name")}`,
};

function update(files: Record<string, string>, edits: Edit[], env = {}) {
  const project = new Project({ ...CASES, ...files });
  const run = changedJest(project, edits, ['-u'], env);
  return { ...run, written: project.files('out') };
}

function expectRight({ status, stderr, written }: ReturnType<typeof update>) {
  expect([status === 0 ? '' : stderr, written]).toEqual(['', RIGHT]);
}

function expectRefusal({ status, stderr, written }: ReturnType<typeof update>, reason: string) {
  expect(stderr).toMatch(new RegExp(`${VERSIONS.source}.*${reason}`));
  expect([status, written]).toEqual([1, {}]);
}

breaking('jest/internals/runtime', 'patching works without meeting the runtime', () => {
  expectRight(update(KEEPS, [UNMET]));
});

breaking('jest/internals/modules/HookedModules', 'patching works if require passes by the hook', () => {
  const bound =
    'this.requireModuleOrMock = this.requireModuleOrMock.bind(this); const fixed = this.requireModuleOrMock;';
  const edits = [
    runtime('this._config = config;', `${bound} this._config = config;`),
    runtime('=> this.requireModuleOrMock(', '=> fixed('),
  ];
  expectRight(update(KEEPS, edits));
});

breaking('jest/internals/modules/runtimeState', 'patching works if a map has another name', () => {
  expectRight(update(KEEPS, [runtime('explicitCjsMock', 'explicitMocks')]));
});

breaking('jest/internals/modules/runtimeState', 'a jest.doMock that goes unseen is an error', () => {
  const unseen = runtime('this.explicitCjsMock.set(', 'Map.prototype.set.call(this.explicitCjsMock, ');
  expectRefusal(update(KEEPS, [unseen]), "from the test's own");
});

breaking('jest/internals/modules/ImportTracker', 'a module that cannot be reloaded is an error', () => {
  const prefixed = `moduleRegistry = new (class extends Map {
    get(key) { return super.get(key.replace(/^(cjs )?/, 'cjs ')); }
    has(key) { return super.has(key.replace(/^(cjs )?/, 'cjs ')); }
    set(key, value) { return super.set(key.replace(/^(cjs )?/, 'cjs '), value); }
  })();`;
  expectRefusal(update(KEEPS, [runtime('\n  moduleRegistry = new Map();', `\n${prefixed}`)]), 'cannot reload');
});

breaking('jest/internals/modules/ModuleAccess', 'no hooks and no setup file are an error', () => {
  const ignored = { file: 'jest-runner/build/index.js', from: 'of projectConfig.setupFiles)', to: 'of [])' };
  expectRefusal(update(KEEPS, [UNMET, ignored]), 'cannot get at the `jest` object');
});

breaking('jest/internals/modules/UnhookedModules', 'loads that nothing tells of are an error', () => {
  const kept = runtime('vmContext = this.environment.getVmContext()', 'vmContext = this.environment.context');
  expectRefusal(update(KEEPS, [UNMET, kept]), 'cannot tell when a module loads');
});

breaking('jest/internals/modules/isReadByJest', 'a Jest whose frames are not known is an error', () => {
  const moved = { file: '@jest/transform/build/index.js', renamed: '../lib/index.js' };
  expectRefusal(update(KEEPS, [moved]), "cannot tell Jest's own calls");
});

breaking('jest/internals/modules/JestEsm', 'ES modules that go unseen are an error', () => {
  const files = {
    'package.json': '{ "type": "module" }',
    'api.js': "export const name = () => 'real';",
    'a.test.js': `import * as api from './api.js'; ${patcher('./api.js#name')} ${eachCase('api.name()')}`,
  };
  const direct = runtime(
    'new (_nodeVm().SourceTextModule)(',
    'new (_nodeVm().SourceTextModule.prototype.constructor)(',
  );
  expectRefusal(update(files, [direct], { NODE_OPTIONS: '--experimental-vm-modules' }), 'native ES modules');
});

breaking('patching/mocks', "a mock of the test's own that cannot be driven is an error", () => {
  const code = `jest.mock('./api'); ${patcher('./api#name')} ${eachCase("String(require('./api').name())")}`;
  const atOnce = { file: 'jest-mock/build/index.js', from: '(0, _jestUtil().isPromise)(returnedValue)', to: 'false' };
  expectRefusal(update({ 'api.js': KEEPS['api.js'], 'a.test.js': code }, [atOnce]), 'cannot drive');
});

breaking('jest/internals/modules/DoMockModules', 'a copy of the exports that goes unseen is an error', () => {
  const files = {
    'api.js': KEEPS['api.js'],
    'a.test.js': `import * as api from './api'; ${patcher('./api#name')} ${eachCase('api.name()')}`,
    'babel.config.js': "module.exports = { plugins: ['@babel/plugin-transform-modules-commonjs'] };",
    'jest.config.json': '{ "testEnvironment": "jest-remaster", "cache": false }',
  };
  const helpers = '@babel/helpers/lib/helpers-generated.js';
  const uncached = { file: helpers, from: 'cache.set(e,n)', to: 'false' };
  expectRefusal(update(files, [uncached]), 'cannot reach the copy');
  expectRight(update(files, []));
});
