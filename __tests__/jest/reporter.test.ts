import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { localEnv } from '../../scripts/workspace';
import { MAJORS, Project } from '../support/Project';

const withOptions = (options) => ({ reporters: ['default', ['jest-remaster/reporter', options]] });
const WORKERS = ['--maxWorkers=2', '--no-cache'];

const MIXED = {
  'cases/help.txt': 'usage\nold\n',
  'cases/gone.txt': 'x\n',
  'cases/same.txt': 'same\n',
  'cases/a.txt': 'a\n',
  'cases/a.22.linux.txt': 'a\n',
  'cases/sum.txt': '3\n',
  'cli.test.js': `test('greets', () => goldenMaster.check('hello', 'cases/greet.txt'));
    test('helps', () => goldenMaster.check('usage\\nnew\\nand more', 'cases/help.txt'));
    test('is silent', () => goldenMaster.check('', 'cases/gone.txt'));
    test('stays', () => goldenMaster.check('same', 'cases/same.txt'));`,
  'sum.test.js': `test('lints', () => goldenMaster.check('a', 'cases/a.txt', { dimensions: { node: 22, os: 'linux' } }));
    test('adds', () => goldenMaster.check('4', 'cases/sum.txt', { compareOnly: true }));`,
};

describe.each(MAJORS)('Jest %d', (major) => {
  test.each([
    ['in band', []],
    ['with workers', WORKERS],
  ])('the summary and the report, %s', (_, args) => {
    const project = new Project(MIXED, { major, config: withOptions({ report: '<rootDir>/out/report.json' }) });
    const run = project.jest(args);
    expect(run.stderr.indexOf('Golden masters')).toBeGreaterThan(run.stderr.indexOf('Ran all test suites'));
    goldenMaster.check(run.summary, '__golden__/summary.txt');
    goldenMaster.check(project.read('out/report.json'), '__golden__/report.json', {
      normalizer: (text) => text.replace(/"mode":\d+/g, '"mode":420'),
    });

    const { files, ...rest } = JSON.parse(project.read('out/report.json'));
    expect(rest).toEqual({ version: 1, mode: 'remaster', passed: 1 });
    expect(files).toMatchObject([
      { path: 'cases/a.22.linux.txt', status: 'deduplicated', testFile: 'sum.test.js', test: 'lints' },
      { path: 'cases/gone.txt', status: 'deleted' },
      { path: 'cases/greet.txt', status: 'created' },
      { path: 'cases/help.txt', status: 'updated' },
      { path: 'cases/sum.txt', status: 'failed', reason: 'mismatch' },
    ]);
  });

  test.each([
    ['update mode, in band', ['-u']],
    ['remaster mode, with workers', WORKERS],
    ['strict mode', ['--ci']],
  ])('a conflict between test files fails the run and leaves the file, in %s', (_, args) => {
    const code = (name) => `test('${name}', () => {
      goldenMaster.check('both', 'agreed.txt');
    });
    for (const file of ['old.txt', 'new.txt']) test('${name} ' + file, () => goldenMaster.check('${name}', file));
    test('${name} needs', () => goldenMaster.check('${name}', 'needed.txt'));`;
    const files = { 'old.txt': 'old\n', 'needed.txt': 'a\n' };
    const project = new Project({ ...files, 'a.test.js': code('a'), 'b.test.js': code('b') }, { major });
    const run = project.jest(args);
    expect(run.status).toBe(1);
    // Other reporters go by Jest's results.
    expect(run.errors['b needs']).toContain('Golden master conflict');
    for (const file of ['old.txt', 'new.txt', 'needed.txt']) {
      expect(run.summary).toMatch(new RegExp(`${file}  conflict  [ab].test.js › .*\\(against [ab].test.js › `));
    }
    project.cli(['accept']);
    expect(project.files()).toEqual({ ...files, 'agreed.txt': 'both\n' });
  });

  test('the summary appears on --bail too', () => {
    const run = new Project(MIXED, { major }).jest(['--bail']);
    expect([run.status, run.summary]).toEqual([1, expect.stringContaining('remastered')]);
  });
});

