import { inOneRun } from '../support/inOneRun';
import { CONFIG, MAJORS, Project } from '../support/Project';

const CHECK = "test('t', () => goldenMaster.check('new', 'a.txt'));";

describe.each(MAJORS)('Jest %d', (major) => {
  test('jsdom, custom environments, native ESM and options, as projects of one run', () => {
    const own = (name, config) => ({ ...CONFIG, reporters: undefined, displayName: name, rootDir: name, ...config });
    const projects = [
      own('dom', { testEnvironment: 'jest-remaster/jsdom' }),
      own('method', { testEnvironment: './environment.js' }),
      own('field', { testEnvironment: './environment.mjs' }),
      own('esm', { injectGlobals: false, testMatch: ['**/*.test.mjs'] }),
      own('options', {
        testEnvironmentOptions: { remaster: { exact: true, dimensions: { os: 'mars' }, diffLines: 2 } },
      }),
      own('mistyped', { testEnvironmentOptions: { remaster: { bydefault: false } } }),
      own('plain', { testEnvironment: 'node' }),
      own('plainDom', { testEnvironment: 'jsdom' }),
    ];
    const project = new Project(
      {
        'dom/a.test.js': `test('dom', async () => {
          document.body.innerHTML = '<p>hi</p>';
          expect(document.body.firstChild).toMatchGolden('a.txt');
          goldenMaster.check(new Uint8Array([65]), 'a.bin');
          await expect(goldenMaster.check(Promise.resolve(), 'b.txt')).rejects.toBeInstanceOf(Error);
        });`,
        'method/environment.js': `const { withRemaster } = require('jest-remaster');
          module.exports = withRemaster(class extends require('jest-environment-node').TestEnvironment {
            async setup() { await super.setup(); this.global.events = ['setup']; }
            async handleTestEvent({ name }) { if (name === 'test_start') this.global.events.push(name); }
          });`,
        'method/a.test.js': "test('method', () => goldenMaster.check(events.join(), 'a.txt'));",
        'field/environment.mjs': `import Environment, { withRemaster } from 'jest-remaster';
          import node from 'jest-environment-node';
          if (typeof Environment !== 'function') throw new Error('The default export is no class.');
          export default withRemaster(class extends (node.TestEnvironment ?? node) {
            handleTestEvent = ({ name, test }) => { if (name === 'test_done' && test.name === 'vetoed') test.errors.push('veto'); };
          });`,
        'field/a.test.js':
          "for (const name of ['field', 'vetoed']) test(name, () => goldenMaster.check(name, name + '.txt'));",
        'esm/a.test.mjs': `import { expect, test } from '@jest/globals';
          import { goldenMaster, scrubAnsi, discoverTestFiles } from 'jest-remaster';
          test.each(discoverTestFiles(new URL('.', import.meta.url), '*.in'))('%s', (testCase) => {
            goldenMaster.check(testCase.read(), 'a.txt', { normalizer: scrubAnsi });
            expect([1]).toMatchGolden('b.txt');
          });`,
        'esm/a.in': '\x1b[1mbold',
        'options/a.test.js': "test('options', () => goldenMaster.check('1\\n2\\n3 ', 'a.txt'));",
        'options/a.txt': 'base',
        'plainDom/a.test.js': "require('jest-remaster'); test('global', () => new PatchRegistry());",
        'mistyped/a.test.js': CHECK,
        'plain/a.test.js': `const remaster = require('jest-remaster');
          test('imported', () => remaster.goldenMaster.check('x', 'a.txt'));
          test('helpers', () => expect(remaster.jsonNormalizer('[ ]')).toBe('[]'));`,
      },
      { major, config: { projects } },
    );
    const run = project.jest([], { NODE_OPTIONS: '--experimental-vm-modules' });
    expect(project.files()).toMatchObject({
      'dom/a.txt': '<p>\n  hi\n</p>\n',
      'dom/a.bin': 'A',
      'method/a.txt': 'setup,test_start\n',
      'field/field.txt': 'field\n',
      'esm/a.txt': 'bold\n',
      'esm/b.txt': '[\n  1,\n]\n',
      'options/a.mars.txt': '1\n2\n3 ',
    });
    expect(run.summary).toContain('Golden files: 1 failed, 7 remastered, 8 total');
    expect(run.summary).toContain('field/vetoed.txt  test failed');
    expect(run.errors.options).toMatch(/more lines \(--expand shows them\)/);
    expect(run.stderr).toMatch(
      /unknown option "bydefault"\.\s+Accepted options: byDefault, diffLines, exact, dimensions/,
    );
    expect(run.errors.imported).toContain("testEnvironment: 'jest-remaster',");
    expect(run.errors.global).toContain('PatchRegistry needs the jest-remaster environment');
    expect(run.statuses.helpers).toBe('passed');
  });

  describe('under every switch that could get in the way', () => {
    const config = { resetModules: true, resetMocks: true, restoreMocks: true, fakeTimers: { enableGlobally: true } };
    const args = [
      '--coverage',
      '--coverageProvider=v8',
      '--coverageReporters=none',
      '--randomize',
      '--workerThreads',
      '--maxWorkers=2',
      '--no-cache',
    ];
    inOneRun({ major, config, args }, (scenario) => {
      scenario(
        'a change is written, and the reporter hears of it',
        {
          files: { 'a.txt': 'old\n' },
          code: `${CHECK} test('u', () => require('jest-remaster').goldenMaster.check([1], 'b.txt'));`,
        },
        ({ entries, statuses }) =>
          expect([entries, statuses]).toEqual([
            ['a.txt updated', 'b.txt created'],
            ['failed', 'failed'],
          ]),
      );
      scenario(
        'tests of one name keep their files',
        { code: "for (let n = 0; n < 8; n++) test('t', () => expect(String(n)).toMatchGolden());" },
        ({ files }) => expect(files['__golden__/own.test.js/t.txt']).toBe('0\n'),
      );
    });
  });
});

test('a retry of a whole describe stores only its last attempt', () => {
  const project = new Project({
    'a.test.js': `describe('d', () => {
      jest.retryTimes(1, { entireDescribe: true });
      let round = 0;
      test('checks', () => goldenMaster.check('round ' + ++round, round + '.txt'));
      test('flaky', () => expect(round).toBe(2));
    });`,
  });
  expect(project.jest(['-u']).status).toBe(0);
  expect(project.files()).toEqual({ '2.txt': 'round 2\n' });
});

test('a passing run loads nothing for diffing', () => {
  const project = new Project({
    'a.txt': 'new\n',
    'a.test.js': CHECK,
    'spy.js': "process.on('exit', () => console.log(Object.keys(require.cache).join('\\n')));",
  });
  const { stdout, status } = project.node(['-r', './spy.js', ...project.jestCommand('--runInBand')]);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/dist.compare.planCheck/)]);
  expect(stdout).not.toMatch(/node_modules.(diff|fast-glob)[\\/]|dist.review.(diff|failures)/);
});
