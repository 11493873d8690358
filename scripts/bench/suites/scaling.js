// What ten times the work costs.
const path = require('node:path');
const { compare, filesFor } = require('../compare');
const { Suite } = require('../Suite');

/** `prepare` gives the measurement for one size. */
function tenfold(work, rounds, prepare, { size = 1000, target = 10 } = {}) {
  const result = compare({ small: prepare(size), large: prepare(10 * size) }, rounds);
  return { work, ...result.large, target };
}

const CHECKS = `const { COUNT, TEXT, V } = process.env;
  for (let id = 0; id < COUNT; id++) {
    test(String(id), () => goldenMaster.check(TEXT + ' x' + id, 'cases/' + id + '.txt', { dimensions: { v: V, os: 'linux' } }));
  }`;

exports.writing = (workspace, rounds) => {
  const step = (work, filesOf, text, prints) =>
    tenfold(`${work} 10,000 / 1,000 files`, Math.min(3, rounds), (count) => {
      const suite = new Suite(workspace, 'remaster', { 'a.test.js': CHECKS });
      return () => {
        suite.remove('cases');
        suite.write(filesFor(count, filesOf));
        return suite.run({ args: ['-u'], env: { COUNT: count, TEXT: text, V: '22' }, prints: prints(count) }).ms;
      };
    });
  const base = (id) => ({ [`cases/${id}.txt`]: `var x${id}\n` });
  const redundant = (id) => ({ ...base(id), [`cases/${id}.22.txt`]: `var x${id}\n` });
  return [
    step(
      'Creating',
      () => ({}),
      'var',
      (count) => `${count} remastered`,
    ),
    step('Overriding and grouping', base, 'const', (count) => `${count} files: - var → + const`),
    step('Deduplicating', redundant, 'var', (count) => `${count} deduplicated`),
  ];
};

exports.trees = (workspace, rounds) =>
  [
    ['Checking', false],
    ['Creating', true],
  ].map(([work, isNew]) =>
    tenfold(`${work} a tree of 10,000 / 1,000 files`, Math.min(3, rounds), (count) => {
      const files = filesFor(count, (id) => ({
        [`out/${id % 50}/${id}.txt`]: `${id}\n`,
        [`want/${id % 50}/${id}.txt`]: `${id}\n`,
      }));
      const suite = new Suite(workspace, 'remaster', {
        ...files,
        'a.test.js': "test('t', () => goldenMaster.checkTree('out', 'want'));",
      });
      return () => {
        if (isNew) suite.remove('want');
        return suite.run({ args: ['-u'], prints: `${count} ${isNew ? 'remastered' : 'passed'}` }).ms;
      };
    }),
  );

exports.review = (workspace, rounds) => [
  tenfold('Grouping in `review`, 10,000 / 1,000 files', rounds, (count) => {
    const suite = new Suite(workspace, 'remaster', {
      'a.test.js': CHECKS,
      ...filesFor(count, (id) => ({ [`cases/${id}.txt`]: `var x${id}\n` })),
    });
    suite.run({ args: ['-u'], env: { COUNT: count, TEXT: 'const', V: '22' } });
    return () => suite.command(['review'], `${count} files: - var → + const`).ms;
  }),
];

exports.scrubbers = (workspace, rounds) => {
  const { scrub, scrubAnsi, scrubPaths, scrubTimestamps, scrubUuids } = require(
    path.join(workspace, 'node_modules', 'jest-remaster'),
  );
  const scrubbers = [scrubAnsi, scrubUuids, scrubTimestamps, scrubPaths, scrub(/#\d+/, 'n')];
  // Matches, and starts of matches that never end.
  const piece = `\x1b[1m123e4567-e89b-12d3-a456-426614174000 2026-01-02T03:04:05Z ${workspace}/a #12 \x1b]8;; 123e4567- 2026-01- ${'a'.repeat(100)}`;
  const prepare = (bytes) => {
    const line = piece.repeat(bytes / piece.length);
    return () => {
      const start = performance.now();
      for (const scrubber of scrubbers) scrubber(line);
      return performance.now() - start;
    };
  };
  // No start-up cost hides in this one, so linear is 10, and quadratic would be 100.
  return [tenfold('Scrubbing a line of 10 MB / 1 MB', rounds, prepare, { size: 1e6, target: 20 })];
};

exports.patching = (workspace, rounds) => [
  tenfold('Patching 10,000 / 1,000 cases', Math.min(3, rounds), (count) => {
    const suite = new Suite(workspace, 'remaster', {
      'api.js': 'exports.getUser = () => null;',
      'case/user.json': '{ "name": "x" }',
      'a.test.js': `const api = require('./api');
        const patcher = new PatchRegistry().addFilePatch('user.json', { target: './api#getUser' });
        for (let id = 0; id < ${count}; id++) test(String(id), () => patcher.mock('case', () => expect(api.getUser().name).toBe('x')));`,
    });
    return () => suite.run({ prints: `${count} passed` }).ms;
  }),
];
