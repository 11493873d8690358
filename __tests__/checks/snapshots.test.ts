import fs from 'node:fs';
import { breaking, changedJest, VERSIONS } from '../internals/changedJest';
import { inOneRun } from '../support/inOneRun';
import { MAJORS, Project } from '../support/Project';

const config = { testEnvironmentOptions: { remaster: { snapshots: true } } };
const SNAP = '__snapshots__/own.test.js.snap';
const GOLDEN = '__golden__/own.test.js';
const LINKS = { 29: 'https://goo.gl/fbAQLP', 30: 'https://jestjs.io/docs/snapshot-testing' };

/** As Jest writes it. */
const snapOf = (entries: Record<string, string>, major = 30) =>
  `// Jest Snapshot v1, ${LINKS[major]}\n` +
  Object.entries(entries)
    .map(([key, text]) => `\nexports[\`${key}\`] = \`${text}\`;\n`)
    .join('');
const inGolden = (files: Record<string, string>) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${GOLDEN}/${name}`, text]));

describe.each(MAJORS)('the move on Jest %d', (major) => {
  const snap = (entries) => ({ [SNAP]: snapOf(entries, major) });

  inOneRun({ major, config, args: ['-u', '-t', '^(?!left out)'] }, (scenario) => {
    const ends = (name, given, statuses, files, message = '') =>
      scenario(name, given, (result) => {
        expect([result.statuses, result.files]).toEqual([statuses, files]);
        expect(result.error).toContain(message);
      });

    ends(
      'writes a file for each entry, and a hint is only text',
      {
        files: {
          ...snap({ 't 1': '1', 't 2': '\n[\n  2,\n]\n', 't: index.js 1': '3', 't: ../a 1': '4' }),
          'index.js': 'code',
        },
        code: `test('t', () => {
          expect(1).toMatchSnapshot(); expect([2]).toMatchSnapshot();
          expect(3).toMatchSnapshot('index.js'); expect(4).toMatchSnapshot('../a');
          expect('own').toMatchGolden();
        });`,
      },
      ['passed'],
      {
        ...inGolden({
          't.snap.txt': '1\n',
          't #2.snap.txt': '[\n  2,\n]\n',
          't.snap-index.js.txt': '3\n',
          't.snap-_a~61b4c98b.txt': '4\n',
          't.txt': 'own\n',
        }),
        'index.js': 'code',
      },
    );

    const THREE = { 't 1': '1', 't: hint 1': '2', 't: later 1': '3' };
    ends(
      'leaves all the entries of a test with a changed value, and moves those of the others',
      {
        files: snap({ ...THREE, 'u 1': '4' }),
        code: `test('t', () => { expect(1).toMatchSnapshot(); expect('bug').toMatchSnapshot('hint'); expect(3).toMatchSnapshot('later'); });
        test('u', () => expect(4).toMatchSnapshot());`,
      },
      ['failed', 'passed'],
      { ...snap(THREE), ...inGolden({ 'u.snap.txt': '4\n' }) },
      `differs from its entry in ${SNAP}`,
    );

    const stays = (name, code, statuses, files = {}, entries: object = THREE) =>
      ends(`keeps the entries of ${name}`, { files: { ...files, ...snap(entries) }, code }, statuses, {
        ...files,
        ...snap(entries),
      });
    const ALL = "expect(1).toMatchSnapshot(); expect(2).toMatchSnapshot('hint'); expect(3).toMatchSnapshot('later');";
    stays('a test that ends early', "test('t', () => { expect(1).toMatchSnapshot(); throw 0; });", ['failed']);
    stays('a skipped test', `test.skip('t', () => { ${ALL} });`, ['pending']);
    stays('a test that -t leaves out', `test('left out', () => {});`, ['pending'], {}, { 'left out: hint 1': '1' });
    stays('test.failing', `test.failing('t', () => { ${ALL} throw 0; });`, ['passed']);
    stays('a failed property matcher', "test('t', () => expect({}).toMatchSnapshot({ a: 1 }, 'hint'));", ['failed']);
    stays('a file with an error outside its tests', `test('t', () => { ${ALL} }); afterAll(() => { throw 0; });`, [
      'failed',
    ]);
    stays('a test whose files cannot be written', `test('t', () => { ${ALL} });`, ['failed'], { __golden__: 'a file' });
    stays(
      'a changed value in a concurrent test',
      "test.concurrent('t', async () => { expect('bug').toMatchSnapshot(); await sleep(20); throw 0; });",
      ['failed'],
    );

    const CONFLICTED = { [SNAP]: `${snapOf({}, major)}<<<<<<< HEAD\n${snapOf(THREE)}=======\n>>>>>>> other\n` };
    ends(
      'refuses a .snap file that Jest cannot parse',
      { files: CONFLICTED, code: `test('t', () => { ${ALL} });` },
      [],
      CONFLICTED,
      'cannot parse',
    );

    ends(
      'holds each attempt of a retried test against the same entries',
      {
        files: snap({ 'flaky 1': '1', 'changed 1': '1' }),
        code: `jest.retryTimes(1); let attempt = 0;
        test('flaky', () => expect(attempt++).toMatchSnapshot());
        test('changed', () => expect('bug').toMatchSnapshot());`,
      },
      ['passed', 'failed'],
      { ...snap({ 'changed 1': '1' }), ...inGolden({ 'flaky.snap.txt': '1\n' }) },
    );

    ends(
      'leaves to Jest what is inline or outside a test, and the entries that no test has',
      {
        files: snap({ 'gone 1': '0', 't 2': '2', 't 3': '3' }),
        code: `test('t', () => { expect(1).toMatchInlineSnapshot('1'); expect(2).toMatchSnapshot(); });
        afterAll(() => expect(3).toMatchSnapshot());`,
      },
      ['passed'],
      { ...snap({ 't 3': '3' }), ...inGolden({ 't.snap.txt': '2\n' }) },
    );

    ends(
      'keeps a serializer for strings, which toMatchGolden does not use',
      {
        files: { ...snap({ 't 1': '<here>' }), 'made.js': 'exports.old = 1;\n' },
        code: `expect.addSnapshotSerializer({ test: (value) => typeof value === 'string', print: () => '<here>' });
        test('t', () => {
          expect(__dirname).toMatchSnapshot();
          require('./made.js');
          expect('exports.made = 1;').toMatchGolden('made.js');
        });`,
      },
      ['passed'],
      { ...inGolden({ 't.snap.txt': '<here>\n' }), 'made.js': 'exports.made = 1;\n' },
    );

    const RENAMED = inGolden({ 'A cart.snap.txt': '1\n', 'A cart.txt': '1\n' });
    ends(
      'finds the files of a test whose name has changed only in letter case',
      { files: RENAMED, code: "test('a Cart', () => { expect(1).toMatchSnapshot(); expect(2).toMatchGolden(); });" },
      ['passed'],
      { ...RENAMED, ...inGolden({ 'A cart.txt': '2\n' }) },
    );

    ends(
      'is over once the entry has gone: -u then updates the file',
      { files: inGolden({ 't.snap.txt': '1\n' }), code: "test('t', () => expect(2).toMatchSnapshot());" },
      ['passed'],
      inGolden({ 't.snap.txt': '2\n' }),
    );
  });
});

describe.each([
  ['a plain run', [], {}],
  ['--ci', ['--ci'], {}],
  ['a strict -u', ['-u'], { JEST_REMASTER: '0' }],
])('in %s', (mode, args, env) => {
  inOneRun({ config, args, env }, (scenario) => {
    scenario(
      'entries that have not moved decide, and stay',
      {
        files: { [SNAP]: snapOf({ 'changed 1': '1', 'same 1': '1' }) },
        code: "test('same', () => expect(1).toMatchSnapshot());\ntest('changed', () => expect(2).toMatchSnapshot());",
      },
      ({ statuses, isUntouched, error }) => {
        expect([statuses, isUntouched]).toEqual([['passed', 'failed'], true]);
        expect(error).toMatch(/Snapshot: 1\nReceived: 2[^]*differs from its entry[^]*?\n +at .*own\.test\.js:3:/);
      },
    );

    scenario('a file may have CRLF, or lack its last newline', {
      files: inGolden({ 't.snap.txt': '[\r\n  1,\r\n]\r\n', 't #2.snap.txt': '2' }),
      code: "test('t', () => { expect([1]).toMatchSnapshot(); expect(2).toMatchSnapshot(); });",
    });

    const OLD = inGolden({ 't.snap.txt': '1\n', 't #2.snap.txt': '1\n' });
    scenario(
      'every changed snapshot of a test is reported, at its line',
      {
        files: OLD,
        code: `test('t', async () => {
          expect(2).toMatchSnapshot();
          await expect(Promise.resolve(3)).resolves.toMatchSnapshot();
          expect(() => { throw new Error('e'); }).toThrowErrorMatchingSnapshot();
        });`,
      },
      ({ files, entries, error }) => {
        const lines = [...error.matchAll(/(?<!\n +at .*)\n +at .*?(\w+\.test\.js:\d+|$)/gm)].map(([, line]) => line);
        expect(entries).toHaveLength(3);
        if (mode !== 'a plain run')
          return expect([files, lines]).toEqual([OLD, [3, 4, 5].map((line) => `own.test.js:${line}`)]);
        expect(files).toEqual(inGolden({ 't.snap.txt': '2\n', 't #2.snap.txt': '3\n', 't #3.snap.txt': '"e"\n' }));
        expect(lines).toEqual(['own.test.js:3']);
      },
    );
  });
});

describe.each(MAJORS)('the cards example on Jest %d', (major) => {
  test('moves by the config line and one run, and then works as golden files do', () => {
    const project = Project.ofExample('cards', major);
    const edit = (name, from, to) => project.write({ [name]: project.read(name).replace(from, to) });
    const snap = project.read('__snapshots__/card.test.ts.snap');
    const move = project.jest(['-u']);
    expect([move.status, move.failed, fs.readdirSync(project.path('__snapshots__'))]).toEqual([0, [], []]);
    const moved = project.files('__golden__/card.test.ts');
    expect(Object.keys(moved)).toHaveLength(snap.match(/^exports/gm).length);
    for (const text of Object.values(moved)) expect(snap).toContain(text.trim());

    project.commit();
    edit('card.ts', 'Sold out', 'Gone');
    edit('card.test.ts', /^/, '/** @remaster-parallel */ ');
    edit('card.test.ts', /^test\('a price.*/ms, '');
    const split = project.jest(['--maxWorkers=2']);
    expect(split.failed).toEqual(['a card shows what is left']);
    expect(split.errors['a card shows what is left']).toMatch(/\.\n +at .*card\.test\.ts:5:/);
    expect(split.summary).toMatch(/obsolete[^]*a price must be positive\.snap\.txt/);
    expect(project.cli(['review']).stdout).toMatch(/a card shows what is left\.snap-none\.txt[^]*Sold out[^]*Gone/);
  });
});

test('with soft, one strict run and one accept bring every file up to date', () => {
  const code = `test('t', () => {
    for (const name of 'abcde') goldenMaster.check(name, name);
    expect(1).toMatchSnapshot();
  });`;
  const testEnvironmentOptions = { remaster: { snapshots: true, soft: true } };
  const project = new Project({ 'own.test.js': code, a: 'old\n' }, { config: { testEnvironmentOptions } });
  expect([project.jest(['--ci']).failed, project.files()]).toEqual([['t'], { a: 'old\n' }]);
  expect(project.cli(['accept']).status).toBe(0);
  expect(project.files()).toEqual({
    a: 'a\n',
    b: 'b\n',
    c: 'c\n',
    d: 'd\n',
    e: 'e\n',
    ...inGolden({ 't.snap.txt': '1\n' }),
  });
});

test('a file that is split before it has moved is refused, and keeps its entries', () => {
  const snap = snapOf({ 't 1': '1', 'u 1': '1' });
  const code = "/** @remaster-parallel */ test.each(['t', 'u'])('%s', () => expect(1).toMatchSnapshot());";
  const project = new Project(
    { 'own.test.js': code, [SNAP]: snap },
    { config: { ...config, testSequencer: 'jest-remaster/sequencer' } },
  );
  const run = project.jest(['-u', '--maxWorkers=2']);
  expect([run.status, project.files()]).toEqual([1, { [SNAP]: snap }]);
  expect(run.stderr).toContain('@remaster-parallel');
});

for (const [title, from, to] of [
  [
    'snapshots that bypass match',
    'snapshotState.match({',
    'Object.getPrototypeOf(snapshotState).match.call(snapshotState, {',
  ],
  ['entries under another name', '_snapshotData', '_entries'],
  ['a request of another shape', 'testName: fullTestName', 'name: fullTestName'],
  ['a fail that gives no key', 'testIdentity);\n    return key;', 'testIdentity);'],
  [
    'a fail that keeps no entry',
    "this._markKeyChecked(key, testIdentity);\n    this._incrementSnapshotCount('unmatched'",
    "this._incrementSnapshotCount('unmatched'",
  ],
]) {
  breaking('jest/internals/JestSnapshots', `${title} end in an error, and no entry is lost`, () => {
    const files = { [SNAP]: snapOf({ 't 1': '1' }) };
    const project = new Project(
      { ...files, 'own.test.js': "test('t', () => expect(2).toMatchSnapshot());" },
      { config },
    );
    const run = changedJest(project, [{ file: 'jest-snapshot/build/index.js', from, to }], ['-u']);
    expect([run.status, project.files(), run.stderr]).toEqual([1, files, expect.stringMatching(VERSIONS)]);
  });
}

breaking('checks/toMatchGolden', 'an expect that follows async matchers itself hides no failure', () => {
  const project = new Project({
    'a.txt': 'old\n',
    'a.test.js': `test('sync', () => expect('old').toMatchGolden('a.txt'));
      test('async', async () => {
        expect('new').toMatchGolden('a.txt', { equals: async () => false });
        await new Promise((resolve) => setImmediate(resolve));
      });`,
  });
  const edit = {
    file: 'expect/build/index.js',
    from: 'return potentialResult.then(',
    to: 'return Promise.resolve(potentialResult).then(',
  };
  const run = changedJest(project, [edit], ['-u']);
  expect([run.failed, run.errors.async, project.files()]).toEqual([
    ['async'],
    expect.stringMatching(VERSIONS),
    { 'a.txt': 'old\n' },
  ]);
});
