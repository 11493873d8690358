import { execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { checkout } from '../../scripts/workspace';
import { history, undo } from '../../src/cli/history';
import { trimHistory } from '../../src/history/endEntry';
import { inProcess, rewrite } from '../support/inProcess';
import { MAJORS, Project } from '../support/Project';

const CACHE = 'node_modules/.cache/jest-remaster';
const WORKERS = ['--maxWorkers=2', '--no-cache'];
const onPosix = process.platform === 'win32' ? test.skip : test;

/** A test file that checks `<name>.txt` against the variable of that name. */
const checking = (...names: string[]) =>
  names
    .map((name) => `test('${name}', () => goldenMaster.check(process.env.${name} ?? '${name}', '${name}.txt'));`)
    .join('\n');
const listed = (project: Project, ...args: string[]) =>
  project
    .cli(['history', ...args])
    .stdout.trimEnd()
    .split('\n')
    .map((line) => line.replace(/ +\d{4}-\S+ \S+/, '').replace(/ +/g, ' '));

describe.each(MAJORS)('Jest %d', (major) => {
  test.each([
    ['SIGKILL', {}],
    ['SIGINT', { reporters: ['default'] }],
  ])('an edit that a run overwrote comes back after %s, with %j', (signal, config) => {
    const last = `test('z', async () => {
      if (process.env.SIGNAL) await new Promise(() => process.kill(process.pid, process.env.SIGNAL));
    });`;
    // With no timings, Jest starts with the larger file.
    const files = { 'a.txt': 'old\n', 'b.txt': 'b\n', 'a.test.js': checking('a', 'b').padEnd(999), 'z.test.js': last };
    const project = new Project(files, { major, config });
    project.jest();
    project.write({ 'b.txt': 'mine\n' });
    expect(project.jest(['--no-cache'], { SIGNAL: signal }).status).toBe(null);
    expect(listed(project)).toEqual(['1 jest (cut short) 1 file b.txt', '2 jest 1 file a.txt']);
    expect(project.cli(['undo']).status).toBe(0);
    expect(project.files()).toEqual({ 'a.txt': 'a\n', 'b.txt': 'mine\n' });
  });
});

test.each([
  ['workers', WORKERS, {}],
  ['workers and no reporter', WORKERS, { reporters: ['default'] }],
  ['threads and no reporter', [...WORKERS, '--workerThreads'], { reporters: ['default'] }],
])('a run with %s is one entry, and a passing run is none', (_, args, config) => {
  const project = new Project({ 'a.txt': 'mine', 'a.test.js': checking('a'), 'b.test.js': checking('b') }, { config });
  const notes = project.jest(args).stderr.match(/without its reporter/g) ?? [];
  expect(notes).toHaveLength('reporters' in config ? 1 : 0);
  project.jest(args, { a: 'next', b: 'next' });
  expect(project.jest([], { a: 'next', b: 'next' }).status).toBe(0);
  expect(listed(project).map((line) => line.slice(0, 14))).toEqual(['1 jest 2 files', '2 jest 2 files']);
  expect(project.cli(['undo', '2']).status).toBe(0);
  expect(project.files()).toEqual({ 'a.txt': 'mine' });
});

test('undo <n>, --only and --force', () => {
  const project = new Project({ 'a.txt': 'mine', 'deep/b.txt': 'b0', 'deep/[c].md': 'c0' });
  rewrite(project, { 'a.txt': 'a1', 'deep/b.txt': 'b1' });
  rewrite(project, { 'a.txt': 'a2', 'deep/[c].md': null });
  expect(listed(project, '--only', 'b.txt')).toEqual(['2 a command 1 file deep/b.txt']);
  expect(listed(project, '--only', '*.md', '--only=a.*')).toHaveLength(2);
  expect(project.cli(['undo', '3'])).toMatchObject({ status: 1, stderr: expect.stringContaining('no entry 3') });

  expect(project.cli(['undo', '2', '--only', './deep/']).status).toBe(0);
  expect(project.files()).toEqual({ 'a.txt': 'a2', 'deep/b.txt': 'b0', 'deep/[c].md': 'c0' });
  project.cli(['undo', '--only', project.path('deep/[c].md')]);
  expect(project.files()).toEqual({ 'a.txt': 'a2', 'deep/b.txt': 'b0' });

  project.write({ 'a.txt': 'edited' });
  expect(project.cli(['undo', '4'])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/left a.txt[^]*--force/),
  });
  expect(project.cli(['undo', '--force']).status).toBe(0);
  expect(project.files()).toEqual({ 'a.txt': 'mine', 'deep/b.txt': 'b0', 'deep/[c].md': 'c0' });
  project.cli(['undo']);
  expect(project.read('a.txt')).toBe('edited');
});

