// What a run costs next to the floor: the same suite with readFileSync and ===.
const { compare, filesFor, range } = require('../compare');
const { Suite } = require('../Suite');

const textOf = (id, lines) =>
  range(lines)
    .map((line) => `case ${id}, line ${line}: some words of output\n`)
    .join('');
const PRELUDE = `const fs = require('fs');
  const read = (name) => fs.readFileSync(__dirname + '/' + name, 'utf8');
  const same = (a, b) => { if (a !== b) throw new Error('mismatch'); };`;
const INPUTS = "fs.readdirSync(__dirname + '/cases').filter((name) => name.endsWith('.in')).sort()";

const timeOf = (suite, options) => () => suite.run(options).ms;

exports.files = (workspace, rounds) => {
  const cases = filesFor(5000, (id) => ({
    [`cases/${id}.in`]: textOf(id, 40),
    [`cases/${id}.txt`]: textOf(id, 40).toUpperCase(),
  }));
  const plain = (setUp, check, kind = 'plain') =>
    new Suite(workspace, kind, {
      ...cases,
      'a.test.js': `${PRELUDE} ${setUp}; test.each(${INPUTS})('%s', (name) => {
        const actual = read('cases/' + name).toUpperCase(), expected = 'cases/' + name.replace('.in', '.txt');
        ${check};
      });`,
    });
  const snapshots = plain('', 'expect(actual).toMatchSnapshot()');
  snapshots.run();
  const ours = new Suite(workspace, 'remaster', {
    ...cases,
    'a.test.js': `test.each(require('jest-remaster').discoverTestFiles('cases', '*.in'))('%s', (testCase) => {
      goldenMaster.check(testCase.read().toUpperCase(), testCase.expected({ suffix: '.txt' }));
    });`,
  });
  const fileSnapshot = plain(
    "expect.extend(require('jest-file-snapshot'))",
    "expect(actual).toMatchFile(__dirname + '/' + expected)",
  );
  // What Jest charges any environment for hearing of its tests.
  const empty = plain('', 'same(actual, read(expected))', 'empty');
  empty.write({
    'empty.js': "module.exports = class extends require('jest-environment-node').default { handleTestEvent() {} };",
  });
  const result = compare(
    {
      floor: timeOf(plain('', 'same(actual, read(expected))')),
      empty: timeOf(empty),
      ours: timeOf(ours, { prints: 'Golden files: 5000 passed' }),
      snapshots: timeOf(snapshots, { args: ['--ci'] }),
      fileSnapshot: timeOf(fileSnapshot, { args: ['--ci'] }),
    },
    3 * rounds,
  );
  const target = Math.min(1.2, result.snapshots.ratio, result.fileSnapshot.ratio);
  return [
    { work: '5,000 passing file cases', ...result.ours, target },
    { work: '  Jest snapshots', ...result.snapshots },
    { work: '  jest-file-snapshot', ...result.fileSnapshot },
    { work: '  an environment that does nothing', ...result.empty },
  ];
};

exports.snapshots = (workspace, rounds) => {
  const code = `test.each([...Array(5000).keys()])('order %d', (id) => {
    const items = [...Array(8).keys()].map((line) => ({ name: 'item ' + (id + line), count: line, price: id / 4 }));
    expect({ id, customer: { name: 'customer ' + id, isNew: id % 2 === 0 }, items }).toMatchSnapshot();
  });`;
  const jests = new Suite(workspace, 'plain', { 'a.test.js': code });
  const ours = new Suite(workspace, 'remaster', {
    'a.test.js': `/** @jest-environment-options {"remaster": {"snapshots": true}} */ ${code}`,
  });
  for (const suite of [jests, ours]) suite.run({ args: ['-u'] });
  ours.command(['keep'], '');
  const result = compare(
    {
      jests: timeOf(jests, { args: ['--ci'], prints: 'Snapshots:   5000 passed' }),
      ours: timeOf(ours, { args: ['--ci'], prints: 'Golden files: 5000 passed' }),
    },
    3 * rounds,
  );
  return [{ work: "5,000 snapshots as golden files / Jest's own", ...result.ours, target: 1.1 }];
};

