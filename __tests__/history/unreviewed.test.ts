import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { checkout } from '../../scripts/workspace';
import { accept } from '../../src/cli/accept';
import { history, undo } from '../../src/cli/history';
import { keep, revert, status } from '../../src/cli/unreviewed';
import { trimHistory } from '../../src/history/endEntry';
import { holds } from '../support/holds';
import { inProcess, rewrite } from '../support/inProcess';
import { Project } from '../support/Project';
import { inTerminal, Terminal } from '../support/Terminal';
import { CACHE, copyOf, damage, damaged, remaster, unreviewedIn } from './support';

const CODE = `test.each(['one', 'two'])('%s', (name) => goldenMaster.check(process.env[name] ?? name, name + '.txt'));`;
const START = { 'one.txt': 'one\n', 'two.txt': 'two\n' };
const IGNORE = { '.gitignore': 'node_modules' };

/** What `revert` would make of the files. */
function reverted(project: Project) {
  const copy = copyOf(project);
  expect(inProcess(copy.root, revert).status).toBe(0);
  return copy.files();
}

test('a rewrite waits through later runs, until it is back or committed, and then no run asks git', () => {
  const spy = `const child = require('child_process'), { spawnSync } = child;
    child.spawnSync = (name, ...rest) => (process.stderr.write('started ' + name + '\\n'), spawnSync(name, ...rest));`;
  const project = new Project({ ...START, ...IGNORE, 'a.test.js': CODE, 'node_modules/spy.js': spy }).commit();
  const first = project.jest(['--reporters=default'], { one: 'bug' });
  expect(first.errors.one).toContain('jest-remaster revert');
  expect(first.stderr.match(/without its reporter.*reporters: \['default', 'jest-remaster\/reporter'\]/g)).toHaveLength(
    1,
  );

  const second = project.jest([], { one: 'bug', two: 'meant' });
  expect([second.summary, second.stderr.includes('without its')]).toEqual([
    expect.stringContaining('2 unreviewed'),
    false,
  ]);
  expect(project.jest([], { one: 'bug', two: 'meant' })).toMatchObject({
    status: 0,
    summary: expect.stringMatching(/2 passed.*\n2 unreviewed.*npx jest-remaster review$/),
  });
  expect(project.jest(['-t', 'none']).summary).toContain('2 unreviewed');
  expect(project.cli(['review']).stdout).toMatch(/^(?=[^]*-one\n\+bug)(?=[^]*-two\n\+meant)/);
  expect(project.cli(['review', '--html', 'node_modules/page.html']).status).toBe(0);
  expect(project.cli(['status'])).toMatchObject({ status: 1, stdout: 'updated  one.txt\nupdated  two.txt\n' });

  const fixed = project.jest([], { two: 'meant' });
  expect([fixed.status, fixed.errors.one]).toEqual([1, expect.stringContaining('The file is back')]);
  expect(fixed.summary).toMatch(/1 unreviewed[^]*is back/);
  expect(fixed.stderr).not.toContain('Review the changes');

  project.commit();
  expect(project.cli(['status'])).toMatchObject({ status: 0, stdout: '' });
  const green = project.jest([], { two: 'meant', NODE_OPTIONS: '-r spy' });
  expect([green.summary, green.stderr.includes('started git')]).toEqual(['Golden files: 2 passed, 2 total', false]);

  // An edit that is taken back makes the file unreviewed again.
  remaster(project, { 'one.txt': 'odd\n' }).write({ 'one.txt': 'one\n' });
  expect(project.jest([], { two: 'meant' }).summary).not.toContain('unreviewed');
  expect(project.write({ 'one.txt': 'odd\n' }).jest(['-t', 'none']).summary).toContain('1 unreviewed');
  project.cli(['revert']);

  // A run notes that nothing waits, and a stash that comes back must still be seen.
  remaster(project, { 'one.txt': 'bug\n' }).git('stash');
  expect(project.jest([], { two: 'meant' }).summary).not.toContain('unreviewed');
  project.git('stash', 'pop');
  const popped = project.jest([], { one: 'bug', two: 'meant', NODE_OPTIONS: '-r spy' });
  expect([popped.summary, popped.stderr.includes('started git')]).toEqual([
    expect.stringContaining('1 unreviewed'),
    true,
  ]);
});

