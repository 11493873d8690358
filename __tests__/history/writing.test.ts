import fs from 'node:fs';
import { Applier } from '../../src/history/Applier';
import { Journal } from '../../src/history/Journal';
import { inOneRun } from '../support/inOneRun';
import { MAJORS, Project } from '../support/Project';

const OLD = { 'a.txt': 'old\n' };

describe.each(MAJORS)('Jest %d', (major) => {
  inOneRun({ major }, (scenario) => {
    const editing = (
      edit,
    ) => `test('t', () => { goldenMaster.check('new', 'a.txt'); goldenMaster.check('b', 'b.txt'); });
      test('later', () => fs.writeFileSync(here('a.txt'), ${JSON.stringify(edit)}));`;

    scenario(
      'an edit made during the run is kept',
      { files: OLD, code: editing('mine') },
      ({ files, errors, entries }) => {
        expect(files).toEqual({ 'a.txt': 'mine' });
        expect(errors[0]).toContain('a.txt changed on disk after the check had read it');
        expect(errors[0]).not.toContain('Remastered');
        expect(entries).toEqual(['a.txt failed edited', 'b.txt failed test failed']);
      },
    );

    scenario('a file that is already as wanted is no edit', { files: OLD, code: editing('new\n') }, ({ entries }) => {
      expect(entries).toEqual(['a.txt updated', 'b.txt created']);
    });

    scenario(
      'an override stays if the file that would take over is edited',
      {
        files: { ...OLD, 'a.1.txt': 'old\n' },
        code: `test('t', () => { goldenMaster.check('old', 'a.txt', { dimensions: { v: 1 } }); fs.writeFileSync(here('a.txt'), 'mine'); });`,
      },
      ({ files }) => expect(files).toEqual({ 'a.txt': 'mine', 'a.1.txt': 'old\n' }),
    );

    scenario(
      'a failed write fails the test, and names the file and the cause',
      { files: OLD, code: `test('t', () => goldenMaster.check('new', 'a.txt/inner.txt'));` },
      ({ files, error, entries }) => {
        expect(error).toMatch(/Could not write a.txt\/inner.txt: E[A-Z]+/);
        expect(error).not.toContain('Remastered');
        expect([files, entries]).toEqual([OLD, ['a.txt/inner.txt failed write failed']]);
      },
    );

    scenario(
      'a write keeps the permissions and the symlink, and replaces the file in one step',
      {
        files: { 'real/a.txt': 'old\n' },
        prepare(here) {
          fs.chmodSync(here('real/a.txt'), 0o750);
          fs.symlinkSync('real/a.txt', here('a.txt'));
          fs.linkSync(here('real/a.txt'), here('witness'));
        },
        code: `test('t', () => goldenMaster.check('new', 'a.txt'));`,
      },
      ({ files, here }) => {
        // A write in place would show through the hard link.
        expect(files).toEqual({ 'a.txt': 'new\n', 'real/a.txt': 'new\n', witness: 'old\n' });
        expect(fs.lstatSync(here('a.txt')).isSymbolicLink()).toBe(true);
        expect(fs.statSync(here('a.txt')).mode).toBe(fs.statSync(here('witness')).mode);
      },
    );

    scenario(
      'two names for one file are a conflict',
      {
        files: OLD,
        prepare: (here) => fs.symlinkSync('a.txt', here('b.txt')),
        code: `for (const name of 'ab') test(name, () => goldenMaster.check(name, name + '.txt'));`,
      },
      ({ error, isUntouched }) =>
        expect([error, isUntouched]).toEqual([expect.stringContaining('conflict: two checks'), true]),
    );

    const refusals = [
      ['__filename', 'it is the test file itself'],
      ["file.expected({ suffix: '.in' })", "it is a case's input"],
      ["'link.txt'", "it is a case's input"],
      ["(folder.read('command'), folder.input + '/command')", "it is a case's input"],
      ["'cases/new.in'", 'the next run would discover it as an input'],
      ["'a.snap'", 'Jest deletes .snap files'],
      ["'out/new.test.js'", "modulePathIgnorePatterns: ['<rootDir>/out/'],"],
      ["'__tests__/expected.js'", 'Jest would run it as a test'],
      ["'A.txt'", 'differs only in letter case from a.txt'],
      ["'Cases/b.txt'", 'differs only in letter case from cases'],
      ["'huge.txt'", 'the limit is 256 MiB'],
    ];
    scenario(
      'harmful paths are refused',
      {
        files: { ...OLD, 'cases/a.in': 'input', 'folders/one/command': 'input' },
        prepare: (here) => fs.symlinkSync('cases/a.in', here('link.txt')),
        code: `const [file] = remaster.discoverTestFiles('cases', '*.in'), [folder] = remaster.discoverTestCases('folders');
          beforeAll(() => { fs.writeFileSync(here('huge.txt'), ''); fs.truncateSync(here('huge.txt'), 2 ** 28 + 1); });
          afterAll(() => fs.rmSync(here('huge.txt')));
          ${refusals.map(([path], index) => `test('${index}', () => goldenMaster.check('new', ${path}));`).join('\n')}`,
      },
      ({ errors, isUntouched, here }) => {
        expect(errors).toEqual(refusals.map(([, message]) => expect.stringContaining(message)));
        expect(isUntouched).toBe(true);
        expect(fs.readFileSync(here('own.test.js'), 'utf8')).toContain('discoverTestFiles');
      },
    );

    scenario(
      'of two new files that differ only in letter case, one is written',
      { code: `for (const name of ['a.txt', 'A.txt']) test(name, () => goldenMaster.check('x', name));` },
      ({ files, errors }) =>
        expect([files, errors[1]]).toEqual([{ 'a.txt': 'x\n' }, expect.stringContaining('letter case')]),
    );

    const underMocks = (name, setUp) =>
      scenario(
        `${name} changes nothing`,
        {
          files: { 'cases/a.in': 'new', 'cases/a.txt': 'old\n' },
          code: `${setUp}; test.each(require('jest-remaster').discoverTestFiles('cases', '*.in'))('%s', (testCase) =>
            goldenMaster.check(async () => testCase.read(), testCase.expected({ suffix: '.txt' })));`,
        },
        ({ files, error }) =>
          expect([files['cases/a.txt'], error]).toEqual(['new\n', expect.stringContaining('-old\n+new')]),
      );
    underMocks("jest.mock('fs')", "jest.mock('fs'); jest.mock('node:fs'); jest.mock('path'); jest.resetModules()");
    underMocks('a fake clock', 'jest.useFakeTimers()');
    underMocks(
      'a spy on fs',
      `beforeEach(() => ['statSync', 'openSync', 'readSync', 'readFileSync', 'writeSync', 'renameSync', 'readdirSync'].forEach(
        (name) => jest.spyOn(fs, name).mockImplementation(() => { throw new Error('mocked'); })));
      afterEach(() => jest.restoreAllMocks())`,
    );
  });
});

test('an edit at the last moment, after all has been verified, is kept too', () => {
  const project = new Project({ 'a.txt': 'mine' });
  const change = { path: project.path('a.txt'), before: Buffer.from('old'), reason: 'mismatch' as const };
  for (const after of [Buffer.from('new'), null])
    expect(
      new Applier(new Journal(project.root, { key: 'a', since: 0, by: 't', pid: 1 })).apply({ ...change, after }),
    ).toEqual({ result: 'edited' });
  expect(project.read('a.txt')).toBe('mine');
});
