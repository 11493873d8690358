// What happens on a Jest whose runner, reporters or command line no longer behave as the source assumes.
import path from 'node:path';
import { Project } from '../support/Project';
import { inTerminal, Terminal } from '../support/Terminal';
import { breaking, changedJest, changedJestEnv, VERSIONS, type Edit } from './changedJest';

const inPackage = (file: string) => (from: string, to: string) => ({ file, from, to });
const circus = inPackage('jest-circus/build/jestAdapterInit.js');
const core = inPackage('@jest/core/build/index.js');
const runner = inPackage('jest-runner/build/index.js');
const snapshot = inPackage('jest-snapshot/build/index.js');

const check = (text: string, file = 'a.txt') => `test('${text}', () => goldenMaster.check('${text}', '${file}'));`;
const OLD = { 'a.txt': 'old\n' };

const PARALLEL = '/** @remaster-parallel */\n';
const SPLIT = ['--maxWorkers=2', '--no-cache'];
const splitProject = (code: string, config = {}) =>
  new Project({ 'a.test.js': PARALLEL + code }, { config: { testSequencer: 'jest-remaster/sequencer', ...config } });

breaking('jest/internals/AttemptTracker', "checks find their test if Jest's async context is opaque", () => {
  const code = `${check('new')} afterEach(() => goldenMaster.check('hook', 'hook.txt'));
    test.concurrent.each([20, 0])('waits %d', async (ms) => {
      await new Promise((resolve) => setTimeout(resolve, ms));
      goldenMaster.check(String(ms), ms + '.txt');
    });`;
  const project = new Project({ ...OLD, 'hook.txt': 'hook\n', '0.txt': '0\n', 'a.test.js': code });
  const run = changedJest(project, [circus('currentTestIdentity: () => {', 'currentTestIdentity: () => { return {};')]);
  expect(run.failed).toEqual(['new', 'waits 20']);
  expect(project.files()).toEqual({ 'a.txt': 'new\n', 'hook.txt': 'hook\n', '0.txt': '0\n', '20.txt': '20\n' });
});

test('on Jest 29, the promises of a later test file are as they would be without us', () => {
  const bare = "test('bare', () => expect(Object.getOwnPropertySymbols(Promise.resolve())).toEqual([]));";
  // Jest starts with the larger file.
  const files = { ...OLD, 'a.test.js': check('old').padEnd(999), 'b.test.js': `/** @jest-environment node */ ${bare}` };
  expect(Object.entries(new Project(files, { major: 29 }).jest().statuses)).toEqual([
    ['old', 'passed'],
    ['bare', 'passed'],
  ]);
});

test('half-done output is not written, wherever Jest keeps the rejection', () => {
  const rejecting = (file: string) =>
    `test('${file}', () => { Promise.reject(new Error('lost')); goldenMaster.check('half', '${file}'); });`;
  const project = new Project({
    'a.test.js': rejecting('a.txt') + check('whole', 'sound.txt'),
    'b.test.js': `Promise.reject(); ${check('half', 'b.txt')} test('fails', () => { throw new Error('other'); });`,
  });
  const renamed = circus('unhandledRejectionErrorByPromise', 'rejections');
  const run = changedJest(project, [renamed], ['-u']);
  expect(run.errors['a.txt']).toContain('lost');
  expect(project.files()).toEqual({ 'sound.txt': 'whole\n' });
});

test('a rejection that is handled in time for Jest holds up nothing', () => {
  const code = `test('t', async () => {
    const late = Promise.reject(new Error('handled'));
    await new Promise((resolve) => setTimeout(resolve));
    late.catch(() => {});
    goldenMaster.check('whole', 'a.txt');
  });`;
  const project = new Project({ 'a.test.js': code });
  expect([project.jest(['-u', '--waitForUnhandledRejections']).status, project.read('a.txt')]).toEqual([0, 'whole\n']);
});