test('a new file has moved from a pruned one, unless nobody had seen that', () => {
  const codeOf = (title) => `test.each(['seen', 'unseen'])('${title} %s', (name) => expect(name).toMatchGolden());`;
  const project = new Project({ 'a.test.js': codeOf('old'), '__golden__/a.test.js/old seen.txt': 'seen\n' });
  project.jest();
  project.write({ 'a.test.js': codeOf('new') }).jest();
  expect(project.cli(['prune']).stdout).toContain('Deleted 2 files');
  project.jest();
  expect(
    project
      .cli(['review'])
      .stdout.match(/(created|moved) {2}.*/g)
      .sort(),
  ).toEqual([
    'created  __golden__/a.test.js/new unseen.txt',
    'moved  __golden__/a.test.js/new seen.txt  from old seen.txt',
  ]);
});

test('keep and revert take --only and --dry-run, and revert restores permissions', () => {
  const project = new Project({ ...START, 'gone.txt': 'x' });
  fs.chmodSync(project.path('gone.txt'), 0o700);
  const { mode } = fs.statSync(project.path('gone.txt'));
  remaster(project, { 'one.txt': '1', 'two.txt': '2', 'gone.txt': 'y', 'new/three.txt': '3' });
  remaster(project, { 'gone.txt': null });
  expect(project.cli(['keep', '--dry-run']).stdout).toContain('4 files would be kept');
  expect(project.cli(['keep', '--only', 'one.txt'])).toMatchObject({
    status: 0,
    stdout: 'kept one.txt\nKept 1 file.\n',
  });
  expect(project.cli(['revert', '--only', 'two.txt']).status).toBe(0);
  expect(project.cli(['status']).stdout).toBe('deleted  gone.txt\ncreated  new/three.txt\n');
  inProcess(project.root, revert);
  expect(project.files()).toEqual({ ...START, 'one.txt': '1', 'gone.txt': 'x' });
  expect(fs.statSync(project.path('gone.txt')).mode).toBe(mode);
});

test('what a command writes is decided, even where a run once left the same', () => {
  const project = remaster(new Project(START), { 'one.txt': 'new' });
  inProcess(project.root, revert);
  rewrite(project, { 'one.txt': 'new' });
  expect(unreviewedIn(project)).toEqual([]);
});

describe('with git', () => {
  const create = (files = {}) => new Project({ ...START, ...IGNORE, ...files }).commit();

  test('staging decides nothing, and a commit decides only what it holds', () => {
    const project = remaster(create(), { 'one.txt': 'staged', 'two.txt': 'not staged' });
    project.git('add', 'one.txt');
    expect(unreviewedIn(project)).toEqual(['one.txt', 'two.txt']);
    remaster(project, { 'one.txt': 'later' }).git('commit', '--message=part');
    expect(reverted(project)).toEqual({ ...START, ...IGNORE, 'one.txt': 'staged' });
  });

  test('a rewrite that takes a commit back, or that overwrites an edit with what is committed, is unreviewed', () => {
    const project = remaster(create(), { 'one.txt': 'meant' }).commit().write({ 'two.txt': 'mine' });
    remaster(project, START);
    expect(reverted(project)).toEqual({ ...IGNORE, 'one.txt': 'meant', 'two.txt': 'mine' });
  });

  test('a commit counts behind line ends, a filter, an odd name and a repository within the repository', () => {
    const project = create({ '.gitattributes': 'crlf.txt eol=crlf\nid.txt ident\n' });
    const odd = process.platform === 'win32' ? 'é [a].txt' : 'é "a"\\\n.txt';
    project.git('init', 'inner');
    project.git('-C', 'inner', 'commit', '--allow-empty', '--message=first');
    remaster(project, { 'crlf.txt': 'a\r\n', 'id.txt': '$Id: x $', [odd]: 'x', 'inner/a.txt': 'x', 'one.txt': null });
    remaster(project.commit(), { 'crlf.txt': 'b\r\n' });
    expect(unreviewedIn(project)).toEqual(['crlf.txt', 'inner/a.txt']);
    expect(reverted(project)['crlf.txt']).toBe('a\r\n');
    project.git('-C', 'inner', 'add', '--all');
    project.git('-C', 'inner', 'commit', '--message=second');
    expect(unreviewedIn(project)).toEqual(['crlf.txt']);
  });

  test('status serves as a pre-commit hook, also for a package of the workspace', () => {
    const project = create({ 'packages/a/package.json': '{}' });
    const inner = Object.assign(Object.create(project), { root: project.path('packages/a') });
    const command = [process.execPath, ...project.cliCommand('status')].map((word) => `'${word}'`).join(' ');
    project.write({ '.git/hooks/pre-commit': `#!/bin/sh\n${command}\n` });
    fs.chmodSync(project.path('.git/hooks/pre-commit'), 0o755);
    remaster(inner, { 'a.txt': 'new' });
    expect(() => project.commit()).toThrow(/created {2}packages\/a\/a.txt[^]*review --project packages\/a/);
    inProcess(inner.root, keep);
    expect(String(project.commit().git('ls-files'))).toContain('packages/a/a.txt');

    // In a package, it lists what a run at the top has rewritten there.
    remaster(project, { 'packages/a/a.txt': 'newer', 'top.txt': 'new' });
    expect(inner.cli(['status'])).toMatchObject({ status: 1, stdout: 'updated  a.txt\n' });
  });
});

