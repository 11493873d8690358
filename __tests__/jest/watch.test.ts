import { setTimeout as sleep } from 'node:timers/promises';
import { MAJORS, Project } from '../support/Project';
import { inTerminal, Terminal } from '../support/Terminal';

const IDLE = /Watch Usage/;
let terminal: Terminal;
afterEach(() => terminal?.close());

const runsIn = (text: string) => text.split('Ran all test suites').length - 1;

/** Waits until Jest has stopped starting runs. */
async function rest() {
  for (let length = -1; length < terminal.raw.length && runsIn(terminal.text) < 12; await sleep(1200))
    length = terminal.raw.length;
}

describe.each(MAJORS)('Jest %d', (major) => {
  inTerminal('u is offered after a strict mismatch, and holds for one run', async () => {
    const config = { testEnvironmentOptions: { remaster: { byDefault: false } } };
    const code = (text) => `test('t', () => goldenMaster.check('${text}', 'a.txt'));`;
    const project = new Project({ 'a.test.js': code('new'), 'a.txt': 'old\n' }, { major, config });
    terminal = new Terminal(project.root, project.jestCommand('--watchAll'));
    expect(await terminal.waitFor(/Press u to update/)).toContain('If the change is intended, press u.');
    terminal.press('u');
    expect(await terminal.waitFor(IDLE)).toContain('Golden files: 1 remastered, 1 total');
    expect(project.read('a.txt')).toBe('new\n');

    project.write({ 'a.test.js': code('newer') });
    expect(await terminal.waitFor(IDLE)).toContain('Golden files: 1 failed, 1 total');
    expect(project.read('a.txt')).toBe('new\n');
  });

  inTerminal('the rerun that a .json file sets off still lists it, and output that never settles stops', async () => {
    const config = { reporters: ['default', ['jest-remaster/reporter', { report: 'report.json' }]] };
    const code = (value) => `test('t', () => goldenMaster.check([${value}], 'a.json'));`;
    const project = new Project({ 'a.test.js': code(1), 'a.json': '[]\n' }, { major, config });
    terminal = new Terminal(project.root, project.jestCommand('--watchAll'));
    await terminal.waitFor(/Golden files: 1 passed/);
    await rest();
    expect(terminal.text.split('Ran all test suites').at(-1)).toMatch(
      /1 remastered by the run before\n +updated {2}a.json/,
    );

    project.write({ 'a.test.js': code('Math.random()') });
    await terminal.waitFor(/would keep watch mode going/);
    await rest();
    expect(runsIn(terminal.text)).toBeLessThan(8);
  });
});
