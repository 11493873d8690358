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
  expect(await answer(/\[1\/3\]/, 'r')).toContain('odd.txt');
  await answer(/\[2\/3\]/, '\r');
  expect(project.read('odd.txt')).toBe('fine\n');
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
  await answer(/\[1\/3\] failed strict/, 's');
  await answer(/\[2\/3\]/, 'a');
  await answer(/\[3\/3\]/, 'e');
  await answer(/\[3\/5\]/, 'a');
  await answer(/\[4\/5\]/, 's');
  await answer(/\[5\/5\]/, '\x03');
  expect(await terminal.exitCode()).toBe(130);
  expect(project.files()).toEqual({ ...BEFORE, 'a.txt': 'const a\n', 'z.txt': 'zz\n' });

  project.cli(['undo']);
  expect(project.files()).toEqual(BEFORE);
});