test('a baseline outlives the entries of the history, also while its rewrite is stashed', () => {
  const project = new Project({ ...START, 'kept.txt': 'old', 'stashed.txt': 'old' });
  const trim = () => {
    const contents = project.path(`${CACHE}/contents`);
    for (const name of fs.readdirSync(contents)) fs.utimesSync(path.join(contents, name), 1, 1);
    trimHistory(project.root, { entries: 50, bytes: 1 });
  };
  remaster(project, { 'one.txt': 'bug', 'two.txt': null, 'kept.txt': 'kept', 'stashed.txt': 'bug' });
  inProcess(project.root, keep, { selects: (file) => file.endsWith('kept.txt') });
  project.write({ 'stashed.txt': 'old' });
  for (let round = 0; round < 62; round++) remaster(project, { 'one.txt': `bug ${round}` });
  expect(inProcess(project.root, history).output.split('\n').length).toBeLessThan(60);
  remaster(project, { 'new.txt': 'x', 'kept.txt': 'kept too' });
  inProcess(project.root, keep, { selects: (file) => file.endsWith('new.txt') });
  trim();
  trim();
  project.write({ 'stashed.txt': 'bug' });
  expect(fs.readdirSync(project.path(`${CACHE}/contents`))).toHaveLength(4);
  expect(reverted(project)).toEqual({ ...START, 'kept.txt': 'kept', 'stashed.txt': 'old', 'new.txt': 'x' });
  expect(unreviewedIn(remaster(project, START))).toEqual(['kept.txt', 'stashed.txt']);
});

test('a damaged list of decisions only makes more files unreviewed', () => {
  const project = new Project({ ...START, 'round.txt': 'first' });
  remaster(project, { 'one.txt': 'kept', 'two.txt': 'kept', 'round.txt': 'kept' });
  inProcess(project.root, keep);
  // Without the decision between them, these two rewrites would seem to cancel out.
  remaster(project, { 'round.txt': 'first', 'two.txt': 'bug' });
  const file = project.path(`${CACHE}/decisions`);
  const whole = fs.readFileSync(file);
  const counts = new Set<number>();
  holds(
    [fc.option(damage)],
    (how) => {
      if (how) fs.writeFileSync(file, damaged(whole, how));
      else fs.rmSync(file, { force: true });
      const listed = unreviewedIn(project);
      expect(listed).toEqual(expect.arrayContaining(['round.txt', 'two.txt']));
      counts.add(listed.length);
    },
    100,
  );
  expect([...counts].sort()).toEqual([2, 3]);
  fs.rmSync(file, { force: true });
  expect(reverted(project)['round.txt']).toBe('kept');
});

test('status says when the history is damaged, and revert leaves a file whose baseline is lost', () => {
  const project = remaster(new Project(START), { 'one.txt': 'bug' });
  fs.rmSync(project.path(`${CACHE}/contents`), { recursive: true });
  expect(inProcess(project.root, revert)).toEqual({
    status: 1,
    output: expect.stringContaining('baseline is missing'),
  });
  expect([project.read('one.txt'), unreviewedIn(project)]).toEqual(['bug', ['one.txt']]);
  project.write({ [`${CACHE}/carried`]: 'rubbish\n' });
  expect(inProcess(project.root, status).output).toContain('damaged');
});

