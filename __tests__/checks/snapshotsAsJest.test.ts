// Generated tests run under Jest's own snapshots and under `snapshots: true`, which must agree.
import fc from 'fast-check';
import { MAJORS, Project } from '../support/Project';

const TESTS = 100;
const quoted = (text: string) => JSON.stringify(text);
const pieces = fc.constantFrom(
  'a',
  'B',
  ' ',
  '\t',
  '\n',
  '\r\n',
  '\r',
  '`',
  '${x}',
  '\\',
  '"',
  'é',
  '😀',
  '\uFEFF',
  '\0',
);
const text = fc.string({ unit: pieces, maxLength: 5 }).map(quoted);

// All that follows is source code.
const { value } = fc.letrec<{ value: string }>((tie) => {
  const list = fc.array(tie('value'), { maxLength: 3 }).map((items) => items.join(', '));
  return {
    value: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(
        text,
        text.map((own) => `new Raw(${own})`),
        text.map((own) => `'/home/me/' + ${own}`),
        fc.constantFrom(
          'undefined',
          'null',
          '-0',
          'NaN',
          '1n',
          'Symbol("s")',
          '/a\\d/g',
          'new Date(0)',
          'Buffer.from("a")',
        ),
        fc.constantFrom(
          'mustNotRun',
          'jest.fn()',
          'new Error("e")',
          'Promise.resolve(1)',
          'called(jest.fn(async () => 1))',
          'new (class A {})()',
          'loop',
        ),
      ),
      list.map((items) => `[${items}]`),
      list.map((items) => `new Set([${items}])`),
      fc.tuple(text, tie('value')).map(([key, inner]) => `({ z: 1, ${key}: ${inner} })`),
    ),
  };
});
const hint = fc.constantFrom(
  '',
  '',
  '',
  "''",
  "'a'",
  "'A'",
  "'a: b'",
  "'index.js'",
  "'../up'",
  "__dirname + '/home.js'",
  "'x\\ny'",
  "'h'.repeat(300)",
);

/** An assertion as it is recorded, and as it is after a change to the code that may or may not show. */
const pairOf = (first, second = first) =>
  fc.oneof({ weight: 6, arbitrary: first.map((own) => [own, own]) }, fc.tuple(first, second));
const padded = fc
  .tuple(text, fc.constantFrom('', '', '', ' ', '\n', '\r'))
  .map(([own, end]) => [own, `${own} + ${quoted(end)}`]);
const kinds: [fc.Arbitrary<string[]>, (subject: string, hint: string) => string][] = [
  [pairOf(value), (own, hint) => `expect(${own}).toMatchSnapshot(${hint})`],
  [padded, (own, hint) => `expect(new Raw(${own})).toMatchSnapshot(${hint})`],
  [pairOf(value), (own, hint) => `await expect(Promise.resolve([${own}])).resolves.toMatchSnapshot(${hint})`],
  [
    pairOf(fc.constant('Math.random()'), value),
    (id, hint) =>
      `expect({ id: ${id}, at: { list: [1, 2] } }).toMatchSnapshot({ id: expect.any(Number), at: { list: [expect.anything(), 2] } }, ${hint})`,
  ],
  [
    pairOf(
      text.map((own) => `throw new Error(${own}, { cause: new Error('why') })`),
      fc.constantFrom('', "throw new Error('other')"),
    ),
    (body, hint) => `expect(() => { ${body} }).toThrowErrorMatchingSnapshot(${hint})`,
  ],
  [
    padded,
    (own, hint) => `await expect(Promise.reject(new TypeError(${own}))).rejects.toThrowErrorMatchingSnapshot(${hint})`,
  ],
  [pairOf(fc.constant('1'), fc.constant('1')), (own) => `expect(${own}).toMatchInlineSnapshot('1')`],
  [pairOf(value), (own) => `expect(${own}).toMatchWrapped()`],
];
const assertion = fc.oneof(
  ...kinds.map(([pair, write]) => fc.tuple(pair, hint).map(([both, hint]) => both.map((own) => write(own, hint)))),
);
// Names repeat, differ only in case, and run into hints.
const name = fc.oneof(fc.constantFrom('t', 'T', 't: a', 't.a', 'a/b', 'two\nlines'), fc.nat(999).map(String));
const tests = fc.sample(fc.tuple(name, fc.array(assertion, { minLength: 1, maxLength: 4 })), {
  numRuns: TESTS,
  seed: Number(process.env.SEED ?? 1),
});

