import fs from 'node:fs';
import path from 'node:path';
import { Project } from '../support/Project';

test('shards on simulated platforms, accepted together and then consolidated', () => {
  const code = (outputs) => `const { NODE: node, OS: os } = process.env;
    test.each(Object.entries(${outputs}))('%s', (name, text) =>
      goldenMaster.check(text, 'cases/' + name + '.txt', { dimensions: { node, os } }));`;
  const files = {
    'cases/everywhere.txt': 'old\n',
    'cases/byNode.txt': '20\n',
    'a.test.js': `/** @remaster-parallel */
      ${code("{ everywhere: 'new', byNode: node, fresh: os === 'win32' ? 'C:' : '/', freshAlike: 'same' }")}`,
  };
  const reporters = ['default', ['jest-remaster/reporter', { report: 'report.json' }]];
  const config = { reporters, testSequencer: 'jest-remaster/sequencer' };
  const [ci, home] = [new Project(files, { config }), new Project(files, { config })];
  const matrix = ['20', '22'].flatMap((NODE) => ['linux', 'win32'].map((OS) => ({ NODE, OS })));

  const reports = matrix.flatMap((env, index) =>
    (index % 3 === 0 ? ['1/2', '2/2'] : ['1/1']).map((shard) => {
      ci.jest(['--ci', `--shard=${shard}`], env);
      const name = `reports/${env.NODE}-${env.OS}-${shard[0]}.json`;
      home.write({ [name]: ci.read('report.json') });
      return name;
    }),
  );
  expect(home.cli(['accept', ...reports])).toMatchObject({ status: 0, stderr: '' });
  expect(Object.keys(home.files('cases'))).toHaveLength(12);

  const consolidate = ['consolidate', 'cases', '--dimension', 'node=20,22', '--dimension', 'os=linux,win32'];
  expect(home.cli(consolidate).status).toBe(0);
  expect(home.files('cases')).toEqual({
    'byNode.22.txt': '22\n',
    'byNode.txt': '20\n',
    'everywhere.txt': 'new\n',
    'fresh.txt': '/\n',
    'fresh.win32.txt': 'C:\n',
    'freshAlike.txt': 'same\n',
  });
  expect(home.cli(consolidate).stdout).toBe('Nothing to consolidate.\n');
  expect(home.cli(['accept', ...reports])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('accepted already'),
  });
  expect(home.jest(['--ci'], matrix[3]).status).toBe(0);
});

test('consolidate leaves alone a family with a value outside the matrix, or a symlink', () => {
  const family = (stem, extension = '.txt') => ({
    [stem + extension]: 'a',
    [`${stem}.22.linux${extension}`]: 'b',
    [`${stem}.22.win32${extension}`]: 'b',
  });
  const kept = {
    ...family('mac'),
    'mac.22.darwin.txt': 'c',
    ...family('next'),
    'next.24.linux.txt': 'c',
    'next.24.win32.txt': 'c',
    ...family('link'),
  };
  const project = new Project({ ...kept, ...family('deep/expected_0', ''), ...family('a.b') });
  fs.symlinkSync('link.22.linux.txt', project.path('alias'));
  const args = ['consolidate', '.', '--dimension=node=20,22', '--dimension=os=linux,win32'];
  const before = project.files();
  project.cli([...args, '--dry-run']);
  expect(project.files()).toEqual(before);

  expect(project.cli(args).stdout).toContain(
    'mac.txt: left alone, since mac.22.darwin.txt has a value outside the matrix',
  );
  expect(project.files()).toEqual({
    ...kept,
    alias: 'b',
    'deep/expected_0': 'a',
    'deep/expected_0.22': 'b',
    'a.b.txt': 'a',
    'a.b.22.txt': 'b',
  });
});

describe('a report is checked whole before anything changes', () => {
  const entry = (path, text = 'new\n', more = {}) => {
    return {
      path,
      status: 'failed',
      reason: 'missing',
      testFile: 'a.test.js',
      change: { reason: 'missing', before: null, after: { text }, ...more },
    };
  };
  const report = (...files) => JSON.stringify({ version: 1, mode: 'strict', passed: 0, files });

  test.each([
    ['cut short', report(entry('b.txt')).slice(0, -9), 'cut short'],
    ['missing', null, 'no such file'],
    ['of an unknown version', '{"version":2}', 'it has version 2'],
    [
      'ill-formed',
      report({ path: 'b.txt', status: 'failed', change: { reason: 'missing' } }),
      'files.0.change.before must be an object',
    ],
    ['leading out', report(entry('../b.txt')), 'leads out of the project'],
    ['with a root that leads out', report(entry('b.txt')).replace('{', '{"root":"..",'), 'leads out of the project'],
    [
      'with an override that leads out',
      report(entry('good.txt', 'other', { override: '../b.txt' })),
      'leads out of the project',
    ],
    ['absolute', report(entry('/b.txt')), 'must be a relative path'],
    ['leading out through a folder link', report(entry('out/b.txt')), 'leads out of the project'],
    ['leading out through a dangling link', report(entry('dangling')), 'leads out of the project'],
    ['into .git', report(entry('sub/.GIT/hooks/pre-commit')), 'leads into .git'],
    ['into .git through a link', report(entry('hooks/pre-commit')), 'leads into .git'],
    ['into node_modules', report(entry('node_modules/a/index.js')), 'leads into node_modules'],
    ['over a test file', report(entry('a.test.js')), 'is a test file'],
    ['contradicting another', report(entry('good.txt', 'other')), 'good.txt: good.json against bad.json'],
    ['wanting a folder where another wants a file', report(entry('good.txt/b.txt')), 'contradict'],
  ])('%s', (_, text, message) => {
    const project = new Project({
      'good.json': report(entry('good.txt')),
      '.git/hooks/keep': '',
      ...(text && { 'bad.json': text }),
    });
    const outside = fs.mkdtempSync(path.join(project.workspace, 'outside-'));
    fs.symlinkSync(outside, project.path('out'), 'junction');
    fs.symlinkSync(path.join(outside, 'b.txt'), project.path('dangling'));
    fs.symlinkSync(project.path('.git/hooks'), project.path('hooks'), 'junction');
    const before = project.files();
    expect(project.cli(['accept', 'good.json', 'bad.json'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(message),
    });
    expect([project.files(), fs.readdirSync(outside)]).toEqual([before, []]);
  });

  test('line ends from another checkout are no edit, and a report may be saved another way', () => {
    const change = entry('a.txt', 'new\n', { reason: 'mismatch', before: { text: 'old\r\n' } });
    const pretty = JSON.stringify(JSON.parse(report(change, { ...change, path: 'edited.txt' })), null, 2);
    const project = new Project({
      'a.txt': 'old\n',
      'edited.txt': 'mine\n',
      'r.json': Buffer.from(`\uFEFF${pretty}`, 'utf16le'),
    });
    expect(project.cli(['accept', 'r.json']).status).toBe(1);
    expect([project.read('a.txt'), project.read('edited.txt')]).toEqual(['new\n', 'mine\n']);
  });
});