describe('the state of expect', () => {
  breaking('jest/internals/JestExpect', 'a value that cannot be printed is not stored', () => {
    const project = new Project({ ...OLD, 'a.test.js': "test('t', () => expect({ a: 1 }).toMatchGolden('a.txt'));" });
    const run = changedJest(project, [snapshot('actual: ', 'printed: ')], ['-u']);
    expect([run.errors.t, project.files()]).toEqual([expect.stringMatching(VERSIONS), OLD]);
  });

  breaking('jest/internals/JestExpect', 'a split file saves no snapshot that got past the refusal', () => {
    const project = splitProject("test.each([1, 2, 3, 4])('%d', (n) => expect(n).toMatchSnapshot());");
    const bypass = snapshot('snapshotState.match({', 'snapshotState.constructor.prototype.match.call(snapshotState, {');
    const run = changedJest(project, [bypass], ['-u', ...SPLIT]);
    expect([run.status, run.stderr, project.files()]).toEqual([
      1,
      expect.stringContaining('cannot have snapshots'),
      {},
    ]);
  });
});

describe('the channel', () => {
  const conflict = () => new Project({ 'a.test.js': check('one'), 'b.test.js': check('two') });

  breaking('jest/internals/channel', 'a reporter that gets a copy of its options still finds a conflict', () => {
    const project = conflict();
    const copy = core('new Reporter(this._globalConfig, options,', 'new Reporter(this._globalConfig, { ...options },');
    const run = changedJest(project, [copy], ['-u']);
    expect([run.status, run.summary, project.files()]).toEqual([1, expect.stringContaining('conflict'), {}]);
  });

  breaking('jest/internals/channel', 'a test file that it does not reach writes nothing', () => {
    const project = conflict();
    const copy = 'new Reporter(structuredClone({ ...this._globalConfig, testPathPatterns: 0 }), { ...options },';
    const run = changedJest(project, [core('new Reporter(this._globalConfig, options,', copy)], ['-u']);
    expect([run.status, run.stderr, project.files()]).toEqual([1, expect.stringMatching(VERSIONS), {}]);
  });
});

breaking('jest/internals/runtime', "a docblock's options do not silently replace those of the config", () => {
  const code = `/** @jest-environment-options {"remaster": {"diffLines": 5}} */ ${check('old  ')}`;
  const config = { testEnvironmentOptions: { remaster: { exact: true } } };
  const project = new Project({ ...OLD, 'a.test.js': code, 'b.test.js': "test('other', () => {});" }, { config });
  const run = changedJest(project, [{ file: 'jest-runtime/build/index.js', renamed: 'main.js' }], ['--ci']);
  expect([run.status, run.statuses, run.stderr]).toEqual([1, { other: 'passed' }, expect.stringMatching(VERSIONS)]);
});

breaking('jest/internals/jestProcess', 'flags that jest.run hides cannot be lost', () => {
  const project = new Project({ ...OLD, 'a.test.js': check('new') });
  const [bin, ...flags] = project.jestCommand('--runInBand', '--no-remaster');
  project.write({ 'run.js': `require(${JSON.stringify(path.join(bin, '../..'))}).run(${JSON.stringify(flags)});` });
  const edits: Edit[] = [{ file: 'yargs/index.cjs', renamed: 'main.cjs' }];
  expect(changedJest(project, edits, ['--no-remaster']).errors.new).toContain('a.txt');

  project.jestCommand = () => ['run.js'];
  const run = changedJest(project, edits);
  expect([run.status, run.stderr, project.read('a.txt')]).toEqual([1, expect.stringMatching(VERSIONS), 'old\n']);
});

breaking('jest/environment/outside', 'under another environment, paths still start at the test file', () => {
  const code = "test.each(require('jest-remaster').discoverTestFiles('cases', '*'))('%s', () => {});";
  const files = { 'cases/wrong': '', 'sub/cases/right': '', 'sub/a.test.js': code };
  const project = new Project(files, { config: { testEnvironment: 'node' } });
  const elsewhere = inPackage('expect/build/index.js')('$$jest-matchers-object', 'elsewhere');
  expect(changedJest(project, [elsewhere]).statuses).toEqual({ right: 'passed' });
});

breaking(
  'running/captureOutput',
  'an exit in a timer that Jest hears of fails its test, and nothing is written',
  () => {
    const code = `test('t', async () => {
    const exiting = () => new Promise(() => setTimeout(() => process.exit(2)));
    goldenMaster.check((await require('jest-remaster').captureOutput(exiting)).exitCode, 'a.txt');
  });`;
    const project = new Project({ ...OLD, 'a.test.js': code });
    const listen = "parentProcess.on('uncaughtException', uncaughtExceptionListener)";
    const ahead = 'parentProcess.setUncaughtExceptionCaptureCallback(uncaughtExceptionListener)';
    const run = changedJest(project, [circus(listen, ahead)], ['-u']);
    expect([run.errors.t, project.files()]).toEqual([expect.stringContaining('process.exit(2) ended'), OLD]);
  },
);