test('it is silent when no check ran, and brief when all pass', () => {
  const project = new Project({ 'a.test.js': "test('t', () => {});" }, { config: withOptions({ report: 'r.json' }) });
  expect(project.jest(['--ci']).stderr).not.toContain('Golden');
  expect(JSON.parse(project.read('r.json'))).toEqual({ version: 1, mode: 'strict', passed: 0, files: [] });

  // An empty output has no file, and so is not counted.
  const code = "test('t', () => { goldenMaster.check('x', 'a.txt'); goldenMaster.check('', 'none.txt'); });";
  project.write({ 'a.txt': 'x', 'a.test.js': code });
  expect(project.jest().summary).toBe('Golden files: 1 passed, 1 total');
  expect(fs.existsSync(project.path('node_modules'))).toBe(false);
});

test('a mistyped option stops the run before anything is written', () => {
  const project = new Project(MIXED, { config: withOptions({ obsolete: 'delete' }) });
  const run = project.jest();
  expect(run.stderr).toContain(`"obsolete" must be one of 'report', 'fail', 'ignore'`);
  expect([run.status, project.read('cases/greet.txt')]).toEqual([1, null]);
});

test('a report that cannot be written fails the run, and the summary still appears', () => {
  const files = { 'a.test.js': "test('t', () => goldenMaster.check('x', 'a.txt'));" };
  const run = new Project(files, { config: withOptions({ report: 'package.json/r.json' }) }).jest(['-u']);
  expect(run.stderr).toContain('could not write the report');
  expect([run.status, run.summary]).toEqual([1, expect.stringContaining('created  a.txt')]);
});

test('two runs in one checkout each sum up their own', async () => {
  // Each waits for the other, so that they surely overlap.
  const code = (name, other) => `const fs = require('fs'); test('t', async () => {
    fs.writeFileSync('${name}.started', '');
    while (!fs.existsSync('${other}.started')) await new Promise((resolve) => setTimeout(resolve, 10));
    goldenMaster.check('x', '${name}.txt');
  }, 60000);`;
  const project = new Project({ 'one.test.js': code('one', 'two'), 'two.test.js': code('two', 'one') });
  const outputs = await Promise.all(
    ['one', 'two'].map(async (name) => {
      const child = spawn(process.execPath, project.jestCommand(`${name}.test`), {
        cwd: project.root,
        env: localEnv(),
      });
      const [chunks] = await Promise.all([child.stderr.toArray(), once(child, 'close')]);
      return chunks.join('');
    }),
  );
  expect(outputs[0]).toMatch(/created {2}one.txt\n.*\nGolden files: 1 remastered, 1 total/);
  expect(outputs[1]).toMatch(/created {2}two.txt\n.*\nGolden files: 1 remastered, 1 total/);
});

test('200 files that changed alike are one entry, and the one that broke is named', () => {
  const ids = [...Array(201).keys()];
  const project = new Project({
    ...Object.fromEntries(
      ids.map((id) => [`cases/${id}.txt`, `// case ${id}\nvar x${id} = ${id};\n`.repeat(1 + (id % 3))]),
    ),
    'a.test.js': `test('t', () => {
      for (let id = 0; id < 201; id++) {
        const old = require('fs').readFileSync('cases/' + id + '.txt', 'utf8');
        goldenMaster.check(old.replaceAll('var', 'const').replace('= 137', '= NaN'), 'cases/' + id + '.txt');
      }
    });`,
  });
  const { summary } = project.jest(['-u']);
  expect(summary).toContain('201 files: - var → + const');
  expect(summary).toMatch(/^ {5}updated {2}cases\/137.txt/m);
  expect(summary.split('\n').length).toBeLessThan(15);
});

test('under GitHub Actions, names and diffs stay text in the annotations and the step summary', () => {
  const project = new Project({
    'a,b.txt': 'old 100%\n',
    'a.test.js': `test('<b>x</b>\\n::error::forged', () => goldenMaster.check('\`\`\`\\n::warning::forged\\n\\x1b[2J', 'a,b.txt'));`,
  });
  const env = {
    GITHUB_ACTIONS: 'true',
    GITHUB_WORKSPACE: project.workspace,
    GITHUB_STEP_SUMMARY: project.path('step.md'),
  };
  const { stderr } = project.jest(['--ci'], env);
  const ours = stderr.slice(stderr.indexOf('Ran all test suites'));
  const commands = ours.split('\n').filter((line) => /^\s*::/.test(line));
  expect(commands).toEqual([
    expect.stringMatching(/^::error file=project-\w+\/a%2Cb.txt,title=Golden file failed::.*-old 100%25%0A/),
  ]);
  expect(ours).not.toContain('\x1b');
  expect(project.read('step.md')).toMatch(/^````diff$/m);
  goldenMaster.check(project.read('step.md'), '__golden__/step-summary.md');
});
