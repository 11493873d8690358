import fs from 'node:fs';
import fc from 'fast-check';
import { history } from '../../src/cli/history';
import { undo } from '../../src/cli/undo';
import type { Untyped } from '../../src/model/options';
import { inProcess, rewrite } from '../support/inProcess';
import { Project } from '../support/Project';

const NAMES = ['a', 'b', 'c', 'd'];

// Ends a process at its nth step that changes something in the project, in the middle of it if that is a write. The
// whole run goes with it, or only that worker.
const KILLER = `const fs = require('fs'), real = { ...fs }, { KILL_AT, KILL_ALL } = process.env;
const [pids, done, ours] = [__dirname + '/pids', __dirname + '/killed', new Set()];
real.appendFileSync(pids, process.pid + '\\n');
let steps = 0;
function step(last) {
  if (++steps !== Number(KILL_AT) || real.existsSync(done)) return;
  last?.();
  real.writeFileSync(done, '');
  const others = KILL_ALL ? real.readFileSync(pids, 'utf8').trim().split('\\n').map(Number) : [];
  for (const pid of [...others.filter((pid) => pid !== process.pid), process.pid]) try { process.kill(pid, 'SIGKILL'); } catch {}
}
const isOurs = (file) => String(file).startsWith(process.cwd() + require('path').sep);
for (const name of ['renameSync', 'linkSync', 'unlinkSync']) fs[name] = (...args) => (isOurs(args[0]) && step(), real[name](...args));
fs.openSync = (file, flags, ...rest) => {
  const isNew = flags === 'wx' && isOurs(file);
  if (isNew) step();
  const descriptor = real.openSync(file, flags, ...rest);
  ours[isNew ? 'add' : 'delete'](descriptor);
  return descriptor;
};
fs.writeSync = (descriptor, bytes, offset, length, position) => {
  if (ours.has(descriptor)) step(() => real.writeSync(descriptor, bytes, offset, length >> 1, position));
  return real.writeSync(descriptor, bytes, offset, length, position);
};`;

const CODE = (names: string[]) => `const cases = require('jest-remaster').discoverTestFiles('cases', '*.in');
  test.each(cases.filter(({ id }) => ${JSON.stringify(names)}.includes(id[0])))('%s', (testCase) =>
    goldenMaster.check(JSON.parse(process.env.OUTPUTS)[testCase.id[0]], testCase.expected({ suffix: '.txt' })));`;

const kill = fc.option(fc.record({ at: fc.integer({ min: 1, max: 18 }), all: fc.boolean() }), { freq: 3 });
const outputs = fc.record(Object.fromEntries(NAMES.map((name) => [name, fc.constantFrom('', 'one', 'two', 'three')])));
const action: fc.Arbitrary<Untyped> = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.record({ jest: fc.constantFrom([], [], ['-u'], ['--ci']), workers: fc.boolean(), outputs, kill }),
  },
  { weight: 4, arbitrary: fc.record({ edit: fc.constantFrom(...NAMES, 'dead') }) },
  {
    weight: 3,
    arbitrary: fc.record({
      command: fc.constantFrom(
        'undo',
        'undo 2',
        'undo 3 --force',
        'undo --force',
        'undo 2 --only a.txt',
        'accept --force',
        'prune',
      ),
      kill,
    }),
  },
);

/** For each entry, the files that `undo <n> --force` gives in a copy of the project. */
function recoverable(project: Project) {
  const count = inProcess(project.root, history).output.match(/^\d+ /gm)?.length ?? 0;
  return Array.from({ length: count }, (_, index) => {
    const copy = new Project();
    fs.cpSync(project.root, copy.root, { recursive: true });
    expect(inProcess(copy.root, (changer) => undo(changer, index + 1), { isForced: true })).toMatchObject({
      status: 0,
    });
    return textsIn(copy);
  });
}

const textsIn = (project: Project) =>
  Object.fromEntries(Object.entries(project.files('cases')).filter(([name]) => name.endsWith('.txt')));

