// Generated tests run under Jest's own snapshots and under `snapshots: true`, which must agree.
import fc from 'fast-check';
import { MAJORS, Project } from '../support/Project';

const TESTS = 150;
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
  '__filename',
  "'x\\ny'",
  "'h'.repeat(300)",
);

/** An assertion as it is recorded, and as it is after a change to the code that may or may not show. */
const pairOf = (first, second = first) =>
  fc.oneof({ weight: 3, arbitrary: first.map((own) => [own, own]) }, fc.tuple(first, second));
const padded = fc
  .tuple(text, fc.constantFrom('', ' ', '\n', '\r'))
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
const mustNotRun = () => process.exit(9), loop = {}; loop.self = loop;`;
const HIDES_HOME = `module.exports = {
  test: (value) => typeof value === 'string' && value.startsWith('/home/me/'),
  serialize: (value, config, indentation, depth, refs, printer) => printer(value.replace('/home/me', '~'), config, indentation, depth, refs),
};`;

function sourceOf(version: 0 | 1) {
  const bodies = tests.map(([name, assertions]) => {
    return `test(${quoted(name)}, async () => {\n${assertions.map((both) => both[version]).join(';\n')}\n});`;
  });
  // A hint that is the test file's path must be the same text in each copy.
  return [PRELUDE, ...bodies].join('\n').replaceAll('__filename', "__dirname + '/index.js'");
}

test.each(MAJORS)("on Jest %d it stores the text of Jest's entries, and gives Jest's verdicts", (major) => {
  const JEST = '/** @jest-environment node */\n';
  const project = new Project(
    { 'home.js': HIDES_HOME, 'jest.test.js': JEST + sourceOf(0), 'fresh.test.js': sourceOf(0) },
    {
      major,
      config: {
        testEnvironmentOptions: { remaster: { snapshots: true } },
        snapshotSerializers: ['./home.js'],
        snapshotFormat: { printBasicPrototype: true, indent: 3 },
      },
    },
  );
  const verdictsOf = (run, name) =>
    run.suites.find((suite) => suite.name.endsWith(`${name}.test.js`)).assertionResults.map(({ status }) => status);
  const entriesOf = (name): Record<string, string> => {
    const entries = {};
    new Function('exports', project.read(`__snapshots__/${name}.test.js.snap`) ?? '')(entries);
    return entries;
  };
  const filesOf = (name) => project.files(`__golden__/${name}.test.js`);
  const textsOf = (entries: Record<string, string>) =>
    Object.values(entries).map((own) => `${own.replace(/^\n([^]+)\n$/, '$1')}\n`);

  expect(project.jest(['-u'])).toMatchObject({ status: 0, failed: [] });
  const entries = entriesOf('jest');
  expect(Object.keys(entries).length).toBeGreaterThan(TESTS);
  expect(Object.values(filesOf('fresh')).sort()).toEqual(textsOf(entries).sort());
  const folded = Object.keys(filesOf('fresh')).map((file) => file.toLowerCase());
  expect(folded.filter((file, index) => /[/\n:]/.test(file) || folded.indexOf(file) !== index)).toEqual([]);

  const snap = project.read('__snapshots__/jest.test.js.snap');
  project.write({
    'jest.test.js': JEST + sourceOf(1),
    'fresh.test.js': sourceOf(1),
    'moved.test.js': sourceOf(0),
    'changed.test.js': sourceOf(1),
    '__snapshots__/moved.test.js.snap': snap,
    '__snapshots__/changed.test.js.snap': snap,
  });
  const compared = project.jest(['--ci']);
  const verdicts = verdictsOf(compared, 'jest');
  expect(new Set(verdicts)).toEqual(new Set(['passed', 'failed']));
  expect(verdictsOf(compared, 'changed')).toEqual(verdicts);
  // Jest numbers the snapshots of tests with one name together, so there one that throws makes the next fail too.
  const isApart = (_, index) =>
    tests.filter(([name]) => name.split(':')[0] === tests[index][0].split(':')[0]).length === 1;
  const countsOf = (name) =>
    compared.suites
      .find((suite) => suite.name.endsWith(`${name}.test.js`))
      .assertionResults.filter(isApart)
      .map(({ failureMessages }) => failureMessages.length);
  expect(countsOf('fresh')).toEqual(countsOf('jest'));

  const move = project.jest(['-u', 'moved', 'changed']);
  expect([filesOf('moved'), entriesOf('moved')]).toEqual([filesOf('fresh'), {}]);
  expect(verdictsOf(move, 'changed')).toEqual(verdicts);
  // Each text is now in a file or still in an entry, and nothing else is.
  const kept = [...Object.values(filesOf('changed')), ...textsOf(entriesOf('changed'))];
  expect(new Set(kept)).toEqual(new Set(textsOf(entries)));
  expect(kept.length).toBeGreaterThanOrEqual(Object.keys(entries).length);
  expect(entries).toMatchObject(entriesOf('changed'));
});
