import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import fc from 'fast-check';
import { parseSnap } from '../../src/review/snapFile';
import { holds } from '../support/holds';
import { MAJORS, Project } from '../support/Project';
import { inTerminal, Terminal } from '../support/Terminal';

const snapOf = (snapshots: Record<string, string>, url = 'https://jestjs.io/docs/snapshot-testing') =>
  `// Jest Snapshot v1, ${url}\n${Object.entries(snapshots)
    .map(([key, text]) => `\nexports[\`${key}\`] = \`${text}\`;\n`)
    .join('')}`;

/** A repository with no package.json and no config, on a branch that starts with these files. */
function branchOf(files) {
  const project = new Project({ 'package.json': null, ...files }, { config: null }).commit();
  project.git('checkout', '-b', 'work');
  return project;
}
const since = (project: Project, ...args: string[]) => project.cli(['review', '--since', 'main', ...args]);
const namesIn = (text: string) => text.match(/(?<=^ {2})(created|updated|deleted|moved) .*/gm).sort();

test('it shows what was committed, staged, edited and added since the merge base, and changes nothing', () => {
  const project = branchOf({
    ...Object.fromEntries(
      ['committed', 'staged', 'sub/edited', 'same', 'theirs'].map((name) => [name, `var ${name.at(-3)}\n`]),
    ),
    gone: 'to go\n',
    'old name': 'it moves\n',
    'data.bin': Buffer.from([0, 1]),
    '.gitignore': 'ignored\n',
  });
  project.git('checkout', 'main');
  project.write({ theirs: 'changed on main\n' }).commit().git('checkout', 'work');
  project.write({ committed: 'let t\n', gone: null }).commit();
  project.write({ staged: 'let g\n' }).git('add', 'staged');
  project.git('rm', '--cached', 'same');
  project.write({ 'sub/edited': 'let t\n', 'sub/né w.txt': 'fresh\n', ignored: 'x', 'data.bin': Buffer.from([0, 2]) });
  project.write({ 'old name': null, 'new name': 'it moves\n' });
  const before = [project.files(), String(project.git('status', '--porcelain'))];

  const { stdout, status } = since(project);
  expect(namesIn(stdout)).toEqual([
    'created  sub/né w.txt',
    'deleted  gone',
    'moved  new name  from old name',
    'updated  committed  +1 -1',
    'updated  data.bin',
    'updated  staged  +1 -1',
    'updated  sub/edited  +1 -1',
  ]);
  expect(stdout).toContain('changed, 3 files: - var → + let');
  expect(stdout).toContain('binary, 2 → 2 bytes, at offset 1: - 01 → + 02');
  expect([status, project.files(), String(project.git('status', '--porcelain'))]).toEqual([0, ...before]);

  expect(namesIn(since(project, '--project', 'sub').stdout)).toHaveLength(2);
  expect(namesIn(since(project, '--project', 'sub', '--only', 'staged').stdout)).toEqual(['updated  staged  +1 -1']);
  expect(since(project, '--only', 'same').stdout).toBe('Nothing that --only names has changed since main.\n');
  project.write({ 'page.html': 'an older page' });
  expect(since(project, '--html', 'page.html').stdout).toBe('Wrote the review of 8 files to page.html\n');
  expect(project.read('page.html')).toContain('<h1>8 files changed since main</h1>');
});

test('a .snap file is taken apart, and one that does not parse is a plain file and is not run', () => {
  const cart = (total) => `\n{\n  "currency": "EUR",\n  "total": ${total},\n}\n`;
  const project = branchOf({
    'a.test.js.snap': snapOf(
      { 'adds 1': cart(4), 'stays 1': '\0', 'old ../title 1': '"kept"' },
      'https://goo.gl/fbAQLP',
    ),
    'b.test.js.snap': snapOf({ 'b 1': '1' }),
  });
  project.write({
    'a.test.js.snap': snapOf({ 'adds 1': cart(5), 'new // title 1': '"kept"', 'stays 1': '\0' }),
    'b.test.js.snap': `${snapOf({ 'b 1': '1' })}require('fs').writeFileSync('ran', '');\n`,
  });
  const { stdout } = since(project);
  expect(namesIn(stdout)).toEqual([
    'moved  a.test.js.snap › new // title 1  from a.test.js.snap › old ../title 1',
    'updated  a.test.js.snap › (its first line)  +1 -1',
    'updated  a.test.js.snap › adds 1  +1 -1',
    'updated  b.test.js.snap  +1 -0',
  ]);
  expect(stdout).toContain('@@ -1,4 +1,4 @@\n {\n   "currency": "EUR",\n-  "total": 4,\n+  "total": 5,\n }');
  expect(project.read('ran')).toBe(null);
});

test('line ends count only where git would commit them', () => {
  const names = ['auto.txt', 'raw.txt', 'text.txt'];
  const project = branchOf({
    ...Object.fromEntries(names.map((name) => [name, 'a\nb\nc\n'])),
    'was-crlf.txt': 'a\r\nb\r\nc\r\n',
    '.gitattributes': 'raw.txt -text\ntext.txt text\n',
  });
  project.write(Object.fromEntries([...names, 'was-crlf.txt'].map((name) => [name, 'a\r\nB\r\nc\r\n'])));
  const countsWith = (autocrlf) => {
    project.git('config', 'core.autocrlf', autocrlf);
    return [...new Set(namesIn(since(project).stdout))].map((line) => line.split('  ')[2]);
  };
  expect(countsWith('true')).toEqual(['+1 -1', '+3 -3', '+1 -1', '+1 -1']);
  expect(countsWith('false')).toEqual(['+3 -3', '+3 -3', '+1 -1', '+1 -1']);
});

(process.platform === 'linux' ? test : test.skip)('links, submodules, modes and odd names are told as they are', () => {
  const project = branchOf({
    'run.sh': 'run\n',
    secret: 'not shown\n',
    'module/a': 'a',
    'module/.keep': '',
    'was file': 'text\n',
  });
  project.git('rm', '-r', '--cached', 'module');
  const inModule = (...args) => project.git('-C', 'module', ...args);
  inModule('init');
  inModule('commit', '--allow-empty', '--message=one');
  fs.symlinkSync('run.sh', project.path('link'));
  project.commit().git('branch', '--force', 'main');

  inModule('commit', '--allow-empty', '--message=two');
  project.write({ link: null, 'was file': null, 'was file/inner': 'within\n', '-a\n"b"\x1b*': 'odd\n' });
  fs.symlinkSync('secret', project.path('link'));
  fs.chmodSync(project.path('run.sh'), 0o755);
  fs.writeFileSync(Buffer.from(project.path('caf\xe9'), 'latin1'), 'latin\n');
  const { stdout, stderr } = since(project);
  fs.rmSync(Buffer.from(project.path('caf\xe9'), 'latin1'));
  expect(stderr).toBe('');
  expect(stdout).toContain('-A symlink to run.sh\n+A symlink to secret');
  expect(stdout).toMatch(/^-A submodule at [\da-f]+\n\+A submodule with another commit/m);
  expect(stdout).toContain('run.sh › (its mode)  +1 -1\n@@ -1,1 +1,1 @@\n-mode 100644\n+mode 100755');
  for (const part of ['created  -a␊"b"␛*', '+latin', 'deleted  was file\n', '+within']) expect(stdout).toContain(part);
  expect(stdout).not.toContain('not shown');
});

test('bad input gets an error that names the cause and the next step', () => {
  const project = new Project({ 'a.txt': 'a' });
  const errorOf = (args: string[], env = {}) => {
    const { status, stdout, stderr } = project.cli(['review', ...args], env);
    expect([status, stdout]).toEqual([1, '']);
    return stderr;
  };
  const ceiling = { GIT_CEILING_DIRECTORIES: project.workspace };
  expect(errorOf(['--since', 'main'], ceiling)).toMatch(/^--since needs a git repository, .* Run it in a checkout/);
  expect(errorOf(['--since', 'main'], { PATH: project.root })).toMatch(/^--since needs git, which was not found/);
  project.commit().git('branch', 'other');
  project.commit().git('checkout', 'other');
  project.write({ 'b.txt': 'b' }).commit();
  expect(errorOf(['--since', 'nope'])).toMatch(/^--since: git knows no commit "nope". Check the name/);
  expect(errorOf(['--since=--output=x'])).toContain('git knows no commit "--output=x"');
  project.git('clone', '--depth=1', '--no-single-branch', `file://${project.root}`, 'shallow');
  expect(errorOf(['--since', 'origin/main', '--project', 'shallow'])).toMatch(
    /no commit in common. This clone is shallow.*--unshallow/,
  );
});

