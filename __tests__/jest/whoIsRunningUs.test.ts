import path from 'node:path';
import { inOneRun } from '../support/inOneRun';
import { MAJORS, Project } from '../support/Project';

const OLD = { 'a.txt': 'old\n' };
const CHECK = "test('t', () => goldenMaster.check('new', 'a.txt'));";
const WORKERS = ['--maxWorkers=2', '--no-cache'];

const POLLERS = {
  waitFor: (check) => `await waitFor(() => ${check}, OPTIONS);`,
  'an async callback of waitFor': (check) => `await waitFor(async () => { await sleep(1); ${check}; }, OPTIONS);`,
  'an async function that waitFor calls': (check) =>
    `async function expectPage() { await sleep(1); ${check}; } await waitFor(() => expectPage(), OPTIONS);`,
  'a named callback of waitFor': (check) =>
    `const settled = async () => { await sleep(1); ${check}; }; await waitFor(settled, OPTIONS);`,
  'a loop over pauses': (check) =>
    `for (const ms of [1, 2, 4, 0]) { try { ${check}; return; } catch (error) { if (!ms) throw error; await sleep(ms); } }`,
  'a helper of any name': (check) => `await keepTrying(() => ${check});`,
  'a loop in the test': (check) =>
    `for (let left = 30; ; left--) { try { ${check}; break; } catch (error) { if (!left) throw error; await sleep(10); } }`,
};
const POLLED = `const { waitFor } = require('@testing-library/dom');
  // waitFor watches a document, which has nothing to do with it here.
  const OPTIONS = { timeout: 600, interval: 5, container: { defaultView: { MutationObserver: class { observe() {} disconnect() {} } }, querySelector() {}, querySelectorAll() {} }, onTimeout: (error) => error };
  async function keepTrying(action) {
    const end = Date.now() + 600;
    while (true) { try { return await action(); } catch (error) { if (Date.now() > end) throw error; await sleep(10); } }
  }
  // It ends after a few looks and not after a time, so that a slow machine sees the same.
  const screen = (end) => { let looks = 0; return () => (++looks < 3 ? 'Loading' : end); };`;