breaking(
  'jest/internals/watchedChanges',
  'watch mode stops writing if it cannot tell an edit from its own writes',
  async () => {
    const code = "test('t', () => goldenMaster.check([Math.random()], 'a.json'));";
    const project = new Project({ 'a.test.js': code });
    const unheard = changedJestEnv(project, [{ file: 'jest-haste-map/build/index.js', renamed: 'main.js' }]);
    const terminal = new Terminal(project.root, project.jestCommand('--watchAll'), unheard.env);
    // Jest drops a change that comes during a run.
    const editor = setInterval(() => project.write({ 'a.test.js': `${code} // ${Date.now()}` }), 200);
    try {
      await terminal.waitFor(/would keep watch mode going/);
      unheard.expectEditsMade();
    } finally {
      clearInterval(editor);
      await terminal.close();
    }
  },
  inTerminal,
);

describe('a split file', () => {
  const TWO_FILES = check('one', '1.txt') + check('two', '2.txt');

  breaking('jest/internals/jestProcess', 'fails in a worker that is not known for one', () => {
    const worker = inPackage('jest-worker/build/processChild.js');
    const hide = worker("process.on('message'", "process.argv[1] = 'worker.js'; process.on('message'");
    const run = changedJest(splitProject(TWO_FILES), [hide], ['-u', ...SPLIT]);
    expect([run.status, run.stderr]).toEqual([1, expect.stringMatching(VERSIONS)]);
  });

  breaking('jest/internals/testTree', 'fails if Jest runs the tests of other slices', () => {
    const start = "await (0, _state.dispatch)({\n    name: 'run_start'\n  });";
    const early = circus(
      start,
      `const all = [...rootDescribeBlock.children]; ${start} rootDescribeBlock.children = all;`,
    );
    const run = changedJest(splitProject(TWO_FILES), [early], ['-u', ...SPLIT]);
    expect([run.status, run.stderr]).toEqual([1, expect.stringMatching(VERSIONS)]);
  });

  breaking('jest/reporter/correctResults', 'fails if Jest runs one slice in place of another', () => {
    const project = splitProject(TWO_FILES);
    const same = runner('config: test.context.config,', 'config: tests[0].context.config,');
    const run = changedJest(project, [same], ['-u', ...SPLIT]);
    expect([run.status, run.stderr, project.files()]).toEqual([1, expect.stringMatching(VERSIONS), {}]);
  });

  breaking('jest/reporter/correctResults', 'fails for an error in an ended slice, if Jest ignores our results', () => {
    // The slice that reads waits for the other, which is so the one that has ended.
    const project = splitProject(`const fs = require('fs'), [one] = require('jest-remaster').discoverTestCases('cases');
      const folder = Object.entries(process.env).find(([name]) => name.startsWith('JEST_REMASTER_SCHEDULE'))[1];
      test('reads', async () => {
        one.read('data');
        while (!fs.readdirSync(folder).some((name) => /\\.\\d$/.test(name))) await new Promise((go) => setTimeout(go, 10));
      }, 100000);
      test('checks', () => goldenMaster.check('new', one.path('data')));`).write({ 'cases/one/data': 'old' });
    const copy = core(
      'this._dispatcher.onTestFileResult(test, testResult, aggregatedResults)',
      'this._dispatcher.onTestFileResult(test, ...structuredClone([testResult, aggregatedResults]))',
    );
    const run = changedJest(project, [copy], ['-u', ...SPLIT]);
    expect([run.status, run.failed, run.stderr]).toEqual([1, [], expect.stringContaining("it is a case's input")]);
  });

  test('has one result, with its conflicts, for a reporter that is listed before ours', () => {
    const project = splitProject(check('one') + check('two'), {
      reporters: ['<rootDir>/junit.js', 'jest-remaster/reporter'],
    }).write({
      'junit.js': `module.exports = class { onRunComplete(_, { testResults }) {
        console.log(JSON.stringify(testResults.map((file) => file.testResults.map(({ status }) => status))));
      } };`,
    });
    expect(JSON.parse(project.jest(['-u', ...SPLIT]).stdout)).toEqual([['failed', 'failed']]);
  });
});