test('an edit that is made and overwritten within one run has a number of its own', () => {
  const editing = `require('fs').writeFileSync('a.txt', 'mine'); ${checking('a')}`;
  const project = new Project({ 'a.txt': 'old', 'a.test.js': checking('a').padEnd(999), 'b.test.js': editing });
  project.jest(['--no-cache']);
  const after = (count: number) => [
    inProcess(project.root, (changer) => undo(changer, count)).status,
    project.read('a.txt'),
  ];
  expect([after(1), after(3)]).toEqual([
    [0, 'mine'],
    [0, 'old'],
  ]);
});

test('after --bail, a worker that runs on writes nothing behind the summary', () => {
  const project = new Project(
    {
      'a.txt': 'old\n',
      'fails.test.js': "test('f', () => { goldenMaster.check('f', 'f.txt'); });",
      // The teardown comes after the summary, and lasts until the other worker has ended its test file.
      'teardown.js': `const fs = require('fs'); module.exports = async () => {
        fs.writeFileSync('summed up', '');
        while (!fs.existsSync('ended')) await new Promise((resolve) => setTimeout(resolve, 20));
        await new Promise((resolve) => setTimeout(resolve, 700));
      };`,
      'slow.test.js': `const fs = require('fs'); afterAll(() => fs.writeFileSync('ended', ''));
        test('s', async () => {
          while (!fs.existsSync('summed up')) await new Promise((resolve) => setTimeout(resolve, 20));
          goldenMaster.check('new', 'a.txt');
        }, 60000);`,
    },
    { config: { globalTeardown: './teardown.js' } },
  );
  const run = project.jest(['--bail', ...WORKERS]);
  expect([run.status, project.read('a.txt')]).toEqual([1, 'old\n']);
  expect(run.stderr).not.toContain('ENOENT');
  expect(listed(project)).toEqual(['1 jest (cut short) 1 file f.txt']);
});

test("accept and prune refuse another branch's run, but not a later commit", () => {
  const code = `test.each(require('jest-remaster').discoverTestFiles('cases', '*.in'))('%s', (testCase) =>
    goldenMaster.check(testCase.read(), testCase.expected({ suffix: '.txt' })));`;
  const main = { 'a.in': 'a', 'a.txt': 'a\n', 'b.in': 'b', 'b.txt': 'b\n', 'c.in': '' };
  const project = new Project({
    'a.test.js': code,
    ...Object.fromEntries(Object.entries(main).map(([name, text]) => [`cases/${name}`, text])),
  });
  project.commit().git('checkout', '-b', 'feature');
  project.write({ 'cases/a.in': 'changed', 'cases/b.in': null }).commit().jest(['--ci']);
  project.git('checkout', 'main');
  for (const command of ['accept', 'prune']) {
    expect(project.cli([command])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('HEAD has since moved'),
    });
  }
  expect(project.files('cases')).toEqual(main);
  expect(project.cli(['accept', '--force', '--dry-run']).stdout).toContain('would be updated cases/a.txt');

  project.git('checkout', '-b', 'next', 'feature');
  project.commit();
  expect([project.cli(['accept']).status, project.cli(['prune']).status]).toEqual([0, 0]);
  expect(project.files('cases')).toEqual({ 'a.in': 'changed', 'a.txt': 'changed\n', 'c.in': '' });
});

test('where node_modules/.cache cannot be written another cache serves, and where none can, the file stays', () => {
  const project = new Project({ 'node_modules/.cache': 'a file', 'a.txt': 'mine', 'a.test.js': checking('a') });
  const nowhere = project.path('package.json');
  const none = { XDG_CACHE_HOME: nowhere, TMPDIR: nowhere, TMP: nowhere, TEMP: nowhere };
  const run = project.jest(['-u'], none);
  expect([run.status, project.read('a.txt')]).toEqual([1, 'mine']);
  expect(run.errors.a).toMatch(/Could not write a.txt: .*history.*Make node_modules\/.cache writable/);

  const env = { XDG_CACHE_HOME: `${project.root}-cache` };
  expect([project.jest(['-u'], env).status, project.read('a.txt')]).toEqual([0, 'a']);
  expect(project.cli(['review'], env).stdout).toContain('a.txt');
  expect([project.cli(['undo'], env).status, project.read('a.txt')]).toEqual([0, 'mine']);
});

