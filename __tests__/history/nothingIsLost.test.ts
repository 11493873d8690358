import fs from 'node:fs';
import fc from 'fast-check';
import { history, undo } from '../../src/cli/history';
import { keep, revert } from '../../src/cli/unreviewed';
import type { Untyped } from '../../src/model/options';
import { inProcess, rewrite } from '../support/inProcess';
import { Project } from '../support/Project';
import { copyOf, remaster, unreviewedIn } from './support';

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
const COMMANDS = ['undo', 'undo 2', 'undo 3 --force', 'undo --force', 'undo 2 --only a.txt', 'accept --force', 'prune'];
const DECISIONS = ['keep', 'keep --only a.txt', 'revert', 'revert --only b.txt'];
const actionWith = (commands: string[]): fc.Arbitrary<Untyped> =>
  fc.oneof(
    {
      weight: 5,
      arbitrary: fc.record({ jest: fc.constantFrom([], [], ['-u'], ['--ci']), workers: fc.boolean(), outputs, kill }),
    },
    { weight: 3, arbitrary: fc.record({ edit: fc.constantFrom(...NAMES, 'dead') }) },
    { weight: 3, arbitrary: fc.record({ git: fc.constantFrom('commit', 'commit', 'stash', 'pop', 'checkout') }) },
    { weight: 3, arbitrary: fc.record({ command: fc.constantFrom(...commands), kill }) },
  );

type Texts = Record<string, string | undefined>;

const textsIn = (project: Project): Texts =>
  Object.fromEntries(Object.entries(project.files('cases')).filter(([name]) => name.endsWith('.txt')));
const changedBetween = (before: Texts, after: Texts) =>
  Object.keys({ ...before, ...after }).filter((name) => before[name] !== after[name]);

/** A content that a run left, and the one that it replaced if a run had left that too. */
interface Version {
  before: string | undefined;
  previous: Version | undefined;
  isDecided: boolean;
}

/** A project, and beside it what the docs say is unreviewed there. The model sees only the files and the actions. */
class Modelled {
  private readonly versions = new Map<string, Version>();
  private readonly stashes: Texts[] = [];
  private readonly first: Texts;

  constructor(
    readonly project: Project,
    private readonly hasGit: boolean,
  ) {
    this.first = textsIn(project);
    if (hasGit) project.commit();
  }

  /** Does something to the project, and returns the files as they were. */
  follow(action: Untyped, act: () => boolean | void): Texts {
    const before = textsIn(this.project);
    const baselines = this.baselines(before);
    const isWhole = act() !== false;
    const after = textsIn(this.project);
    const [command, , only] = action.command?.split(' ') ?? [];
    const isSelected = (name: string) => only === undefined || only === name;

    for (const name of changedBetween(before, after)) {
      if (!action.jest) {
        if (command && command !== 'undo' && isWhole) this.decide(name, after[name]);
        continue;
      }
      const isBack = name in baselines && baselines[name] === after[name];
      const previous = this.versions.get(`${name} ${before[name]}`);
      this.versions.set(`${name} ${after[name]}`, { before: before[name], previous, isDecided: isBack });
    }
    if (command === 'revert' && isWhole) {
      expect(after).toEqual({
        ...before,
        ...Object.fromEntries(Object.entries(baselines).filter(([name]) => isSelected(name))),
      });
    }
    if (command === 'keep' || (action.git === 'commit' && this.hasGit)) {
      for (const name of Object.keys(baselines).filter(isSelected)) this.decide(name, after[name]);
    }
    return before;
  }

  /** Without git, the user moves the files by hand. */
  git(action: string) {
    const { project } = this;
    const put = (texts: Texts) => {
      for (const name of changedBetween(textsIn(project), texts))
        project.write({ [`cases/${name}`]: texts[name] ?? null });
    };
    if (action === 'commit') return void (this.hasGit && project.commit());
    if (action === 'pop') return put(this.stashes.pop() ?? textsIn(project));
    if (action === 'stash') this.stashes.push(textsIn(project));
    if (this.hasGit) project.git('stash', '--include-untracked');
    else put(this.first);
  }

