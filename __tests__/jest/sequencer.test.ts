import fs from 'node:fs';
import fc from 'fast-check';
import { MAJORS, Project } from '../support/Project';

const config = {
  testSequencer: 'jest-remaster/sequencer',
  reporters: ['default', ['jest-remaster/reporter', { report: 'node_modules/report.json' }]],
};
const PARALLEL = '/** @remaster-parallel */\n';
// With no cache there are no timings, by which a quick file would stay whole.
const SPLIT = ['--maxWorkers=2', '--no-cache'];
const LOG =
  "beforeEach(() => require('fs').appendFileSync(__dirname + '/../' + require('path').basename(__dirname) + '.log', process.pid + '\\n'));";

/** The processes that have run a test since the last call, and how many tests that was. */
function takeLog(project: Project) {
  const pids = fs.readFileSync(`${project.root}.log`, 'utf8').trim().split('\n');
  fs.rmSync(`${project.root}.log`);
  return { processes: new Set(pids).size, tests: pids.length };
}

const totalsOf = ({ stderr }) => stderr.match(/^(Test Suites|Tests|Ran all).*/gm);
const casesOf = (ids: string[], text = (id) => `${id}\n`) =>
  Object.fromEntries(
    ids.flatMap((id) => [
      [`cases/${id}.in`, id],
      [`cases/${id}.txt`, text(id)],
    ]),
  );
const SUITE = `${PARALLEL}${LOG} test.each(require('jest-remaster').discoverTestFiles('cases', '*.in'))('%s', (testCase) =>
  goldenMaster.check(testCase.read(), testCase.expected({ suffix: '.txt' })));`;

describe('split and whole runs give the same files, totals and report', () => {
  const text = fc.constantFrom('', 'one', 'two');
  const check = fc.record({
    kind: fc.constantFrom('case', 'case', 'shared', 'versions', 'versions', 'named', 'tree'),
    file: fc.constantFrom('x', 'y', 'z'),
    version: fc.constantFrom(1, 2),
    text,
  });
  const suite = fc.record({
    tests: fc.array(
      fc.record({
        mode: fc.constantFrom('', '', '', '', '', '', '.skip', 'throws'),
        title: fc.constantFrom('a', 'A', 'b', 'c'),
        checks: fc.array(check, { minLength: 1, maxLength: 2 }),
      }),
      { minLength: 14, maxLength: 14 },
    ),
    stored: fc.array(text, { minLength: 14, maxLength: 14 }),
  });
  const CODE = `${PARALLEL}${LOG} const cases = require('jest-remaster').discoverTestFiles('cases', '*.in');
    require('./suite.json').forEach(({ mode, title, checks }, index) => describe('group ' + (index % 3), () => {
      (mode === '.skip' ? test.skip : test)(title + ' ' + index, () => {
        for (const [position, { kind, file, version, text }] of checks.entries()) {
          if (kind === 'case') goldenMaster.check(text, cases[index].expected({ suffix: '.' + position + '.txt' }));
          if (kind === 'shared') goldenMaster.check(text, 'shared/' + file + '.txt');
          if (kind === 'versions') goldenMaster.check(file + version, 'versions/' + file + '.txt', { dimensions: { version } });
          if (kind === 'named') expect(text).toMatchGolden();
          if (kind === 'tree') goldenMaster.checkTree('out', 'trees/' + index);
        }
        if (mode === 'throws') throw new Error('broken');
      });
    }));
    for (const again of [1, 2]) test('twin', () => expect(again).toMatchGolden());
    test.todo('later');`;
  const runs = [
    [30, []],
    [30, ['-u']],
    [30, ['--ci']],
    [29, []],
  ] as const;
  const samples = fc.sample(fc.noBias(suite), {
    seed: Number(process.env.SEED ?? 1),
    numRuns: runs.length * Number(process.env.LONG ?? 1),
  });

  test.each(samples.map((sample, index) => [...runs[index % runs.length], sample] as const))(
    'Jest %d %j',
    (major, args, { tests, stored }) => {
      const files = {
        ...Object.fromEntries(
          stored.flatMap((text, index) => [
            [`cases/c${index}.in`, ''],
            [`cases/c${index}.0.txt`, text],
          ]),
        ),
        'shared/x.txt': 'one\n',
        'versions/x.txt': 'x1\n',
        'out/a.txt': 'a\n',
        '__golden__/a.test.js/dead.txt': 'x\n',
        'suite.json': JSON.stringify(tests),
        'a.test.js': CODE,
      };
      const [whole, split] = [[], SPLIT].map((workers) => {
        const project = new Project(files, { major, config });
        const run = project.jest([...args, ...workers]);
        const seen = {
          status: run.status,
          statuses: run.statuses,
          totals: totalsOf(run),
          summary: run.summary,
          files: project.files(),
        };
        const entries = project.cli(['history']).stdout.match(/\d+ files?/g);
        return { log: takeLog(project), same: { ...seen, entries, report: project.read('node_modules/report.json') } };
      });
      expect(split.same).toEqual(whole.same);
      expect([whole.log.processes, split.log]).toEqual([1, { processes: 2, tests: whole.log.tests }]);
      expect(whole.same.summary).toContain('obsolete');
    },
  );
});

