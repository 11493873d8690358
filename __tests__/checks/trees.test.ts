import fs from 'node:fs';
import { inOneRun } from '../support/inOneRun';
import { Project } from '../support/Project';

const CHECK = "test('t', () => goldenMaster.checkTree('out', 'want'));";
const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text])) as never;

test('a tree is mirrored, settles, and can be undone', () => {
  const before = {
    same: 'same\r\n',
    changed: 'old\n',
    'gone/deep/a': 'x\n',
    toFolder: 'file\n',
    'toFile/a': 'x\n',
    'image.bin': '\0\x01',
    'keep.log': 'old',
  };
  const out = {
    same: 'same\n',
    changed: 'new\n',
    added: 'x\n',
    empty: '',
    'toFolder/a': 'x\n',
    toFile: 'file\n',
    'image.bin': '\0\x02 \r\n',
  };
  const project = new Project({
    ...(under('want', before) as object),
    ...(under('out', { ...out, 'keep.log': 'new', 'deep/other.log': 'x' }) as object),
    'a.test.js': "test('t', () => goldenMaster.checkTree('out', 'want', { ignore: '*.log' }));",
  });

  expect(project.jest(['--ci']).errors.t).toContain('mismatch in 9 files');
  expect(project.files('want')).toEqual(before);

  const after = { ...out, same: before.same, 'keep.log': 'old' };
  expect(project.jest().errors.t).toContain('Remastered 9 golden files');
  expect(project.files('want')).toEqual(after);
  expect(fs.existsSync(project.path('want/gone'))).toBe(false);
  expect(project.jest(['--ci']).status).toBe(0);

  expect(project.cli(['undo']).status).toBe(0);
  expect(project.files('want')).toEqual(before);
});

inOneRun({}, (scenario) => {
  const refuses = (name, given, message) =>
    scenario(`it refuses ${name}`, { code: CHECK, ...given }, ({ error, isUntouched }) => {
      expect(error).toContain(message);
      expect(isUntouched).toBe(true);
    });
  const files = { 'out/sub/a': 'new\n', 'want/b': 'old\n', 'outside/a': 'precious\n' };
  const into = (expected) => `test('t', () => goldenMaster.checkTree('out/sub', '${expected}'));`;

  refuses('a missing actual directory', { files: { 'want/a': 'x' } }, 'the actual directory out does not exist');
  refuses("the test file's folder", { files, code: into('.') }, 'it holds the test file');
  refuses('a folder that holds the actual one', { files, code: into('out') }, 'it holds the actual directory');
  refuses('a folder in the actual one', { files, code: into('out/sub/want') }, 'it lies in the actual directory');
  refuses(
    'a folder with an input',
    { files, code: `remaster.discoverTestFiles('want', 'b'); ${CHECK}` },
    "a case's input",
  );
  refuses('a .snap', { files: { ...files, 'out/a.snap': 'x' } }, '.snap');
  refuses(
    'a new test file',
    { files: { 'out/.x': '', 'want/b': '' }, code: `fs.writeFileSync(here('out/a.test.js'), 'x'); ${CHECK}` },
    'as a test',
  );
  refuses('names that differ in case alone', { files: { 'out/a': '', 'out/A': '' } }, 'letter case');
  refuses(
    'to follow a folder link out of the tree',
    { files, prepare: (here) => fs.symlinkSync(here('outside'), here('want/sub'), 'junction') },
    'want/sub is a symlink',
  );
  refuses(
    'to write through a file link',
    { files: { ...files, 'out/c': 'new\n' }, prepare: (here) => fs.symlinkSync('../outside/a', here('want/c')) },
    'want/c is a symlink',
  );

  const ignoring = (ignore) => `test('t', () => goldenMaster.checkTree('out', 'want', ${JSON.stringify({ ignore })}));`;
  const scripts = { 'out/i.js': 'x\n', 'out/src/a.js': 'new\n', 'want/i.js': 'x\n', 'want/src/a.js': 'old\n' };
  for (const ignore of ['*.*', ['**', '!*.ts'], '!(*.ts)']) {
    refuses(`to ignore all with ${ignore}`, { files: scripts, code: ignoring(ignore) }, 'nothing would be compared');
  }
  refuses('to ignore all of a new tree', { files: { 'out/a.js': '' }, code: ignoring('*.*') }, 'such as out/a.js');
  scenario('a case may make only what is ignored', { files: { 'out/debug.log': 'x' }, code: ignoring('*.log') });
  scenario('two trees with no files match', { files: { 'out/sub/.DS_Store': '' }, code: ignoring('*.*') });
  scenario(
    '!(*.js) leaves the scripts of every folder to be compared',
    { files: { ...scripts, 'out/src/a.map': '' }, code: ignoring('!(*.js)') },
    ({ entries }) => expect(entries).toEqual([expect.stringMatching(/^want\/src\/a.js /)]),
  );

  scenario(
    'a link that appears after the check leads no write out',
    {
      files,
      code: `${CHECK} test('later', () => { fs.mkdirSync(here('elsewhere')); fs.symlinkSync(here('elsewhere'), here('want/sub'), 'junction'); });`,
    },
    ({ error, files }) => {
      expect(error).toContain('a symlink leads it out of the expected directory');
      expect(files).not.toHaveProperty(['elsewhere/a']);
    },
  );

  scenario(
    'a surplus link goes, and its target stays',
    { files, code: CHECK, prepare: (here) => fs.symlinkSync('../outside/a', here('want/c')) },
    ({ files }) => expect(files).toEqual({ 'out/sub/a': 'new\n', 'want/sub/a': 'new\n', 'outside/a': 'precious\n' }),
  );

  scenario(
    'normalizers apply to text, and not to binary files',
    {
      files: { 'out/a.txt': 'text', 'out/a.bin': 'bin\0' },
      code: "test('t', () => goldenMaster.checkTree('out', 'want', { normalizer: (text) => text.toUpperCase() }));",
    },
    ({ files }) => expect(files).toMatchObject({ 'want/a.txt': 'TEXT\n', 'want/a.bin': 'bin\0' }),
  );

  scenario(
    'two checks that want different files in one tree are a conflict',
    {
      files: { 'one/a': 'x', 'two/b': 'x' },
      code: "for (const out of ['one', 'two']) test(out, () => goldenMaster.checkTree(out, 'want'));",
    },
    ({ error, isUntouched }) => expect([error, isUntouched]).toEqual([expect.stringContaining('conflict'), true]),
  );
});
