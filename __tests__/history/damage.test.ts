import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { accept } from '../../src/cli/accept';
import { undo } from '../../src/cli/history';
import { holds } from '../support/holds';
import { inProcess, rewrite } from '../support/inProcess';
import { Project } from '../support/Project';
import { damage, damaged } from './support';

/** Each file is as it was or as it should be, and the exit code says which. */
function expectNoWrongWrite(project: Project, before, right, status: number) {
  const now = project.files();
  for (const name of Object.keys({ ...before, ...right, ...now }))
    expect([before[name], right[name]]).toContain(now[name]);
  return status === 0 && JSON.stringify(now) === JSON.stringify(right);
}

test('a damaged history gives a clear error or the right files, and never a wrong one', () => {
  const states = [
    { 'a.txt': 'a0', 'b.txt': 'b0', 'c.txt': 'c0' },
    { 'a.txt': 'a1', 'b.txt': 'b1', 'c.txt': 'c0', 'd.txt': 'd1' },
    { 'a.txt': 'a2', 'b.txt': 'b1', 'd.txt': 'd2' },
  ];
  let refused = 0;
  holds(
    [fc.nat(), fc.option(damage, { freq: 8 }), fc.constantFrom(1, 2)],
    (pick, how, count) => {
      const project = new Project(states[0]);
      rewrite(project, { 'a.txt': 'a1', 'b.txt': 'b1', 'd.txt': 'd1' });
      rewrite(project, { 'a.txt': 'a2', 'c.txt': null, 'd.txt': 'd2' });
      const cache = project.path('node_modules/.cache/jest-remaster');
      const files = Object.keys(project.files('node_modules/.cache/jest-remaster')).filter(
        (name) => name !== '.gitignore',
      );
      const file = path.join(cache, files[pick % files.length]);
      if (how) fs.writeFileSync(file, damaged(fs.readFileSync(file), how));
      else fs.rmSync(file);

      const { status, output } = inProcess(project.root, (changer) => undo(changer, count));
      if (expectNoWrongWrite(project, states[2], states[2 - count], status)) return;
      expect([status, output]).toEqual([1, expect.stringContaining('damaged')]);
      refused++;
    },
    200,
  );
  expect(refused).toBeGreaterThan(80);
});

test('a damaged report or record gives a clear error or is passed over, and never a wrong file', () => {
  const before = { 'a.txt': 'old\n', 'gone.txt': 'x\n', 'pinned.txt': 'pinned\n', 'v.1.txt': 'v\n', 'v.txt': 'v\n' };
  const right = { 'a.txt': 'new text\n', 'b.bin': '\0\x01', 'pinned.txt': 'pinned\n', 'v.txt': 'v\n' };
  const code = `test('a', () => goldenMaster.check('new text', 'a.txt'));
    test('b', () => goldenMaster.check(Buffer.from([0, 1]), 'b.bin'));
    test('gone', () => goldenMaster.check('', 'gone.txt'));
    test('v', () => goldenMaster.check('v', 'v.txt', { dimensions: { v: 1 } }));
    test('pinned', () => goldenMaster.check('moved', 'pinned.txt', { compareOnly: true }));`;
  const config = { reporters: [['jest-remaster/reporter', { report: 'node_modules/report.json' }]] };
  const source = new Project({ ...before, 'a.test.js': code }, { config });
  source.jest(['--ci']);

  let refused = 0;
  holds(
    [fc.constantFrom('node_modules/report.json', 'node_modules/.cache/jest-remaster/last-run.record'), damage],
    (name, how) => {
      const project = new Project({ ...before, [name]: damaged(fs.readFileSync(source.path(name)), how) as Buffer });
      const { status } = inProcess(project.root, (changer) =>
        accept(changer, name.endsWith('.json') ? [project.path(name)] : []),
      );
      expectNoWrongWrite(project, before, right, status);
      refused += status;
    },
    400,
  );
  expect(refused).toBeGreaterThan(200);

  source.write({
    'node_modules/latin.json': Buffer.from(source.read('node_modules/report.json').replace('new', 'né'), 'latin1'),
  });
  expect(source.cli(['accept', 'node_modules/latin.json']).stderr).toContain('it is not UTF-8');
});

test('a field of a report that we do not know is ignored', () => {
  const change = { reason: 'missing', before: null, after: { text: 'new' } };
  const files = [{ path: 'a.txt', status: 'failed', reason: 'missing', comparedOn: 'linux', reviewed: true, change }];
  const project = new Project({ 'report.json': JSON.stringify({ version: 1, mode: 'strict', passed: 0, files }) });
  expect(inProcess(project.root, (changer) => accept(changer, [project.path('report.json')])).status).toBe(0);
  expect(project.read('a.txt')).toBe('new');
});