test('accept and prune do not act on what a run without the reporter has overtaken', () => {
  const code = `test.each(require('jest-remaster').discoverTestFiles('cases', '*.in'))('%s', (testCase) => {
    if (process.env.READ) require('fs').readFileSync(process.env.READ);
    const name = testCase.id.slice(0, 3);
    goldenMaster.check(process.env[name] ?? name, testCase.expected({ suffix: '.txt' }));
  });`;
  const files = { ...START, 'one.in': '', 'two.in': '', 'data.txt': 'x' };
  const inCases = Object.entries(files).map(([name, text]) => [`cases/${name}`, text]);
  const project = new Project({ ...Object.fromEntries(inCases), 'a.test.js': code });
  expect(project.jest(['--ci'], { one: '8', two: 'meant' }).summary).toContain('2 failed, 1 obsolete');
  project.jest(['--ci', '--reporters=default'], { two: 'meant', READ: 'cases/data.txt' });
  expect(project.cli(['prune']).status).toBe(1);
  expect(inProcess(project.root, (changer) => accept(changer, [])).output).toContain('skipped 1 file that a later run');
  expect(project.files('cases')).toEqual({ ...files, 'two.txt': 'meant\n' });
});

test('accept writes nothing from a record that a killed run was about to replace', () => {
  const project = new Project({
    ...START,
    'a.test.js': "test('t', () => goldenMaster.check(process.env.ONE, 'one.txt'));",
    'kill.js': "module.exports = class { onRunComplete() { process.kill(process.pid, 'SIGKILL'); } };",
  });
  project.jest(['--ci'], { ONE: 'stale' });
  project.jest(['--ci', '--reporters=./kill.js', '--reporters=jest-remaster/reporter'], { ONE: 'newer' });
  expect(inProcess(project.root, (changer) => accept(changer, [])).output).toContain('skipped 1 file that a later run');
  expect(project.read('one.txt')).toBe('one\n');
});

test('a plain undo at the top of a workspace names the package that has a newer run', () => {
  const project = remaster(new Project({ ...START, 'packages/a/package.json': '{}' }), { 'one.txt': 'older' });
  // Entries are told apart by the millisecond.
  for (const now = Date.now(); Date.now() === now;);
  remaster(Object.assign(Object.create(project), { root: project.path('packages/a') }), { 'a.txt': 'newer' });
  expect(project.cli(['undo'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('undo --project packages/a'),
  });
  expect(project.read('one.txt')).toBe('older');
  inProcess(project.root, (changer) => undo(changer, 1));
  expect(project.read('one.txt')).toBe('one\n');
});

inTerminal('watch mode without the reporter is strict, and u still writes', async () => {
  const project = new Project({ 'a.json': '[]\n', 'a.test.js': "test('t', () => goldenMaster.check([1], 'a.json'));" });
  const terminal = new Terminal(project.root, project.jestCommand('--watchAll', '--reporters', 'default'));
  try {
    expect(await terminal.waitFor(/Press u to update[^]*Enter/)).toContain('That is how editors run Jest');
    expect(project.read('a.json')).toBe('[]\n');
    terminal.press('u');
    await terminal.waitFor(/Tests: +1 passed/);
    expect(unreviewedIn(project)).toEqual(['a.json']);
  } finally {
    await terminal.close();
  }
});

describe('what releases have stored', () => {
  const open = (format: string) => {
    const project = new Project();
    fs.cpSync(path.join(checkout, '__fixtures__', format, 'cases'), project.path('cases'), { recursive: true });
    fs.cpSync(path.join(checkout, '__fixtures__', format, 'cache'), project.path(CACHE), { recursive: true });
    return project;
  };

  test('of a history that knew no decisions, only the last run is unreviewed', () => {
    const project = remaster(open('format-2'), { 'cases/new.txt': 'x' });
    expect(unreviewedIn(project)).toEqual(['cases/a.txt', 'cases/new.txt']);
    expect(reverted(project)['cases/a.txt']).toBe('new\n');
  });

  test('decisions, carried baselines and an overtaken record open whole', () => {
    const project = open('format-3');
    expect(unreviewedIn(project)).toEqual(['cases/carried.txt', 'cases/override.1.txt']);
    const { 'cases/override.1.txt': override, ...others } = project.files();
    expect([override, reverted(project)]).toEqual(['new\n', { ...others, 'cases/carried.txt': 'old\n' }]);
    expect(
      inProcess(project.root, (changer) => (console.log(changer.unreviewed()[1].change.basis.path), 0)).output,
    ).toBe(project.path('cases/override.txt'));

    inProcess(project.root, (changer) => accept(changer, []));
    expect(project.files('cases')).toMatchObject({ 'failed.txt': 'new\n', 'overtaken.txt': 'old\n' });
    expect(project.cli(['prune']).stderr).toContain('cannot tell which files are obsolete');
    project.write({ [`${CACHE}/last-run.overtaken`]: null, 'a.test.js': 'changed' });
    expect(project.cli(['prune']).stderr).toContain('a.test.js has changed since the run');
  });
});