describe.each(MAJORS)('Jest %d', (major) => {
  describe.each([
    ['remaster', []],
    ['update', ['-u']],
  ])('in %s mode', (mode, args) => {
    inOneRun({ major, args }, (scenario) => {
      scenario(
        'a polled check waits for the file, and stores only what it ends as',
        {
          files: Object.fromEntries(
            Object.keys(POLLERS).flatMap((name) => [`${name} Done`, `${name} Ready`].map((own) => [own, 'Done\n'])),
          ),
          code: `${POLLED}\n${Object.entries(POLLERS)
            .flatMap(([name, poll]) =>
              ['Done', 'Ready'].map(
                (end) =>
                  `test('${name} ${end}', async () => { const text = screen('${end}');\n${poll(`expect(text()).toMatchGolden('${name} ${end}')`)} });`,
              ),
            )
            .join('\n')}`,
        },
        ({ files, statuses, errors }) => {
          expect(Object.entries(files).filter(([name, text]) => !name.endsWith((text as string).trim()))).toEqual([]);
          expect(statuses).toEqual(Object.keys(POLLERS).flatMap(() => ['passed', 'failed']));
          expect(errors[1]).toContain(mode === 'update' ? 'the rest of this test did not run' : 'Remastered');
        },
      );
      scenario('each poll names the same file after its test', {
        files: { '__golden__/own.test.js/t.txt': 'Done\n' },
        code: `${POLLED} test('t', async () => { const text = screen('Done'); ${POLLERS.waitFor('expect(text()).toMatchGolden()')} });`,
      });
      scenario(
        'a try that is no retry does not stop at the first check',
        {
          code: `test('t', (done) => { for (const name of 'ab') { try { goldenMaster.check('x', name); } catch (error) { done(error); } } done(); });`,
        },
        ({ files }) => expect(files).toEqual({ a: 'x\n', b: 'x\n' }),
      );

      scenario(
        'a function that is polled elsewhere is not when the test awaits it',
        {
          code: `${POLLED} async function expectPage(name) { await sleep(1); goldenMaster.check('x', name); }
            test('t', async () => { await expectPage('a'); await expectPage('b'); });
            test.skip('u', () => waitFor(() => expectPage('c')));`,
        },
        ({ files }) => expect(files).toEqual({ a: 'x\n', b: 'x\n' }),
      );
      scenario(
        'nothing is written after a rejection that a synchronous test leaves behind',
        {
          files: OLD,
          code: `test('t', () => { Promise.reject(new Error('broken')); goldenMaster.check('half', 'a.txt'); });`,
        },
        ({ files, error, suiteError }) =>
          expect([files, error + suiteError]).toEqual([OLD, expect.stringContaining('broken')]),
      );

      const stray = (name, handler) =>
        scenario(
          `nothing is written after ${name} of a handler from beforeAll`,
          {
            files: OLD,
            code: `let fire; beforeAll(() => { const timer = setInterval(() => { if (!fire) return; clearInterval(timer); fire(); ${handler} }, 1); });
              test('t', async () => { await new Promise((resolve) => (fire = resolve)); await sleep(5); goldenMaster.check('half', 'a.txt'); });`,
          },
          ({ files, suiteError }) => expect([files, suiteError]).toEqual([OLD, expect.stringContaining('broken')]),
        );
      stray('an error', "throw new Error('broken');");
      stray('a rejection', "Promise.reject(new Error('broken'));");

      scenario(
        'a check in a callback of what beforeAll started belongs to the test that waits',
        {
          files: OLD,
          code: `let child; beforeAll(() => void (child = require('child_process').spawn(process.execPath, ['-e', 'process.stdin.pipe(process.stdout)'])));
            afterAll(() => void child.stdin.end());
            test('t', (done) => { child.stdout.once('data', (data) => { goldenMaster.check(String(data), 'a.txt'); done(); }); child.stdin.write('new'); }, 30000);`,
        },
        ({ files, entries }) => expect([files, entries]).toEqual([{ 'a.txt': 'new\n' }, ['a.txt updated']]),
      );

      scenario(
        'byDefault: false makes one check strict, unless -u asks',
        {
          files: OLD,
          code: `const careful = goldenMaster.withDefaults({ byDefault: false });
            test('t', () => careful.check('new', 'a.txt')); test('u', () => goldenMaster.check(careful.mode, 'b.txt'));`,
        },
        ({ files, errors }) => {
          expect(files).toEqual(
            mode === 'update' ? { 'a.txt': 'new\n', 'b.txt': 'update\n' } : { ...OLD, 'b.txt': 'strict\n' },
          );
          expect(errors[0].includes('run Jest with -u')).toBe(mode !== 'update');
        },
      );
    });
  });

  test("a docblock's options add to those of the config", () => {
    const code = (options, name) => `/** @jest-environment-options {"remaster": ${options}} */
      test('${name}', () => goldenMaster.check('new', '${name}.txt'));`;
    const files = { 'a.txt': 'old\n', 'b.txt': 'old\n' };
    const project = new Project(
      { ...files, 'a.test.js': code('{"diffLines": 20}', 'a'), 'b.test.js': code('{"byDefault": true}', 'b') },
      { major, config: { testEnvironmentOptions: { remaster: { byDefault: false, dimensions: { v: 1 } } } } },
    );
    expect(project.jest().errors.a).toContain('run Jest with -u');
    expect(project.files()).toEqual({ ...files, 'b.1.txt': 'new\n' });
  });

  test('jest.run passes its flags on', () => {
    const project = new Project({ ...OLD, 'a.test.js': CHECK }, { major });
    const [bin, ...flags] = project.jestCommand('--no-remaster');
    project.write({ 'run.js': `require(${JSON.stringify(path.join(bin, '../..'))}).run(${JSON.stringify(flags)});` });
    const run = project.node(['run.js']);
    expect([run.status, project.read('a.txt'), run.stderr]).toEqual([
      1,
      'old\n',
      expect.stringContaining('--no-remaster'),
    ]);
  });

  test.each([
    ['in workers', WORKERS],
    ['in threads', [...WORKERS, '--workerThreads']],
  ])('a check that outlives its test file fails the run %s', (_, args) => {
    // The timer is Node's own, which the end of the sandbox does not stop.
    const late = `const fs = require('fs'), { check } = goldenMaster;
      test('t', () => void require('timers').setTimeout(() => { check('new', 'a.txt'); fs.writeFileSync('checked', ''); }, 100));`;
    const waiting = `test('w', async () => { while (!require('fs').existsSync('checked')) await new Promise((go) => setTimeout(go, 20)); }, 30000);`;
    const run = new Project({ ...OLD, 'a.test.js': late, 'b.test.js': waiting }, { major }).jest(['--ci', ...args]);
    expect([run.status, run.stderr]).toEqual([1, expect.stringContaining('was not awaited')]);
  });

  test.each([
    ['with', {}],
    ['without', { reporters: ['default'] }],
  ])('a test file that runs again after its worker died still fails once, %s the reporter', (_, config) => {
    const environment = `const fs = require('fs'); module.exports = class extends require('jest-remaster').default {
      async teardown() {
        if (fs.readFileSync('a.txt', 'utf8') === 'new\\n' && this.global.dies && !fs.existsSync('died')) fs.writeFileSync('died', ''), process.exit(3);
        return super.teardown();
      }
    };`;
    const files = {
      ...OLD,
      'environment.js': environment,
      'a.test.js': `globalThis.dies = true; ${CHECK}`,
      'b.test.js': "test('b', () => {});",
    };
    const project = new Project(files, { major, config: { ...config, testEnvironment: './environment.js' } });
    const run = project.jest(WORKERS);
    expect([run.status, project.read('died'), run.errors.t]).toEqual([1, '', expect.stringContaining('worker died')]);
    expect([project.cli(['undo']).status, project.read('a.txt')]).toEqual([0, 'old\n']);
  });

  // On later releases of Node, Jest calls any failed test a leak, under its own environment too.
  (parseInt(process.versions.node) < 22 ? test : test.skip)('--detectLeaks calls a mismatch a mismatch', () => {
    const code = `require('jest-remaster').discoverTestFiles('.', '*.in'); new PatchRegistry().addPatch('node:os#hostname'); ${CHECK}`;
    const project = new Project(
      {
        ...OLD,
        'a.in': '',
        'a.test.js': code,
        'b.test.js': "test('b', () => goldenMaster.check('x', 'b.txt', { compareOnly: true }));",
      },
      { major },
    );
    const run = project.jest(['--detectLeaks']);
    expect([run.errors.t, run.errors.b]).toEqual([
      expect.stringContaining('-old\n+new'),
      expect.stringContaining('does not exist'),
    ]);
  });
});