exports.folders = (workspace, rounds) => {
  const cases = filesFor(5000, (id) => ({
    [`cases/${id}/in`]: textOf(id, 40),
    [`cases/${id}/expected.txt`]: textOf(id, 40).toUpperCase(),
  }));
  const floor = new Suite(workspace, 'plain', {
    ...cases,
    'a.test.js': `${PRELUDE} test.each(fs.readdirSync(__dirname + '/cases').sort())('%s', (name) => {
      same(read('cases/' + name + '/in').toUpperCase(), read('cases/' + name + '/expected.txt'));
    });`,
  });
  const ours = new Suite(workspace, 'remaster', {
    ...cases,
    'a.test.js': `test.each(require('jest-remaster').discoverTestCases('cases'))('%s', (testCase) => {
      goldenMaster.check(testCase.read('in').toUpperCase(), testCase.expected({ suffix: '.txt' }));
    });`,
  });
  const result = compare(
    { floor: timeOf(floor), ours: timeOf(ours, { prints: 'Golden files: 5000 passed' }) },
    3 * rounds,
  );
  return [{ work: '5,000 passing directory cases', ...result.ours, target: 1.25 }];
};

exports.testFiles = (workspace, rounds) => {
  const suite = (kind, code) =>
    new Suite(
      workspace,
      kind,
      filesFor(150, (id) => ({ [`${id}.txt`]: 'text\n', [`${id}.test.js`]: code(id) })),
    );
  const floor = suite('plain', (id) => `${PRELUDE} test('t', () => same('text\\n', read('${id}.txt')));`);
  const ours = suite(
    'remaster',
    (id) =>
      `const { goldenMaster } = require('jest-remaster'); test('t', () => goldenMaster.check('text', '${id}.txt'));`,
  );
  const result = compare({ floor: timeOf(floor), ours: timeOf(ours, { prints: 'Golden files: 150 passed' }) }, rounds);
  return [{ work: '150 test files of one check', ...result.ours, target: 1.1 }];
};

exports.mismatch = (workspace, rounds) => {
  const old = { 'a.txt': textOf('old', 100_000) };
  const suite = new Suite(workspace, 'remaster', {
    ...old,
    'old.in': old['a.txt'],
    'new.in': textOf('new', 100_000),
    'a.test.js': `${PRELUDE} test('t', () => goldenMaster.check(read(process.env.INPUT), 'a.txt'));`,
  });
  const failing = (args) => () => {
    const { ms, output } = suite.run({ args, env: { INPUT: 'new.in' }, status: 1, prints: 'too large to compare' });
    if (output.length > 5000) throw new Error(`The output has ${output.length} characters.`);
    suite.write(old);
    return ms;
  };
  const result = compare(
    { passing: timeOf(suite, { env: { INPUT: 'old.in' } }), strict: failing(['--ci']), remaster: failing([]) },
    rounds,
  );
  return ['strict', 'remaster'].map((mode) => ({
    work: `100,000 changed lines, ${mode} / passing`,
    ...result[mode],
    target: 3,
  }));
};

exports.memory = (workspace, rounds) => {
  const outputOf = (id) => `${id} ${'word '.repeat(19)}end\n`.repeat(2450).toUpperCase();
  const cases = filesFor(2000, (id) => ({ [`cases/${id}.txt`]: outputOf(id) }));
  const code = (check) => `${PRELUDE} const outputOf = ${outputOf};
    for (let id = 0; id < 2000; id++) test(String(id), () => ${check});`;
  const floor = new Suite(workspace, 'plain', {
    ...cases,
    'a.test.js': code("same(outputOf(id), read('cases/' + id + '.txt'))"),
  });
  const ours = new Suite(workspace, 'remaster', {
    ...cases,
    'a.test.js': code("goldenMaster.check(outputOf(id), 'cases/' + id + '.txt')"),
  });
  const peaks = {
    floor: () => floor.run().mebibytes,
    ours: () => ours.run({ prints: 'Golden files: 2000 passed' }).mebibytes,
  };
  return [
    {
      work: 'Peak memory, 2,000 cases of 250 kB',
      ...compare(peaks, Math.min(3, rounds)).ours,
      unit: 'MiB',
      target: 1.5,
    },
  ];
};
