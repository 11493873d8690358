import fs from 'node:fs';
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

describe.each(MAJORS)('Jest %d', (major) => {
  const STRICT = { testEnvironmentOptions: { remaster: { byDefault: false } } };
  const VOLATILE = "test('t', () => goldenMaster.check([Math.random()], 'a.json'));";

  inTerminal('i, u and s go through .json files as through any others', async () => {
    const code = "test.each(['a', 'b', 'c'])('%s', (name) => goldenMaster.check([1], name + '.json'));";
    const config = { ...STRICT, reporters: ['default', ['jest-remaster/reporter', { report: 'report.json' }]] };
    const project = new Project(
      { 'a.test.js': code, 'a.json': '[]', 'b.json': '[]', 'c.json': '[]' },
      { major, config },
    );
    terminal = new Terminal(project.root, project.jestCommand('--watchAll'));
    for (const [prompt, key] of [
      [/Press i to update/, 'i'],
      [/3 snapshots remaining[^]*Enter/, 'u'],
      [/2 snapshots remaining[^]*Enter/, 's'],
      [/1 snapshot remaining[^]*Enter/, 'u'],
    ] as const) {
      await terminal.waitFor(prompt);
      await sleep(400);
      terminal.press(key);
    }
    await terminal.waitFor(/2 snapshots updated, 1 snapshot skipped/);
    expect(['a', 'b', 'c'].map((name) => JSON.parse(project.read(`${name}.json`)))).toEqual([[1], [], [1]]);
  });

  inTerminal('volatile output under -u runs once for each save', async () => {
    const project = new Project({ 'a.test.js': VOLATILE }, { major });
    terminal = new Terminal(project.root, project.jestCommand('--watchAll', '-u'));
    await terminal.waitFor(IDLE);
    await rest();
    project.write({ 'a.test.js': `${VOLATILE}\n` });
    await terminal.waitFor(IDLE);
    await rest();
    expect(runsIn(terminal.text)).toBe(2);
  });
});

inTerminal('a loop stops however long a run takes to start', async () => {
  const config = {
    globalSetup: './slow.js',
    reporters: ['default', ['jest-remaster/reporter', { report: 'report.json' }]],
  };
  const slow =
    'let runs = 0; module.exports = () => new Promise((resolve) => setTimeout(resolve, runs++ === 1 ? 3200 : 0));';
  const project = new Project(
    { 'slow.js': slow, 'a.test.js': "test('t', () => goldenMaster.check([Math.random()], 'a.json'));" },
    { config },
  );
  terminal = new Terminal(project.root, project.jestCommand('--watchAll'));
  await terminal.waitFor(/would keep watch mode going[^]*Ran all test suites/);
  expect(runsIn(terminal.text)).toBe(3);
});

inTerminal('u is not offered where it would do nothing', async () => {
  const project = new Project({ 'a.test.js': "test('t', () => goldenMaster.check('new', 'a.txt'));" });
  terminal = new Terminal(project.root, project.jestCommand('--watchAll'), { JEST_REMASTER: '0' });
  const screen = await terminal.waitFor(/Press Enter/);
  expect([screen.includes('unset JEST_REMASTER'), screen.includes('Press u')]).toEqual([true, false]);
});

inTerminal(
  'with the sequencer, saving an input, a new case, a deleted one and a linked input each start one run',
  async () => {
    const code = `/** @remaster-parallel */
    test.each(require('jest-remaster').discoverTestCases('cases'))('%s', (testCase) =>
      goldenMaster.check(testCase.read('input.txt'), testCase.expected({ suffix: '.txt' })));`;
    const files = {
      '.gitignore': 'node_modules',
      'a.test.js': code,
      'cases/a/input.txt': 'a',
      'cases/b/input.txt': 'b',
    };
    const project = new Project(files, { config: { testSequencer: 'jest-remaster/sequencer' } });
    project.write({ 'linked.txt': 'b', 'cases/b/input.txt': null });
    fs.symlinkSync('../../linked.txt', project.path('cases/b/input.txt'));
    project.jest(['-u']);
    terminal = new Terminal(project.commit().root, project.jestCommand('--watch'));
    await terminal.waitFor(/No tests found[^]*Watch Usage/);
    const after = async (change) => {
      await sleep(500);
      project.write(change);
      return /^Tests: +(.*)\nSnapshots.*\nTime.*\nRan all/m.exec(
        await terminal.waitFor(/Ran all test suites[^]*Watch Usage/),
      )[1];
    };
    expect(await after({ 'cases/a/input.txt': 'changed' })).toBe('1 failed, 1 total');
    expect(await after({ 'cases/c/input.txt': 'c' })).toBe('1 failed, 1 passed, 2 total');
    expect(await after({ 'cases/c': null })).toBe('1 passed, 1 total');
    expect(await after({ 'linked.txt': 'changed' })).toBe('1 failed, 1 passed, 2 total');
    await rest();
    expect([runsIn(terminal.text), project.read('cases/a/expected.txt')]).toEqual([4, 'changed\n']);
  },
);