test.each(['STRYKER_MUTATOR_WORKER', '__STRYKER_ACTIVE_MUTANT__'])(
  'under %s checks only compare, and leave nothing to accept',
  (name) => {
    const project = new Project({ ...OLD, 'a.test.js': CHECK });
    const run = project.jest(['-u'], { [name]: '0' });
    expect([run.status, run.errors.t]).toEqual([1, expect.stringContaining('mutation tester')]);
    project.cli(['accept']);
    expect(project.files()).toEqual(OLD);
  },
);

test('a file that git ignores gets a notice when it is written, which can fail the run or be ignored', () => {
  const code =
    "test('t', () => { goldenMaster.check('A=1', 'expected/.env'); goldenMaster.check('x', 'expected/a.txt'); });";
  const project = new Project({ '.gitignore': '.env\nreport.json\n', 'a.test.js': code }).commit();
  const run = (notices, args) => {
    project.configure({ reporters: [['jest-remaster/reporter', { report: 'report.json', notices }]] });
    return { ...project.jest(args), notices: JSON.parse(project.read('report.json')).notices };
  };
  expect(run('ignore', ['--ci']).notices).toBeUndefined();
  expect(run('fail', ['-u'])).toMatchObject({
    status: 1,
    summary: expect.stringContaining('git add --force'),
    notices: [{ kind: 'ignored by git', path: 'expected/.env', testFile: 'a.test.js', test: 't' }],
  });
  expect(run('fail', [])).toMatchObject({ status: 0, notices: undefined });
});