const PRELUDE = `class Raw { constructor(text) { this.text = text; } }
expect.addSnapshotSerializer({ test: (value) => value instanceof Raw, serialize: ({ text }) => text });
expect.extend({ toMatchWrapped(value) { return require('jest-snapshot').toMatchSnapshot.call(this, { value }, 'wrapped'); } });
const called = (mock) => (mock(), mock), mustNotRun = () => process.exit(9), loop = {}; loop.self = loop;`;
const HIDES_HOME = `module.exports = {
  test: (value) => typeof value === 'string' && value.startsWith('/home/me/'),
  serialize: (value, config, indentation, depth, refs, printer) => printer(value.replace('/home/me', '~'), config, indentation, depth, refs),
};`;

function sourceOf(version: 0 | 1) {
  const bodies = tests.map(([name, assertions]) => {
    return `test(${quoted(name)}, async () => {\n${assertions.map((both) => both[version]).join(';\n')}\n});`;
  });
  return [PRELUDE, ...bodies].join('\n');
}

const FORMAT = { snapshotSerializers: ['./home.js'], snapshotFormat: { printBasicPrototype: true, indent: 3 } };
const testsIn = (run, name) => run.suites.find((suite) => suite.name.endsWith(`${name}.test.js`)).assertionResults;
const verdictsOf = (run, name) => testsIn(run, name).map(({ status }) => status);
const filesOf = (project, name) => project.files(`__golden__/${name}.test.js`);
const textsOf = (entries) => Object.values<string>(entries).map((own) => `${own.replace(/^\n([^]+)\n$/, '$1')}\n`);

function entriesOf(project, name): Record<string, string> {
  const entries = {};
  new Function('exports', project.read(`__snapshots__/${name}.test.js.snap`) ?? '')(entries);
  return entries;
}

/** Jest numbers the snapshots of tests with one name together, so there one that throws makes the next fail too. */
function failureCountsOf(run, name) {
  const stems = tests.map(([title]) => title.split(':')[0]);
  return testsIn(run, name)
    .filter((_, index) => stems.indexOf(stems[index]) === stems.lastIndexOf(stems[index]))
    .map(({ failureMessages }) => failureMessages.length);
}

test.each(MAJORS)("on Jest %d it stores the text of Jest's entries, and gives Jest's verdicts", (major) => {
  // One project, since a hint holds its path.
  const project = new Project({ 'home.js': HIDES_HOME, 'jest.test.js': sourceOf(0) }, { major, config: null });
  project.configure({ ...FORMAT, testEnvironment: 'node', reporters: ['summary'] });
  expect(project.jest(['-u'])).toMatchObject({ status: 0, failed: [] });
  const entries = entriesOf(project, 'jest');
  const snap = project.read('__snapshots__/jest.test.js.snap');
  const jests = project.write({ 'jest.test.js': sourceOf(1) }).jest(['--ci']);
  const verdicts = verdictsOf(jests, 'jest');
  expect(Object.keys(entries).length).toBeGreaterThan(TESTS);
  expect(new Set(verdicts)).toEqual(new Set(['passed', 'failed']));

  project.configure({ ...FORMAT, testEnvironmentOptions: { remaster: { snapshots: true } }, reporters: ['summary'] });
  project.write({
    'jest.test.js': null,
    'fresh.test.js': sourceOf(0),
    'moved.test.js': sourceOf(0),
    'changed.test.js': sourceOf(1),
    '__snapshots__/moved.test.js.snap': snap,
    '__snapshots__/changed.test.js.snap': snap,
  });
  const move = project.jest(['-u']);
  const files = filesOf(project, 'moved');
  expect([Object.values(files).sort(), entriesOf(project, 'moved')]).toEqual([textsOf(entries).sort(), {}]);
  expect(filesOf(project, 'fresh')).toEqual(files);
  const folded = Object.keys(files).map((file) => file.toLowerCase());
  expect(folded.filter((file, index) => /[/\n:]/.test(file) || folded.indexOf(file) !== index)).toEqual([]);

  // With changed code, each text is now in a file or still in its entry, and nothing else is.
  expect(verdictsOf(move, 'changed')).toEqual(verdicts);
  const left = entriesOf(project, 'changed');
  const kept = [...Object.values(filesOf(project, 'changed')), ...textsOf(left)];
  expect(new Set(kept)).toEqual(new Set(textsOf(entries)));
  expect(kept.length).toBeGreaterThanOrEqual(Object.keys(entries).length);
  expect(entries).toMatchObject(left);

  const ours = project.write({ 'moved.test.js': sourceOf(1) }).jest(['--ci', 'moved']);
  expect(failureCountsOf(ours, 'moved')).toEqual(failureCountsOf(jests, 'jest'));
});
