import { breaking, changedJest, VERSIONS } from '../internals/changedJest';
import { Project } from '../support/Project';

const suite = (body: string, cases: string, before = '') => `/** @remaster-parallel */
  const fs = require('fs'), kept = {}, { discoverTestFiles, discoverTestCases } = require('jest-remaster');
  const once = (name, key = name) => (kept[key] ??= fs.readFileSync(__dirname + '/' + name, 'utf8'));
  const cases = ${cases}; ${before}
  test.each(cases.map((c) => [c.id, c]))(require('path').basename(__dirname) + ' %s', (_, c) => { ${body}; });`;
const FILES = "discoverTestFiles('cases', '*.in')";
const FOLDERS = "discoverTestCases('cases')";
const checks = (value: string) => `goldenMaster.check(${value}, c.expected({ suffix: '.txt' }))`;
const cases = (names: string) => Object.fromEntries(names.split(' ').map((name) => [`cases/${name}`, '-']));

/** For each folder: its files, a change, and the tests that the change must select. */
const SCENARIOS: Record<string, [Record<string, string>, Record<string, string>, string[]]> = {
  included: [
    {
      'a.test.js': suite(
        `const expand = (id) => once('cases/' + id).replace(/@import (\\w+)/, (_, name) => expand(name + '.in')); ${checks('expand(c.id)')}`,
        FILES,
      ),
      ...cases('a.in'),
      'cases/b.in': '@import a',
      'cases/c.in': '@import b',
      'cases/d.in': 'abc, a-b and bc are other names',
    },
    { 'cases/a.in': 'new' },
    ['a.in', 'b.in', 'c.in'],
  ],
  required: [
    {
      'a.test.js': suite(checks("require(c.path('input.js'))"), FOLDERS),
      'cases/a/input.js': 'module.exports = 1;',
      'cases/b/input.js': "module.exports = require('../a/input');",
      'cases/c/input.js': 'module.exports = 3;',
    },
    { 'cases/a/input.js': 'module.exports = 2;' },
    ['a', 'b'],
  ],
  mentioned: [
    { 'a.test.js': suite(checks('c.read()'), FILES), ...cases('_header.in other.in'), 'cases/page.in': '{{> header}}' },
    { 'cases/_header.in': 'new' },
    ['_header.in', 'page.in'],
  ],
  output: [
    { 'a.test.js': suite(checks('c.read()'), FILES), ...cases('header.in'), 'cases/page.in': '{{> header}}' },
    { 'cases/header.txt': 'new' },
    ['header.in'],
  ],
  between: [
    {
      'a.test.js': suite(checks("c.id === 'page.in' ? once('layout.inc') : ''"), FILES),
      ...cases('header.in other.in'),
      ...{ 'cases/page.in': '{{> layout}}', 'layout.inc': '{{> header}}' },
    },
    { 'cases/header.in': 'new' },
    ['header.in', 'page.in'],
  ],
  reader: [
    { 'a.test.js': suite(checks("c.id === 'b.in' ? once('cases/a.in') : ''"), FILES), ...cases('a.in b.in c.in') },
    { 'cases/a.in': 'new' },
    ['a.in', 'b.in'],
  ],
  extension: [
    {
      'a.test.js': suite(checks('c.read()'), "discoverTestFiles('cases', '*-in.js', { extension: '-in.js' })"),
      ...cases('a-in.js c-in.js'),
      'cases/b-in.js': 'import a',
    },
    { 'cases/a-in.js': 'new' },
    ['a-in.js', 'b-in.js'],
  ],
  options: [
    {
      'a.test.js': suite(checks("c.read('in')"), FOLDERS, 'cases.forEach((c) => c.options());'),
      ...cases('a/in b/in group/c/in group/d/in'),
      'cases/a/options.json': '{}',
    },
    { 'cases/a/options.json': '{ "new": 1 }', 'cases/group/options.json': '{}' },
    ['a', 'group/c', 'group/d'],
  ],
  unskipped: [
    {
      'a.test.js': suite(
        checks("c.read('in')"),
        FOLDERS,
        "(cases[0].options().skip ? test.skip : test)('unskipped title', () => {});",
      ),
      ...cases('a/in b/in'),
      'cases/a/options.json': '{ "skip": true }',
    },
    { 'cases/a/options.json': '{}' },
    ['a', 'title'],
  ],
  prelude: [
    {
      'a.test.js': suite(checks("once('prelude', c.id[0])"), FILES),
      ...cases('a1.in a2.in b1.in b2.in'),
      prelude: 'p',
    },
    { prelude: 'new' },
    ['a1.in', 'a2.in', 'b1.in', 'b2.in'],
  ],
  partial: [
    {
      'a.test.js': suite(checks("c.read() === '-' ? '' : fs.readFileSync(__dirname + '/' + c.read(), 'utf8')"), FILES),
      ...cases('c.in'),
      ...{ 'cases/a.in': 'x.inc', 'cases/b.in': 'x.inc', 'x.inc': 'x' },
    },
    { 'x.inc': 'new' },
    ['a.in', 'b.in', 'c.in'],
  ],
  accent: [
    { 'a.test.js': suite(checks('c.read()'), FILES), ...cases('a.in') },
    { 'cases/café.in': 'new' },
    ['café.in'],
  ],
  moved: [{ 'a.test.js': suite(checks('c.read()'), FILES), ...cases('a.in b.in') }, {}, ['a.in']],
  namesake: [
    {
      'a.test.js': suite(
        "goldenMaster.check(require('child_process').execFileSync(process.execPath, [__dirname + '/cli.js']), c.id === 'a' ? 'cli.txt' : c.expected())",
        FOLDERS,
      ),
      ...cases('a/in b/in'),
      'cli.js': 'console.log(1)',
    },
    { 'cli.js': 'console.log(2)' },
    ['a', 'b'],
  ],
  marker: [
    {
      'a.test.js': suite(
        checks("c.read('in')"),
        FOLDERS,
        "const slow = cases.filter((c) => c.has('slow')); test('marker index', () => goldenMaster.check(slow.join(), 'slow.txt'));",
      ),
      ...cases('a/in b/in'),
    },
    { 'cases/b/slow': '' },
    ['b', 'index'],
  ],
};

