import fs from 'node:fs';
import { main } from '../../src/cli/main';
import { Project } from '../support/Project';

const BEFORE = { 'a.txt': '\uFEFFold\r\n', 'gone.txt': 'x\n', 'b.bin': '\0\x01' };
const AFTER = { 'a.txt': '\uFEFFnew\r\n', 'deep/new.txt': 'x\n', 'b.bin': '\0\x02' };
const CODE = `test('t', () => goldenMaster.check(process.env.TEXT ?? 'new', 'a.txt'));
  test('u', () => goldenMaster.check('', 'gone.txt'));
  test('v', () => goldenMaster.check('x', 'deep/new.txt'));
  test('w', () => goldenMaster.check(Buffer.from([0, 2]), 'b.bin'));`;

test('undo restores bytes and permissions, survives a green run, and spares a later edit', () => {
  const project = new Project({ ...BEFORE, 'a.test.js': CODE });
  fs.chmodSync(project.path('gone.txt'), 0o700);
  const { mode } = fs.statSync(project.path('gone.txt'));
  expect(project.jest().summary).toMatch(/npx jest-remaster review$/);
  expect(project.jest().status).toBe(0);

  expect(project.cli(['undo', '--dry-run']).stdout).toContain('Dry run: 4 files would change');
  expect(project.files()).toEqual(AFTER);
  expect(project.cli(['undo']).status).toBe(0);
  expect(project.files()).toEqual(BEFORE);
  expect([fs.statSync(project.path('gone.txt')).mode, fs.existsSync(project.path('deep'))]).toEqual([mode, false]);

  project.cli(['undo']);
  expect(project.files()).toEqual(AFTER);

  project.write({ 'a.txt': 'mine' });
  for (let round = 0; round < 2; round++) {
    expect(project.cli(['undo'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('left a.txt: it has changed'),
    });
    expect(project.files()).toEqual({ ...BEFORE, 'a.txt': 'mine' });
  }
  expect(project.read('node_modules/.cache/jest-remaster/.gitignore')).toBe('*\n');
});

test('accept applies what failed strict, but for a later edit and a compareOnly check', () => {
  const pinned = "test('p', () => goldenMaster.check('x', 'pinned.txt', { compareOnly: true }));";
  const project = new Project({ ...BEFORE, 'a.test.js': CODE + pinned });
  expect(project.jest(['--ci']).summary).toMatch(/npx jest-remaster accept/);
  goldenMaster.check(project.cli(['review']).stdout, '__golden__/review.txt');
  project.cli(['accept', '--dry-run']);
  expect(project.files()).toEqual(BEFORE);

  project.write({ 'a.txt': 'mine' });
  expect(project.cli(['accept'])).toEqual({
    status: 1,
    stderr: expect.stringContaining('left a.txt'),
    stdout: expect.stringContaining('skipped pinned.txt: compareOnly'),
  });
  expect(project.files()).toEqual({ ...AFTER, 'a.txt': 'mine' });
  project.cli(['undo']);
  expect(project.files()).toEqual({ ...BEFORE, 'a.txt': 'mine' });
});

test('accept fails for a change whose content the report lacks, however many skipped files come before it', () => {
  const failed = { status: 'failed', reason: 'mismatch' };
  const pinned = Array.from({ length: 25 }, (_, id) => ({ ...failed, path: `${id}.txt`, compareOnly: true }));
  const files = [...pinned, { ...failed, path: 'huge.txt' }];
  const project = new Project({ 'report.json': JSON.stringify({ version: 1, mode: 'strict', passed: 0, files }) });
  expect(project.cli(['accept', 'report.json'])).toEqual({
    status: 1,
    stderr: expect.stringContaining('left huge.txt: its content is not in the report'),
    stdout: expect.stringContaining('… and 5 more'),
  });
});

test('accept does not write an output that has been fixed since', () => {
  const project = new Project({ ...BEFORE, 'a.test.js': CODE });
  project.jest(['--ci']);
  expect(project.jest(['--ci', '-t', '^t$'], { TEXT: 'old' }).status).toBe(0);
  expect(project.cli(['accept']).status).toBe(0);
  expect(project.files()).toEqual({ ...AFTER, 'a.txt': BEFORE['a.txt'] });
});

test('the command finds a project whose rootDir is below it, and one that Jest was pointed to', () => {
  const project = new Project(
    { 'pkg/package.json': '{}', 'pkg/src/a.test.js': CODE },
    { config: { rootDir: 'pkg/src' } },
  );
  expect(project.jest(['--ci']).summary).toContain('npx jest-remaster accept --project pkg');
  expect(project.cli(['accept', '--project', 'pkg/src']).stdout).toContain('created pkg/src/a.txt');
  expect(project.read('pkg/src/a.txt')).toBe('new\n');
});

test('help, usage errors, and a project with no record', async () => {
  const project = new Project();
  const run = async (line: string) => {
    const lines: string[] = [];
    for (const name of ['log', 'error'] as const)
      jest.spyOn(console, name).mockImplementation((text) => lines.push(text));
    const args = [...line.split(' ').filter(Boolean), `--project=${project.root}`];
    return { line, status: await main(args).finally(() => jest.restoreAllMocks()), output: lines.join('\n') };
  };
  goldenMaster.check(project.cli(['--help']).stdout, '__golden__/help.txt');
  for (const name of ['review', 'status', 'keep', 'revert', 'accept', 'undo', 'prune', 'consolidate']) {
    expect(await run(`${name} --help`)).toMatchObject({
      status: 0,
      output: expect.stringContaining(`Usage: jest-remaster ${name}`),
    });
    if (name !== 'consolidate')
      expect(await run(name)).toMatchObject({ status: 0, output: expect.stringMatching(/^No/) });
  }
  const wrong = [
    '',
    'apply',
    'history --force',
    'status --force',
    'keep a.txt',
    'undo 0',
    'undo now',
    'prune --dimension a=1',
    'consolidate',
    'consolidate .',
    'consolidate . --dimension a',
    'consolidate . --dimension a=1,,2',
  ];
  for (const line of wrong) expect(await run(line)).toMatchObject({ line, status: 2 });
  expect(project.cli(['apply']).status).toBe(2);
  expect(project.cli(['consolidate', 'gone', '--dimension', 'a=1'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('not a directory'),
  });
});

test('accept neither hides nor uncovers a later edit to a base, and applies the checks of one run together', () => {
  const files = { 'hidden.txt': 'old\n', 'uncovered.txt': 'x\n', 'uncovered.1.txt': 'x\n' };
  const project = new Project({
    ...files,
    'a.test.js': `test.each([['hidden', 1, 'x'], ['uncovered', 1, 'x'], ['new', 1, 'x'], ['new', 2, 'y']])('%s %d', (name, v, text) =>
      goldenMaster.check(text, name + '.txt', { dimensions: { v } }));`,
  });
  project.jest(['--ci']);
  const edits = { 'hidden.txt': 'mine', 'uncovered.txt': 'mine' };
  expect(project.write(edits).cli(['accept']).stderr).toContain('left hidden.1.txt: it depends on hidden.txt');
  expect(project.files()).toEqual({ ...files, ...edits, 'new.txt': 'x\n', 'new.2.txt': 'y\n' });
});
