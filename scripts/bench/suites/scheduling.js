// One test file of real work under the sequencer, next to the same file with jest-file-snapshot.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { compare, filesFor, range } = require('../compare');
const { Suite } = require('../Suite');

const WORKERS = { args: ['--ci', '--maxWorkers=2'] };

/** `work` is source that defines `outputOf(file)`. The suites have recorded their files, and ours is committed. */
function suitesOf(workspace, cases, pattern, work) {
  const peerTest = (parts, part) => `${work}
    expect.extend(require('jest-file-snapshot'));
    const names = require('fs').readdirSync(__dirname + '/cases').filter((name) => name.endsWith('${pattern}'));
    test.each(names.filter((_, index) => index % ${parts} === ${part}))('%s', (name) => {
      expect(outputOf(__dirname + '/cases/' + name)).toMatchFile(__dirname + '/cases/' + name.replace('${pattern}', '.txt'));
    }, 60000);`;
  const peer = new Suite(workspace, 'plain', { ...cases, 'a.test.js': peerTest(1, 0) });
  // What two of Jest's workers can do at best on this machine.
  const byHand = new Suite(workspace, 'plain', { ...cases, 'a.test.js': peerTest(2, 0), 'b.test.js': peerTest(2, 1) });
  const ours = new Suite(workspace, 'preset', {
    ...cases,
    'a.test.js': `/** @remaster-parallel */
      ${work}
      test.each(require('jest-remaster').discoverTestFiles('cases', '*${pattern}'))('%s', (testCase) => {
        goldenMaster.check(outputOf(testCase.input), testCase.expected({ suffix: '.txt' }));
      }, 60000);`,
  });
  ours.run({ args: ['-u', '--maxWorkers=2'] });
  for (const suite of [peer, byHand])
    fs.cpSync(path.join(ours.root, 'cases'), path.join(suite.root, 'cases'), { recursive: true });
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=bench', '-c', 'user.email=bench@example.com', ...args], {
      cwd: ours.root,
      stdio: 'pipe',
    });
  git('init');
  git('add', '--all');
  git('commit', '--no-gpg-sign', '--message=cases');
  return { peer, byHand, ours };
}

exports.linting = (workspace, rounds) => {
  const rules = path.join(workspace, 'node_modules', 'eslint', 'lib', 'rules');
  const names = fs.readdirSync(rules).filter((name) => name.endsWith('.js'));
  const cases = Object.fromEntries(
    range(4).flatMap((copy) =>
      names.map((name) => [`cases/${copy}-${name.slice(0, -3)}.src`, fs.readFileSync(path.join(rules, name), 'utf8')]),
    ),
  );
  const work = `const { Linter } = require('eslint'), linter = new Linter();
    const rules = Object.fromEntries([...require('eslint/use-at-your-own-risk').builtinRules].filter(([, rule]) => !rule.meta.deprecated).map(([name]) => [name, 'error']));
    const outputOf = (file) => linter.verify(require('fs').readFileSync(file, 'utf8'), { rules })
      .map(({ line, column, message }) => line + ':' + column + ' ' + message + '\\n').join('') + 'done\\n';`;
  const { peer, byHand, ours } = suitesOf(workspace, cases, '.src', work);
  const count = Object.keys(cases).length;
  const [edited] = Object.keys(cases);
  const result = compare(
    {
      peer: () => peer.run({ ...WORKERS, prints: `${count} passed` }).ms,
      split: () => ours.run({ ...WORKERS, prints: `Golden files: ${count} passed` }).ms,
      byHand: () => byHand.run({ ...WORKERS, prints: `${count} passed` }).ms,
      selected() {
        ours.write({ [edited]: `debugger;\n${cases[edited]}` });
        const { ms } = ours.run({
          args: [...WORKERS.args, '--onlyChanged'],
          status: 1,
          prints: 'Golden files: 1 failed, 1 total',
        });
        ours.write({ [edited]: cases[edited] });
        return ms;
      },
    },
    rounds,
  );
  return [
    { work: `ESLint on ${count} files, two workers`, ...result.split, target: 0.85 },
    { work: '  jest-file-snapshot, split by hand', ...result.byHand },
    { work: '  after one was edited, --onlyChanged', ...result.selected, target: 0.1 },
  ];
};

exports.processes = (workspace, rounds) => {
  const cases = filesFor(150, (id) => ({ [`cases/${id}.src`]: `console.log(${id} ** 2);` }));
  const work =
    "const outputOf = (file) => require('child_process').execFileSync(process.execPath, [file], { encoding: 'utf8' });";
  const { peer, ours } = suitesOf(workspace, cases, '.src', work);
  const { split } = compare(
    {
      peer: () => peer.run({ ...WORKERS, prints: '150 passed' }).ms,
      split: () => ours.run({ ...WORKERS, prints: 'Golden files: 150 passed' }).ms,
    },
    rounds,
  );
  return [{ work: 'A process for each of 150 cases, two workers', ...split, target: 0.65 }];
};
