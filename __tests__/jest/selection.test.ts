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
      'cases/d.in': 'made from a word, to use c and b',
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
    { 'a.test.js': suite(checks('c.read()'), FILES), ...cases('a.in'), 'cases/b.in': '@import a' },
    { 'cases/a.in': 'new' },
    ['a.in'],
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
    ['a.in', 'b.in'],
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

describe('a change selects each test whose result it may alter', () => {
  const below = (folder: string, files: object) =>
    Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));
  let project: Project;

  beforeAll(() => {
    project = new Project({ '.gitignore': 'node_modules' }, { config: { testSequencer: 'jest-remaster/sequencer' } });
    for (const [name, [files]] of Object.entries(SCENARIOS)) project.write(below(name, files));
    expect(project.jest(['-u']).status).toBe(0);
    project.commit();
  });

  test.each(Object.keys(SCENARIOS))('%s', (name) => {
    const [, change, selected] = SCENARIOS[name];
    project.write(below(name, change));
    if (name === 'moved') project.git('mv', 'moved/cases/a.txt', 'moved/a.txt');
    const ran = Object.keys(project.jest(['--ci', '--onlyChanged']).statuses);
    project.git('reset', '--hard');
    project.git('clean', '--force', '-d');
    expect(ran.filter((test) => test.startsWith(name)).sort()).toEqual(selected.map((id) => `${name} ${id}`));
  });
});
