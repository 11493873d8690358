// What the history adds to a run that writes.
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
