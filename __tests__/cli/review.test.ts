import { Project } from '../support/Project';
import { inTerminal, Terminal } from '../support/Terminal';

const BEFORE = { 'a.txt': 'var a\n', 'b.txt': 'var b\n', 'c.txt': 'var c\n', 'odd.txt': 'fine\n', 'z.txt': 'z\n' };
const AFTER = {
  'a.txt': 'const a\n',
  'b.txt': 'const b\n',
  'c.txt': 'const c\n',
  'odd.txt': 'broken\n',
  'z.txt': 'zz\n',
};
const CODE = `test.each(${JSON.stringify(Object.entries(AFTER))})('%s', (name, text) => goldenMaster.check(text, name));`;

let terminal: Terminal;
afterEach(() => terminal?.close());

async function answer(page: RegExp, key: string) {
  const screen = (await terminal.waitFor(page)) + (await terminal.waitFor(/q quit/));
  terminal.press(key);
  return screen;
}

inTerminal('keep or revert what was remastered, a group at a time', async () => {
  const project = new Project({ ...BEFORE, 'a.test.js': CODE });
  project.jest();
  terminal = new Terminal(project.root, project.cliCommand('review'));
  expect(await answer(/\[1\/3\]/, '\r')).toContain('z.txt');
  expect(await answer(/\[2\/3\]/, 'r')).toContain('odd.txt');
  expect(await answer(/\[3\/3\] remastered, 3 files: - var → \+ const/, 'xk')).toContain('-var a\n+const a');
  expect(await terminal.exitCode()).toBe(0);
  expect(terminal.raw).toContain('\x1b[31m+broken');
  expect(terminal.raw).toContain('+\x1b[7mconst\x1b[27m a');
  expect(project.files()).toEqual({ ...AFTER, 'odd.txt': 'fine\n' });

  expect(project.cli(['review']).stdout).not.toContain('odd.txt');
  project.cli(['undo']);
  expect(project.files()).toEqual(AFTER);
});

inTerminal('accept or skip what failed strict, file by file, until Ctrl-C', async () => {
  const project = new Project({ ...BEFORE, 'a.test.js': CODE });
  project.jest(['--ci']);
  terminal = new Terminal(project.root, project.cliCommand('review'));
  await answer(/\[1\/3\] failed strict/, 'a');
  await answer(/\[2\/3\]/, 's');
  await answer(/\[3\/3\]/, 'e');
  await answer(/\[3\/5\]/, 'a');
  await answer(/\[4\/5\]/, 's');
  await answer(/\[5\/5\]/, '\x03');
  expect(await terminal.exitCode()).toBe(130);
  expect(project.files()).toEqual({ ...BEFORE, 'a.txt': 'const a\n', 'z.txt': 'zz\n' });

  project.cli(['undo']);
  expect(project.files()).toEqual(BEFORE);
});

inTerminal('both ends of a move are decided together, and an obsolete file is the origin of a new one', async () => {
  const code = (name) =>
    `describe('${name}', () => test.each([1, 2])('%d', (id) => expect('text ' + id).toMatchGolden()));
    test('tree', () => goldenMaster.checkTree('out', 'want'));`;
  const project = new Project({ 'a.test.js': code('Cart'), 'out/old.txt': 'moves\n' });
  project.jest(['-u']);
  project.cli(['keep']);
  project.write({ 'a.test.js': code('Basket'), 'out/old.txt': null, 'out/new.txt': 'moves\n' });
  const before = project.files();
  expect(project.jest(['-u']).summary).toContain('3 files: moved');
  terminal = new Terminal(project.root, project.cliCommand('review'));
  expect(await answer(/\[1\/1\] remastered, 3 files: moved/, 'r')).toContain('want/new.txt  from old.txt');
  expect(await terminal.exitCode()).toBe(0);
  expect([project.files(), project.cli(['status']).status]).toEqual([before, 0]);
});

describe('in 80×24', () => {
  const ids = [...Array(6).keys()];
  const long = (word) => `${word}\n`.repeat(100);
  // Every file has `var` to `const`, two of them `==` to `===` too, and one is all new.
  const before = {
    ...Object.fromEntries(ids.map((id) => [`${id}.txt`, `var a${id}\nb == ${id}\n`])),
    'long.txt': long('old'),
  };
  const after = {
    ...Object.fromEntries(ids.map((id) => [`${id}.txt`, `const a${id}\nb ${id < 2 ? '===' : '=='} ${id}\n`])),
    'long.txt': `${long('new')}the end\n`,
  };
  const start = (args) => {
    const code = `test.each(${JSON.stringify(Object.entries(after))})('%s', (name, text) => goldenMaster.check(text, name));`;
    const project = new Project({ ...before, 'a.test.js': code });
    project.jest(args);
    terminal = new Terminal(project.root, project.cliCommand('review'), {}, { columns: 80, rows: 24 });
    return project;
  };

  inTerminal('a file is accepted when all of its edits are, and going back takes that back', async () => {
    const project = start(['--ci']);
    await answer(/\[1\/3\]/, 's');
    await answer(/\[2\/3\] failed strict, 2 files: - == → \+ ===/, 'a');
    await answer(/\[3\/3\] failed strict, 6 files/, 'e');
    expect(project.files()).toEqual(before);
    await answer(/\[3\/8\]/, 'a');
    await terminal.waitFor(/Accepted 1 file/);
    expect(project.files()).toEqual({ ...before, '0.txt': after['0.txt'] });

    terminal.press('bbb');
    await answer(/\[2\/3\]/, 's');
    expect(project.files()).toEqual(before);
    await answer(/\[3\/3\] failed strict, 4 files/, 'A');
    expect(await terminal.exitCode()).toBe(0);
    expect(project.files()).toEqual({
      ...after,
      '0.txt': before['0.txt'],
      '1.txt': before['1.txt'],
      'long.txt': before['long.txt'],
    });
  });

  inTerminal('a tall page scrolls on until its end was seen, and one key decides all the rest', async () => {
    const project = start([]);
    await answer(/\[1\/3\][^]*lines 1-20 of 204/, '\x1b[B');
    await answer(/lines 2-21 of 204/, 'k');
    await answer(/lines 22-41 of 204/, '\r');
    await answer(/lines 42-61 of 204/, '\x1b[F');
    await answer(/\+the end/, 'k');
    await answer(/\[2\/3\]/, 'R');
    expect(await terminal.exitCode()).toBe(0);
    expect(project.files()).toEqual({ ...before, 'long.txt': after['long.txt'] });

    const screens = terminal.screens.map((screen) => screen.slice(0, screen.indexOf('q quit')).split('\n'));
    expect(Math.max(...screens.map(({ length }) => length))).toBe(23);
    expect(screens.flat().filter(({ length }) => length > 80)).toEqual([]);
  });
});