  expectStatus() {
    const names = Object.keys(this.baselines(textsIn(this.project))).sort();
    expect(unreviewedIn(this.project)).toEqual(names.map((name) => `cases/${name}`));
    return names.length;
  }

  /** In a copy, `revert` gives each file its baseline, and `undo` takes that back. */
  expectRevert() {
    const [copy, now] = [copyOf(this.project), textsIn(this.project)];
    const listed = unreviewedIn(copy);
    expect(inProcess(copy.root, revert).status).toBe(0);
    expect([textsIn(copy), unreviewedIn(copy)]).toEqual([{ ...now, ...this.baselines(now) }, []]);
    if (listed.length > 0) inProcess(copy.root, undo);
    expect([textsIn(copy), unreviewedIn(copy)]).toEqual([now, listed]);
  }

  private decide(name: string, text: string | undefined) {
    const version = this.versions.get(`${name} ${text}`);
    if (version) version.isDecided = true;
  }

  private baselines(texts: Texts): Texts {
    const baselines: Texts = {};
    for (const name of NAMES.map((own) => `${own}.txt`)) {
      let version = this.versions.get(`${name} ${texts[name]}`);
      for (; version && !version.isDecided; version = version.previous) {
        if (version.before !== texts[name]) baselines[name] = version.before;
      }
    }
    return baselines;
  }
}

/** For each entry, the files that `undo <n> --force` gives in a copy of the project. */
function recoverable(project: Project) {
  const count = inProcess(project.root, history).output.match(/^\d+ /gm)?.length ?? 0;
  return Array.from({ length: count }, (_, index) => {
    const copy = copyOf(project);
    expect(inProcess(copy.root, (changer) => undo(changer, index + 1), { isForced: true })).toMatchObject({
      status: 0,
    });
    return textsIn(copy);
  });
}

const CASES = Object.fromEntries(
  NAMES.flatMap((name) => [
    [`cases/${name}.in`, ''],
    [`cases/${name}.txt`, `first ${name}\n`],
  ]),
);

// So that even a sequence of strict runs and early kills overwrites something.
const LAST_RUN = { jest: [], outputs: Object.fromEntries(NAMES.map((name) => [name, 'last'])) };

// LONG=40 runs that many times as many.
const sequences = (commands: string[], count: number, length: number) =>
  fc.sample(fc.noBias(fc.array(actionWith(commands), { minLength: length, maxLength: length })), {
    seed: Number(process.env.SEED ?? 1),
    numRuns: count * Number(process.env.LONG ?? 1),
  });

