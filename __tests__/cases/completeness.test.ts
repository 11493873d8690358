import { breaking, changedJestEnv, VERSIONS } from '../internals/changedJest';
import { CONFIG, MAJORS, Project } from '../support/Project';
import { inTerminal, Terminal } from '../support/Terminal';

const suite = (suffix: string) =>
  `test.each(require('jest-remaster').discoverTestCases('cases'))('%s', (testCase) =>
    goldenMaster.check('x', testCase.expected({ suffix: '${suffix}' })));`;

// Only b.test.js checks expected.err, and nothing checks expected.old.
const FILES = {
  'a.test.js': suite('.out'),
  'b.test.js': suite('.err'),
  'ignored.test.js': 'throw 0;',
  ...Object.fromEntries(
    ['in', 'expected.out', 'expected.err', 'expected.old'].map((name) => [`cases/a/${name}`, 'x\n']),
  ),
  'first.js':
    "module.exports = class { sort(tests) { return tests.filter(({ path }) => path.endsWith('a.test.js')); } cacheResults() {} };",
  // Several runs in one process, each followed by the obsolete files that it found.
  'run.js': `(async () => {
    for (const options of JSON.parse(process.argv[2])) {
      await require('jest').runCLI({ _: [], runInBand: true, watchman: false, cacheDirectory: __dirname + '/../cache', ...options }, [__dirname]);
      console.log(JSON.parse(require('fs').readFileSync('report.json')).files.map(({ path }) => path).join() || 'none');
    }
  })();`,
};
const DEAD = 'cases/a/expected.old';
const reporters = [['jest-remaster/reporter', { report: 'report.json' }]];

function findings(project: Project, runs: object[]) {
  const { stdout, stderr } = project.node(['run.js', JSON.stringify(runs)]);
  expect(stderr).not.toMatch(/error|could not/i);
  return stdout.split('\n').filter((line) => /^(none|cases)/.test(line));
}

test.each(MAJORS)('under runCLI, a run is complete if it ran what the config selects: Jest %d', (major) => {
  const project = new Project(FILES, { major, config: { reporters, testPathIgnorePatterns: ['ignored'] } });
  const runs: [object, string][] = [
    [{}, DEAD],
    [{ _: ['test.js'] }, DEAD],
    [{ testPathIgnorePatterns: ['ignored', 'b.test'] }, 'none'],
    [{ testMatch: ['**/a.test.js'] }, 'none'],
    [{ testSequencer: './first.js' }, 'none'],
  ];
  expect(
    findings(
      project,
      runs.map(([options]) => options),
    ),
  ).toEqual(runs.map(([, found]) => found));
});

test('every project has to run, and a config that cannot be found again proves nothing', () => {
  const projects = ['a', 'b'].map((name) => ({
    ...CONFIG,
    reporters: undefined,
    displayName: name,
    testMatch: [`**/${name}.test.js`],
  }));
  const project = new Project(FILES, { config: { reporters, projects } });
  const inline = JSON.stringify({ ...CONFIG, reporters, testMatch: ['**/a.test.js'] });
  const runs = [{}, { selectProjects: ['a'] }, { _: ['a.test'] }, { config: inline }];
  expect(findings(project, runs)).toEqual([DEAD, 'none', 'none', 'none']);
});

describe('in watch mode', () => {
  let terminal: Terminal;
  afterEach(() => terminal?.close());
  const create = (config: object) => new Project(FILES, { config: { testPathIgnorePatterns: ['ignored'], ...config } });

  inTerminal('a run from which a plugin has taken a test file is partial', async () => {
    const project = create({ watchPlugins: ['./plugin.js'] }).write({
      'plugin.js': `let count = 0; module.exports = class {
        apply(hooks) { hooks.shouldRunTestSuite(({ testPath }) => !testPath.endsWith('b.test.js') || count++ > 0); }
      };`,
    });
    terminal = new Terminal(project.root, project.jestCommand('--watchAll'));
    expect(await terminal.waitFor(/Watch Usage/)).toContain('Golden files: 1 passed, 1 total');
    terminal.press('\r');
    expect(await terminal.waitFor(/Golden files: .* total/)).toContain('Golden files: 1 obsolete, 2 passed');
  });

  breaking(
    'jest/sequencer/CaseWatcher',
    'if a reporter cannot start a run, a line says so',
    async () => {
      const project = create({ testSequencer: 'jest-remaster/sequencer' });
      const edit = {
        file: '@jest/core/build/index.js',
        from: '(globalConfig, {\n    startRun,',
        to: '(globalConfig, {',
      };
      terminal = new Terminal(project.root, project.jestCommand('--watchAll'), changedJestEnv(project, [edit]).env);
      expect(await terminal.waitFor(/Watch Usage/)).toMatch(
        RegExp(`Saving a case starts no run under ${VERSIONS.source}`),
      );
    },
    inTerminal,
  );
});
