// What the history adds to a run that writes, and what unreviewed files add to one that passes.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { compare, filesFor, range } = require('../compare');
const { releasedWorkspace } = require('../released');
const { Suite } = require('../Suite');

const COUNT = 10_000;

exports.history = (workspace, rounds) => {
  const body = (id) =>
    range(40)
      .map((line) => `case ${id}, line ${line}: some words of output\n`)
      .join('');
  const timeIn = (where) => {
    const suite = new Suite(where, 'remaster', {
      ...filesFor(COUNT, (id) => ({ [`cases/${id}.in`]: body(id), [`cases/${id}.txt`]: `version 0\n${body(id)}` })),
      'a.test.js': `test.each(require('jest-remaster').discoverTestFiles('cases', '*.in'))('%s', (testCase) => {
        goldenMaster.check('version ' + process.env.VERSION + '\\n' + testCase.read(), testCase.expected({ suffix: '.txt' }));
      });`,
    });
    // Each run has contents to keep that the history has never seen.
    let version = 0;
    const run = (args, status, prints) => suite.run({ args, status, prints, env: { VERSION: version } }).ms;
    run([], 0, `${COUNT} passed`);
    if (fs.existsSync(path.join(suite.root, 'node_modules'))) throw new Error('A passing run has written a history.');
    return (args, status) => () => (version++, run(args, status, `${COUNT} remastered`));
  };
  const [released, ours] = [timeIn(releasedWorkspace(workspace)), timeIn(workspace)];
  return [
    ['Remastering', [], 1],
    ['Updating', ['-u'], 0],
  ].map(([work, args, status]) => ({
    work: `${work} 10,000 files / the release`,
    ...compare({ released: released(args, status), ours: ours(args, status) }, Math.min(5, rounds)).ours,
    target: 1.3,
  }));
};

exports.unreviewed = (workspace, rounds) => {
  const git = (suite, ...args) =>
    execFileSync('git', ['-c', 'user.name=bench', '-c', 'user.email=bench@example.com', ...args], { cwd: suite.root });
  const create = (count, text) => {
    const suite = new Suite(workspace, 'remaster', {
      ...filesFor(count, (id) => ({ [`cases/${id}.in`]: `case ${id}`, [`cases/${id}.txt`]: `${text} case ${id}\n` })),
      'a.test.js': `test.each(require('jest-remaster').discoverTestFiles('cases', '*.in'))('%s', (testCase) => {
        goldenMaster.check('new ' + testCase.read(), testCase.expected({ suffix: '.txt' }));
      });`,
    });
    git(suite, 'init', '--quiet');
    git(suite, 'add', '--all');
    git(suite, '-c', 'gc.auto=0', 'commit', '--quiet', '--message=cases');
    suite.run({ args: ['-u'] });
    return suite;
  };
  const [untouched, kept, waiting] = ['new', 'old', 'old'].map((text) => create(COUNT, text));
  const few = create(COUNT / 10, 'old');
  kept.command(['keep'], `Kept ${COUNT} files`);

  const passing = (suite, prints) => () => suite.run({ prints }).ms;
  const [none, some] = [passing(untouched, `${COUNT} passed`), passing(waiting, `${COUNT} unreviewed`)];
  const before = compare({ none, kept: passing(kept, `${COUNT} passed`), some }, rounds);
  // Once HEAD has moved, git is asked about each file.
  for (const suite of [waiting, few])
    git(suite, '-c', 'gc.auto=0', 'commit', '--quiet', '--allow-empty', '--message=other');
  const status = (suite, count) => () =>
    suite.measure(suite.resolve('jest-remaster', 'dist/bin.js'), ['status'], {
      status: 1,
      prints: `${count} unreviewed`,
    }).ms;
  return [
    // Two equal runs differ by a few percent.
    { work: 'Passing, 10,000 files kept / no history', ...before.kept, target: 1.05 },
    { work: 'Passing, 10,000 unreviewed / none', ...before.some, target: 1.3 },
    { work: 'The same after another commit', ...compare({ none, some }, rounds).some, target: 1.3 },
    {
      work: 'status, 10,000 files / 1,000',
      ...compare({ few: status(few, COUNT / 10), many: status(waiting, COUNT) }, rounds).many,
      target: 10,
    },
  ];
};