// So that even a sequence of strict runs and early kills overwrites something.
const LAST_RUN = { jest: [], outputs: Object.fromEntries(NAMES.map((name) => [name, 'last'])) };

// LONG=40 runs that many sequences of each kind.
const sequences = fc.sample(fc.noBias(fc.array(action, { minLength: 12, maxLength: 12 })), {
  seed: Number(process.env.SEED ?? 1),
  numRuns: 2 * Number(process.env.LONG ?? 1),
});

test.each(sequences.map((actions, index) => [index, index % 2 ? 'without' : 'with', actions] as const))(
  'every version that we overwrote can be had back: sequence %d, %s the reporter',
  (_, reporter, actions) => {
    const project = new Project(
      {
        ...Object.fromEntries(
          NAMES.flatMap((name) => [
            [`cases/${name}.in`, ''],
            [`cases/${name}.txt`, `first ${name}\n`],
          ]),
        ),
        'one.test.js': CODE(['a', 'b']),
        'two.test.js': CODE(['c', 'd']),
        'node_modules/killer/index.js': KILLER,
      },
      { config: reporter === 'with' ? {} : { reporters: ['default'] } },
    );
    const overwritten: [string, string][] = [];
    const whole = new Set(['one\n', 'two\n', 'three\n', 'last\n', ...Object.values(textsIn(project))]);

    for (const [step, own] of [...actions, LAST_RUN].entries()) {
      if (own.edit) {
        whole.add(`edit ${step}\n`);
        project.write({ [`cases/${own.edit}.txt`]: `edit ${step}\n` });
        continue;
      }
      const before = textsIn(project);
      for (const name of ['pids', 'killed']) fs.rmSync(project.path(`node_modules/killer/${name}`), { force: true });
      const env = {
        NODE_OPTIONS: '-r killer',
        KILL_AT: String(own.kill?.at),
        KILL_ALL: own.kill?.all ? '1' : '',
        OUTPUTS: JSON.stringify(own.outputs),
      };
      if (own.jest) project.jest([...own.jest, ...(own.workers ? ['--maxWorkers=2', '--no-cache'] : [])], env);
      else project.cli(own.command.split(' '), env);

      const after = textsIn(project);
      expect(Object.values(after).filter((text) => !whole.has(text))).toEqual([]);
      const changed = Object.keys({ ...before, ...after }).filter((name) => before[name] !== after[name]);
      overwritten.push(...changed.map((name): [string, string] => [name, before[name]]));
      if (changed.length === 0) continue;
      // Whatever has just happened is the newest entry, however it ended.
      const copy = new Project();
      fs.cpSync(project.root, copy.root, { recursive: true });
      expect(inProcess(copy.root, (changer) => undo(changer, 1)).status).toBe(0);
      expect(textsIn(copy)).toEqual(before);
    }

    const versions = recoverable(project);
    expect(overwritten.length).toBeGreaterThan(0);
    expect(overwritten.filter(([name, text]) => !versions.some((files) => files[name] === text))).toEqual([]);
  },
  600_000,
);

test('a command that is killed at any of its steps can be undone', () => {
  const start = { 'cases/a.txt': 'a1', 'cases/made.txt': 'made' };
  const source = new Project({ 'cases/a.txt': 'a0', 'cases/gone.txt': 'gone', 'node_modules/killer/index.js': KILLER });
  rewrite(source, { ...start, 'cases/gone.txt': null });
  const states = new Set<string>();
  for (let at = 1, isKilled = true; isKilled; at++) {
    const project = new Project();
    fs.cpSync(source.root, project.root, { recursive: true });
    isKilled = project.cli(['undo'], { NODE_OPTIONS: '-r killer', KILL_AT: String(at) }).status !== 0;
    const state = JSON.stringify(textsIn(project));
    states.add(state);
    if (state !== JSON.stringify(textsIn(source))) inProcess(project.root, (changer) => undo(changer, 1));
    expect([at, textsIn(project)]).toEqual([at, textsIn(source)]);
  }
  expect(states.size).toBe(4);
});