inTerminal('in a terminal it leafs through the pages', async () => {
  const project = branchOf({ 'a.txt': 'a < b\n', 'b.txt': 'before\n' }).write({
    'a.txt': 'a > b\n',
    'b.txt': 'after\n',
  });
  const terminal = new Terminal(project.root, project.cliCommand('review', '--since', 'main'));
  try {
    for (const [page, key] of [
      [1, 'n'],
      [2, 'b'],
      [1, '\r'],
      [2, 'n'],
    ] as const) {
      expect(await terminal.waitFor(new RegExp(`\\[${page}/2\\] changed[^]*?q quit`))).not.toContain('revert');
      terminal.press(key);
    }
    expect(await terminal.exitCode()).toBe(0);
  } finally {
    await terminal.close();
  }
});

describe('the parser of .snap files', () => {
  const piece = fc.constantFrom(
    '`',
    '\\',
    '${',
    '$',
    '{',
    '\n',
    '\r\n',
    '\r',
    '`;\n',
    'exports[`',
    '`] = `',
    'é😀',
    '\u2028',
    '// ',
    'a',
  );
  const text = fc.oneof(
    fc.array(piece, { maxLength: 8 }).map((pieces) => pieces.join('')),
    fc.string(),
  );

  test.each(MAJORS)('reads what Jest %d writes as Jest reads it', (major) => {
    const project = new Project({}, { major, config: null });
    const fromJest = createRequire(
      fs.realpathSync(path.join(project.workspace, 'node_modules', 'jest', 'package.json')),
    );
    const { SnapshotState } = fromJest('jest-snapshot');
    expect(fromJest('jest-snapshot/package.json').version).toMatch(new RegExp(`^${major}\\.`));
    const file = project.path('a.snap');
    const stateOf = (updateSnapshot) =>
      new SnapshotState(file, { updateSnapshot, rootDir: project.root, snapshotFormat: {} });
    holds(
      [
        fc.array(fc.tuple(text, fc.oneof(text, fc.jsonValue({ maxDepth: 2 }))), { minLength: 1, maxLength: 5 }),
        fc.boolean(),
      ],
      (snapshots, hasCrlf) => {
        fs.rmSync(file, { force: true });
        const state = stateOf('all');
        for (const [index, [name, received]] of snapshots.entries())
          state.match({ testName: `${index} ${name}`, received, isInline: false });
        state.save();
        const source = fs.readFileSync(file, 'utf8');
        const parsed = parseSnap(hasCrlf ? source.replace(/\r?\n/g, '\r\n') : source);
        expect(parsed.size).toBe(snapshots.length);
        expect(Object.fromEntries(parsed)).toEqual({ ...stateOf('none')._snapshotData });
      },
      150,
    );
  });

  test.each([
    'exports[`a`] = `${process.exit()}`;',
    'exports[`a`] = `\\n`;',
    'exports[`a`] = `1`;\nexports[`a`] = `2`;',
    'exports[`a`] = `1`;\n// a note',
    '<<<<<<< ours\nexports[`a`] = `1`;',
    'exports[`a`] = `1',
  ])('refuses %j', (body) => expect(parseSnap(`// Jest Snapshot v1\n\n${body}\n`)).toBe(undefined));
});