test('it keeps the last 50 entries, within its size and always the newest, and the same bytes once', () => {
  const project = new Project({ 'a.txt': '0', 'b.txt': 'same' });
  const contents = () => fs.readdirSync(project.path(`${CACHE}/contents`));
  const entries = () => inProcess(project.root, history).output.split('\n').length;
  const age = () => contents().forEach((name) => fs.utimesSync(project.path(`${CACHE}/contents/${name}`), 1, 1));
  for (let round = 1; round <= 61; round++) {
    if (round > 1) age();
    rewrite(project, { 'a.txt': String(round), 'b.txt': round % 2 ? 'other' : 'same' });
  }
  expect([entries(), contents().length]).toEqual([50, 52]);
  expect(inProcess(project.root, (changer) => undo(changer, 50)).status).toBe(0);
  expect(project.files()).toEqual({ 'a.txt': '11', 'b.txt': 'other' });

  age();
  trimHistory(project.root, { entries: 50, bytes: 1 });
  expect([entries(), contents().length]).toEqual([1, 1]);
  inProcess(project.root, (changer) => undo(changer));
  expect(project.read('a.txt')).toBe('61');
});

test('a command with nothing to do says where it looked, and which packages have a record', () => {
  const project = new Project({
    'package.json': '{ "workspaces": ["packages/*"] }',
    'packages/one/package.json': '{}',
    'packages/two/package.json': '{}',
    'packages/one/a.txt': 'a',
  });
  const one = {
    root: project.path('packages/one'),
    path: (name) => project.path(`packages/one/${name}`),
    read: () => 'a',
  };
  rewrite(one, { 'a.txt': 'b' });
  for (const command of ['undo', 'accept', 'history']) {
    const { stdout } = project.cli([command]);
    expect(stdout).toContain(`It looked in the project ${project.root}.`);
    expect(stdout).toMatch(/--project:\n {2}packages\/one\n$/);
  }
  expect(project.cli(['undo', '--project', 'packages/two']).stdout).toMatch(/--project:\n {2}packages\/one\n$/);
});

onPosix('a report is written into a named pipe', async () => {
  const config = { reporters: [['jest-remaster/reporter', { report: 'pipe' }]] };
  const project = new Project({ 'a.test.js': checking('a') }, { config });
  execFileSync('mkfifo', [project.path('pipe')]);
  const reader = spawn('cat', [project.path('pipe')]);
  try {
    project.jest(['--ci']);
    expect(fs.statSync(project.path('pipe')).isFIFO()).toBe(true);
    expect(JSON.parse((await reader.stdout.toArray()).join('')).files).toMatchObject([{ path: 'a.txt' }]);
  } finally {
    reader.kill();
  }
});

test("the last changes of the first release are the history's oldest entry", () => {
  const stored = path.join(checkout, '__fixtures__', 'format-1');
  const project = new Project();
  fs.cpSync(path.join(stored, 'cases'), project.path('cases'), { recursive: true });
  fs.cpSync(path.join(stored, 'record'), project.path(CACHE), { recursive: true });
  rewrite(project, { 'cases/a.txt': 'newer\n' });
  expect(listed(project)[1]).toMatch(/^2 an earlier jest-remaster 4 files/);
  expect(project.cli(['undo', '2']).status).toBe(0);
  expect(project.files('cases')).toMatchObject({ 'a.txt': 'old\n', 'gone.txt': 'x\n', 'b.22.txt': 'b\n' });
});

test('a history, a record and a report of the second set of formats open whole', () => {
  const stored = path.join(checkout, '__fixtures__', 'format-2');
  const project = new Project();
  fs.cpSync(path.join(stored, 'cases'), project.path('cases'), { recursive: true });
  fs.cpSync(path.join(stored, 'cache'), project.path(CACHE), { recursive: true });
  const [before, accepted] = [project.files('cases'), { 'a.txt': 'third\n' }];
  expect(listed(project)).toEqual([
    expect.stringMatching(/^1 jest -u \((cut short|running)\) 1 file cases\/a.txt$/),
    '2 jest 3 files cases/a.txt, cases/gone.txt, cases/c.bin',
  ]);
  expect(project.cli(['review']).stdout).toContain('+third');
  expect(project.cli(['accept', path.join(stored, 'report.json')]).status).toBe(0);
  expect(project.files('cases')).toEqual({ ...before, ...accepted });
  project.cli(['undo']);
  expect([project.cli(['accept']).status, project.cli(['prune']).stdout]).toEqual([
    0,
    expect.stringContaining('deleted cases/dead.txt'),
  ]);
  expect(project.cli(['undo', '6']).status).toBe(0);
  expect(project.files('cases')).toEqual({
    'a.in': '',
    'b.in': '',
    'a.txt': 'old\n',
    'dead.txt': 'x\n',
    'gone.txt': 'x\n',
  });
});