test.each(
  sequences([...COMMANDS, ...DECISIONS], 2, 12).map(
    (actions, index) => [index, index % 2 ? 'without' : 'with', actions] as const,
  ),
)(
  'what we overwrote can be had back, and waits until it is decided: sequence %d, %s git',
  (index, git, actions) => {
    const project = new Project({
      ...CASES,
      '.gitignore': 'node_modules',
      'one.test.js': CODE(['a', 'b']),
      'two.test.js': CODE(['c', 'd']),
      'node_modules/killer/index.js': KILLER,
    });
    const model = new Modelled(project, git === 'with');
    const overwritten: [string, string][] = [];
    const whole = new Set(Object.values(textsIn(project)));

    for (const [step, own] of [...actions, LAST_RUN].entries()) {
      // A kill can leave a step noted and not made. Its content would count as a run's if it ever turned up.
      const outputs = NAMES.map((name) => [name, own.outputs?.[name] && own.outputs[name] + (own.kill ? step : '')]);
      for (const text of [`edit ${step}`, ...outputs.map(([, text]) => text)]) whole.add(`${text}\n`);
      for (const name of ['pids', 'killed']) fs.rmSync(project.path(`node_modules/killer/${name}`), { force: true });
      const env = {
        NODE_OPTIONS: '-r killer',
        KILL_AT: String(own.kill?.at),
        KILL_ALL: own.kill?.all ? '1' : '',
        OUTPUTS: JSON.stringify(Object.fromEntries(outputs)),
      };
      const flags = [
        ...(own.workers ? ['--maxWorkers=2', '--no-cache'] : []),
        ...((index + step) % 2 ? ['--reporters=default'] : []),
      ];
      const before = model.follow(own, () => {
        if (own.edit) project.write({ [`cases/${own.edit}.txt`]: `edit ${step}\n` });
        else if (own.git) model.git(own.git);
        else if (own.jest) project.jest([...own.jest, ...flags], env);
        else return project.cli(own.command.split(' '), env).status !== null;
      });
      model.expectStatus();

      const after = textsIn(project);
      expect(Object.values(after).filter((text) => !whole.has(text))).toEqual([]);
      const changed = own.edit || own.git ? [] : changedBetween(before, after);
      overwritten.push(...changed.map((name): [string, string] => [name, before[name]]));
      if (changed.length === 0) continue;
      model.expectRevert();
      // Whatever has just happened is the newest entry, however it ended.
      const copy = copyOf(project);
      expect(inProcess(copy.root, (changer) => undo(changer, 1)).status).toBe(0);
      expect(textsIn(copy)).toEqual(before);
    }

    const versions = recoverable(project);
    expect(overwritten.length).toBeGreaterThan(0);
    expect(overwritten.filter(([name, text]) => !versions.some((files) => files[name] === text))).toEqual([]);
  },
  600_000,
);

test('status and revert agree with the model in many longer sequences, which start no Jest', () => {
  let listed = 0;
  for (const [index, actions] of sequences(['undo', 'undo 2', ...DECISIONS], 12, 20).entries()) {
    const project = new Project({ ...CASES, '.gitignore': 'node_modules' });
    const model = new Modelled(project, index % 3 === 0);
    for (const [step, own] of actions.entries()) {
      const [name, count, only] = own.command?.split(' ') ?? [];
      const command = { keep, revert, undo: (changer) => undo(changer, count && Number(count)) }[name];
      const files = NAMES.map((name) => [`cases/${name}.txt`, own.outputs?.[name] || null]);
      model.follow(own, () => {
        if (own.edit) project.write({ [`cases/${own.edit}.txt`]: `edit ${step}\n` });
        else if (own.git) model.git(own.git);
        else if (own.jest) remaster(project, Object.fromEntries(files.slice(step % 3)));
        else inProcess(project.root, command, { isProjectGiven: true, selects: (file) => file.endsWith(only ?? '') });
      });
      // Nobody looks between a commit and the run that follows it.
      if (own.git !== 'commit' || !actions[step + 1]?.jest) listed += model.expectStatus();
    }
    model.expectRevert();
  }
  expect(listed).toBeGreaterThan(200);
}, 600_000);

test('a command that is killed at any of its steps can be undone', () => {
  const start = { 'cases/a.txt': 'a1', 'cases/made.txt': 'made' };
  const source = new Project({ 'cases/a.txt': 'a0', 'cases/gone.txt': 'gone', 'node_modules/killer/index.js': KILLER });
  rewrite(source, { ...start, 'cases/gone.txt': null });
  const states = new Set<string>();
  for (let at = 1, isKilled = true; isKilled; at++) {
    const project = copyOf(source);
    isKilled = project.cli(['undo'], { NODE_OPTIONS: '-r killer', KILL_AT: String(at) }).status !== 0;
    const state = JSON.stringify(textsIn(project));
    states.add(state);
    if (state !== JSON.stringify(textsIn(source))) inProcess(project.root, (changer) => undo(changer, 1));
    expect([at, textsIn(project)]).toEqual([at, textsIn(source)]);
  }
  expect(states.size).toBe(4);
});