const config = { testSequencer: 'jest-remaster/sequencer' };
const below = (folder: string, files: object) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));
const ranIn = (run, folder: string) =>
  Object.keys(run.statuses)
    .flatMap((test) => (test.startsWith(`${folder} `) ? test.slice(folder.length + 1) : []))
    .sort();

describe('a change selects each test whose result it may alter', () => {
  let run: ReturnType<Project['jest']>;

  beforeAll(() => {
    const project = new Project({ '.gitignore': 'node_modules' }, { config });
    for (const [name, [files]] of Object.entries(SCENARIOS)) project.write(below(name, files));
    expect(project.jest(['-u']).status).toBe(0);
    project.commit().git('mv', 'moved/cases/a.txt', 'moved/a.txt');
    for (const [name, [, change]] of Object.entries(SCENARIOS)) project.write(below(name, change));
    run = project.jest(['--ci', '--onlyChanged']);
  });

  test.each(Object.keys(SCENARIOS))('%s', (name) => expect(ranIn(run, name)).toEqual(SCENARIOS[name][2]));
});

test('cases that git cannot speak for always run, and a line says so', () => {
  const outside = new Project(cases('a.in'), { config: null });
  const module = new Project(cases('a.in'), { config: null }).commit();
  const bases = { tracked: 'cases', ignored: 'cases', submodule: 'sub/cases', outside: outside.path('cases') };
  const project = new Project({ '.gitignore': 'node_modules\nignored/cases' }, { config });
  for (const [name, base] of Object.entries(bases)) {
    const code = suite(checks('c.read()'), `discoverTestFiles(${JSON.stringify(base)}, '*.in')`);
    project.write(below(name, { 'a.test.js': code, ...cases('a.in') }));
  }
  project.commit().git('-c', 'protocol.file.allow=always', 'submodule', 'add', module.root, 'submodule/sub');
  expect(project.jest(['-u']).status).toBe(0);
  const run = project.commit().jest(['--ci', '--changedSince=HEAD']);
  expect(Object.keys(run.statuses).sort()).toEqual(['ignored a.in', 'outside a.in', 'submodule a.in']);
  expect(run.stderr).toContain('Cases in submodule/sub/cases always run');
});

describe('with one case changed', () => {
  let project: Project;
  beforeAll(() => {
    const files = { 'a.test.js': suite(checks('c.read()'), FILES), ...cases('a.in é.in') };
    const filter = "module.exports = (paths) => ({ filtered: paths.filter((path) => !path.includes('two')) });";
    project = new Project(
      { '.gitignore': 'node_modules', 'filter.js': filter, ...below('one', files), ...below('two', files) },
      { config },
    );
    project.jest(['-u']);
    project.commit().write({ 'one/cases/é.in': 'new', 'two/cases/é.in': 'new' });
  });
  const ONLY = ['--ci', '--onlyChanged'];

  test('a file that --filter leaves out stays out', () => {
    expect(Object.keys(project.jest([...ONLY, '--filter=./filter.js']).statuses)).toEqual(['one é.in']);
  });

  test('--collectTests lists each test of a split file once', () => {
    const { suites } = project.jest(['--collectTests', '--maxWorkers=2', '--no-cache', 'one']);
    expect(suites.flatMap(({ assertionResults }) => assertionResults.map(({ title }) => title))).toEqual([
      'one a.in',
      'one é.in',
    ]);
  });

  breaking('jest/internals/jestPackages', 'if git escapes names after all, every test runs', () => {
    const edit = {
      file: 'jest-changed-files/build/index.js',
      from: "('git', args,",
      to: "('git', ['-c', 'core.quotePath', ...args],",
    };
    const run = changedJest(project, [edit], ONLY);
    expect([ranIn(run, 'one'), run.stderr]).toEqual([
      ['a.in', 'é.in'],
      expect.stringContaining('git has escaped the name'),
    ]);
  });

  breaking('jest/internals/jestPackages', 'a package that has changed is an error', () => {
    const edit = { file: 'jest-docblock/build/index.js', from: 'exports.extract =', to: 'exports.take =' };
    expect(changedJest(project, [edit])).toMatchObject({
      status: 1,
      statuses: {},
      stderr: expect.stringMatching(VERSIONS),
    });
  });

  breaking('jest/fileMap', 'a map that cannot list its files is an error', () => {
    const edit = { file: 'jest-haste-map/build/index.js', from: 'getAllFiles() {', to: 'listFiles() {' };
    expect(changedJest(project, [edit], ONLY)).toMatchObject({ status: 1, stderr: expect.stringMatching(VERSIONS) });
  });
});

test('Jest 29 says that it cannot select by changed case', () => {
  const project = new Project(
    { 'a.test.js': "test('t', () => {});" },
    { major: 29, config: { preset: 'jest-remaster' } },
  );
  expect(project.commit().jest(['--onlyChanged']).stderr).toContain('a test whose case has changed may not run');
});