describe.each(MAJORS)('Jest %d', (major) => {
  test('shards share out the cases of one file, whatever each machine has timed, and may be empty', () => {
    const files = { ...casesOf(['a', 'b', 'c']), 'a.test.js': SUITE, 'other.test.js': "test('other', () => {});" };
    const project = new Project(files, { major, config });
    const shards = [1, 2, 3, 4].map((shard) =>
      project.jest(['--ci', `--shard=${shard}/4`, ...(shard === 1 ? SPLIT : [])]),
    );
    expect(shards.map(({ status }) => status)).toEqual([0, 0, 0, 0]);
    expect(shards.map(({ statuses }) => Object.keys(statuses).sort())).toEqual([
      ['a.in', 'other'],
      ['b.in'],
      ['c.in'],
      [],
    ]);
  });

  test('a file with snapshots is refused, and they stay', () => {
    const snap = '// Jest Snapshot v1, https://jestjs.io/docs/snapshot-testing\n\nexports[`t 1`] = `1`;\n';
    const inline = `${PARALLEL}test('inline', () => expect(1).toMatchInlineSnapshot());`;
    const files = {
      '__snapshots__/a.test.js.snap': snap,
      'a.test.js': `${PARALLEL}test('t', () => expect(1).toMatchSnapshot());`,
      'b.test.js': inline,
    };
    const project = new Project(files, { major, config });
    const run = project.jest(['-u', ...SPLIT]);
    expect(run.suites.map(({ message }) => message)).toEqual(
      [0, 1].map(() => expect.stringContaining('cannot have snapshots')),
    );
    expect([run.status, project.read('__snapshots__/a.test.js.snap'), project.read('b.test.js')]).toEqual([
      1,
      snap,
      inline,
    ]);
  });
});

test('the preset splits with .only, -t and coverage as for the whole file', () => {
  const code = `${PARALLEL}${LOG} const { sign } = require('./sign');
    test.only.each([1, -1, 0])('sign of %d', (n) => goldenMaster.check(sign(n), n + '.txt')); test('unfocused', () => {});`;
  const sign = "exports.sign = (n) => {\n  if (n > 0) return '+';\n  if (n < 0) return '-';\n  return '0';\n};";
  const project = new Project(
    { 'jest.config.json': '{ "preset": "jest-remaster" }', 'a.test.js': code, 'sign.js': sign },
    { config: null },
  );
  const run = project.jest(['-u', '-t', '1$', '--coverage', '--coverageReporters=json-summary', ...SPLIT]);
  expect([run.status, takeLog(project)]).toEqual([0, { processes: 2, tests: 2 }]);
  expect(totalsOf(run)).toEqual([
    'Test Suites: 1 passed, 1 total',
    'Tests:       2 skipped, 2 passed, 4 total',
    'Ran all test suites with tests matching "1$".',
  ]);
  expect(JSON.parse(project.read('coverage/coverage-summary.json')).total.lines).toMatchObject({
    total: 4,
    covered: 3,
  });

  // By now it is known to be too quick to be worth a worker.
  expect([project.jest(['-u', '--maxWorkers=2']).status, takeLog(project)]).toEqual([0, { processes: 1, tests: 3 }]);
});

test('without the reporter, a conflict between slices still fails the run and leaves the file', () => {
  const code = `${PARALLEL}test.each(['a', 'b'])('%s', (text) => goldenMaster.check(text, 'x.txt'));`;
  const project = new Project({ 'a.test.js': code }, { config: { ...config, reporters: ['default'] } });
  const run = project.jest(['-u', ...SPLIT]);
  expect([run.status, project.files(), run.stderr]).toEqual([1, {}, expect.stringContaining('conflict')]);
});

test('a slice does not write an input that only another slice has read', () => {
  const code = `${PARALLEL}const [one] = require('jest-remaster').discoverTestCases('cases');
    test('reads', () => void one.read('data')); test('checks', () => goldenMaster.check('new', one.path('data')));`;
  const project = new Project({ 'a.test.js': code, 'cases/one/data': 'old' }, { config });
  const run = project.jest(['-u', ...SPLIT]);
  expect([run.status, run.failed, project.files()]).toEqual([1, ['checks'], { 'cases/one/data': 'old' }]);
  expect(run.errors.checks).toContain("it is a case's input");
});

describe('selection by changed case', () => {
  // It keeps what it has included once, as compilers do.
  const COMPILER = `const fs = require('fs'), kept = {};
    module.exports = (text) => text.replace(/@(\\S+)/g, (_, name) => (kept[name] ??= fs.readFileSync(__dirname + '/' + name, 'utf8')));`;
  const CODE = `const cases = require('jest-remaster').discoverTestFiles('cases', '*.in'), compile = require('./compile');
    test.each(cases)('%s', (testCase) => goldenMaster.check(compile(testCase.read()) + (testCase.options().end ?? ''), testCase.expected({ suffix: '.txt' })));
    test('count', () => goldenMaster.check(String(cases.length), 'count.txt'));`;
  const FILES = {
    '.gitignore': 'node_modules\n',
    'compile.js': COMPILER,
    'cases/a.in': 'a',
    'cases/b.in': 'b @lib/x.inc',
    'cases/deep/c.in': 'c @lib/x.inc',
    'cases/deep/d.in': 'd',
    'lib/x.inc': 'x',
    'lib/y.inc': 'y',
    'notes.md': '',
    'a.test.js': PARALLEL + CODE,
    'whole.test.js':
      "for (const name of ['p', 'q']) test(name, () => goldenMaster.check(require('fs').readFileSync(name + '.src'), name + '.out'));",
    'p.src': 'p',
    'q.src': 'q',
    'plain.test.js': "test('plain', () => {});",
  };
  const ALL = ['a.in', 'b.in', 'count', 'deep/c.in', 'deep/d.in'];
  let project: Project;
  const ran = (...args: string[]) => Object.keys(project.jest(['--ci', ...args]).statuses).sort();

  beforeAll(() => {
    project = new Project(FILES, { config });
    project.jest(['-u']);
    project.commit();
  });

  test('it runs the tests that use a changed file, and more where it cannot be sure', () => {
    const after = (files, ...args: string[]) => {
      project.write(files);
      const names = ran(...args);
      project.git('checkout', '.');
      project.git('clean', '--force', '-d');
      return names;
    };
    expect(after({ 'notes.md': 'more' }, '--onlyChanged')).toEqual([]);
    expect(after({}, '--findRelatedTests', 'cases/deep/d.txt')).toEqual(['deep/d.in']);
    expect(after({ 'cases/a.in': 'changed' }, '--onlyChanged')).toEqual(['a.in']);
    expect(after({ 'cases/new.in': 'new' }, '--onlyChanged')).toEqual(['count', 'new.in']);
    expect(after({ 'cases/deep/options.json': '{ "end": "!" }' }, '--onlyChanged')).toEqual([
      'count',
      'deep/c.in',
      'deep/d.in',
    ]);
    expect(after({ 'lib/x.inc': 'changed', 'p.src': 'changed' }, '--onlyChanged')).toEqual([...ALL, 'p', 'q']);
  });

  test('what a commit that has not run here makes a test read is not missed', () => {
    project.jest(['--ci']);
    project.write({ 'cases/a.in': 'a @lib/y.inc', 'cases/a.txt': 'a y\n' }).commit();
    expect(project.write({ 'lib/y.inc': 'changed' }).jest(['--ci', '--onlyChanged']).failed).toEqual(['a.in']);
    project.git('checkout', '.');
  });

  test('a fresh clone runs every test file that uses the package, and no other', () => {
    const clone = new Project({}, { config: null });
    fs.cpSync(project.root, clone.root, { recursive: true });
    clone.write({ 'cases/a.in': 'changed' }).commit();
    expect(Object.keys(clone.jest(['--ci', '--changedSince=HEAD~1']).statuses).sort()).toEqual([...ALL, 'p', 'q']);
  });

  test('a test that failed on the way is not taken to have shown all that it uses', () => {
    const code = "test('t', () => { goldenMaster.check('new', 'first.txt'); goldenMaster.check('x', 'second.txt'); });";
    project = new Project(
      { '.gitignore': 'node_modules', 'a.test.js': code, 'first.txt': 'old', 'second.txt': 'x' },
      { config },
    );
    project.jest(['--ci']);
    project.write({ 'first.txt': 'new' }).commit().write({ 'second.txt': 'changed' });
    expect(ran('--onlyChanged')).toEqual(['t']);
  });

  test('a test that starts a process depends on its case, and on any file that belongs to no case', () => {
    const code = `${PARALLEL}test.each(require('jest-remaster').discoverTestCases('cases'))('%s', (testCase) => {
      require('child_process').execFileSync('git', ['--version']); goldenMaster.check('', testCase.expected());
    });`;
    project = new Project(
      { '.gitignore': 'node_modules', 'a.test.js': code, 'cases/a/in': '', 'cases/b/in': '', 'tool.sh': '' },
      { config },
    ).commit();
    project.jest();
    project.write({ 'cases/b/in': 'changed' });
    expect(ran('--onlyChanged')).toEqual(['b']);
    project.write({ 'tool.sh': 'changed' });
    expect(ran('--onlyChanged')).toEqual(['a', 'b']);
  });
});
