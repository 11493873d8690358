import { inOneRun } from '../support/inOneRun';

const CASE = "const [one] = remaster.discoverTestCases('cases');";

describe('remastering', () => {
  const config = { snapshotFormat: { printBasicPrototype: true } };
  inOneRun({ args: ['-u'], config }, (scenario) => {
    const writes = (name, given, expected) =>
      scenario(name, given, ({ files, error }) => {
        expect(error.trim()).toBe('');
        expect(files).toEqual(expected);
      });

    writes(
      'a value, a function, a promise and an async function',
      {
        code: `test('t', async () => {
          expect.assertions(7);
          expect(goldenMaster.check('value', 'a.txt')).toBeUndefined();
          expect(goldenMaster.check(() => 'function', require('node:url').pathToFileURL(here('b.txt')))).toBeUndefined();
          const pending = goldenMaster.check(Promise.resolve('promise'), 'deep/er/c.txt');
          expect(pending).toBeInstanceOf(Promise);
          await pending;
          await goldenMaster.check(async () => 'async', here('d.txt'));
        });`,
      },
      { 'a.txt': 'value\n', 'b.txt': 'function\n', 'deep/er/c.txt': 'promise\n', 'd.txt': 'async\n' },
    );

    writes(
      '-u overrules byDefault on a check',
      { code: `test('t', () => goldenMaster.check('x', 'a.txt', { byDefault: false }));` },
      { 'a.txt': 'x\n' },
    );

    writes(
      'the default serializer',
      {
        code: `expect.addSnapshotSerializer({ test: (value) => value?.cents, print: (value) => '$' + value.cents / 100 });
        test('t', () => {
          goldenMaster.check({ b: [1], a: new Date(0) }, 'a.json');
          goldenMaster.check({ price: { cents: 250 }, tags: new Set(['x']) }, 'b.txt');
          goldenMaster.check(null, 'c.json');
          const bytes = Buffer.from('a\\r\\n ');
          goldenMaster.check(bytes, 'd.bin');
          bytes.fill(0);
          goldenMaster.check(new Uint8Array([0, 65, 0]).subarray(1, 2), 'e.bin');
          goldenMaster.check(new Uint8Array([66]).buffer, 'f.bin');
          goldenMaster.check(Buffer.from('text'), 'g.txt', { normalizer: (text) => text.toUpperCase() });
          goldenMaster.check(7, 'h.txt', { serializer: (value) => '#'.repeat(value) });
        });`,
      },
      {
        'a.json': '{\n  "b": [\n    1\n  ],\n  "a": "1970-01-01T00:00:00.000Z"\n}\n',
        'b.txt': 'Object {\n  "price": $2.5,\n  "tags": Set {\n    "x",\n  },\n}\n',
        'c.json': 'null\n',
        'd.bin': 'a\r\n ',
        'e.bin': 'A',
        'f.bin': 'B',
        'g.txt': 'TEXT\n',
        'h.txt': '#######\n',
      },
    );

    writes(
      'text is written with LF and one final newline, unless exact',
      {
        files: { 'exact.txt': 'a\nb \n', 'cr.txt': 'a\nb\n' },
        code: String.raw`test('t', () => {
          goldenMaster.check('\uFEFFa\r\nb \n\n', 'plain.txt');
          goldenMaster.check('\uFEFFa\r\nb ', 'exact.txt', { exact: true });
          goldenMaster.check('a\rb', 'cr.txt');
          goldenMaster.check('a\uD800', 'surrogate.txt');
        });`,
      },
      { 'plain.txt': 'a\nb\n', 'exact.txt': '\uFEFFa\r\nb ', 'cr.txt': 'a\rb\n', 'surrogate.txt': 'a\uFFFD\n' },
    );

    writes(
      'empty output means no file',
      {
        files: { 'full.txt': 'x\n', 'blank.txt': '' },
        code: `test('t', () => {
          const normalizer = () => { throw new Error('It was handed empty text.'); };
          for (const name of ['full.txt', 'blank.txt', 'none.txt']) goldenMaster.check(' \\n', name, { normalizer });
        });`,
      },
      { 'blank.txt': '' },
    );

    writes(
      'normalizers run in order, and a file that they or equals accept stays',
      {
        files: { 'raw.json': '{"b":1,"a":2}', 'near.txt': 'pi 3.14\n', 'merge.json': '<<<<<<< ours\n' },
        code: `test('t', () => {
          goldenMaster.check('a', 'order.txt', { normalizer: [(text) => text + 'b', (text) => text + 'c'] });
          goldenMaster.check({ a: 2, b: 1 }, 'raw.json', { normalizer: remaster.jsonNormalizer });
          goldenMaster.check([], 'merge.json', { normalizer: remaster.jsonNormalizer });
          goldenMaster.check('pi 3.1416', 'near.txt', { equals: remaster.numbersWithin({ absolute: 0.01 }) });
        });`,
      },
      { 'order.txt': 'abc\n', 'raw.json': '{"b":1,"a":2}', 'merge.json': '[]\n', 'near.txt': 'pi 3.14\n' },
    );

    writes(
      'checkAll judges surplus files by their index',
      {
        files: {
          'd/expected_0.txt': 'a\n',
          'd/expected_7.txt': 'x\n',
          'd/expected_9.log': 'other\n',
          'e/expected_0': 'x\n',
        },
        code: `test('t', async () => {
          goldenMaster.checkAll(new Set(['a', '', 'c']), 'd', { suffix: '.txt' });
          await goldenMaster.checkAll(async () => [], 'e');
          goldenMaster.checkAll(function* () { yield 'g'; }, 'f');
        });`,
      },
      { 'd/expected_0.txt': 'a\n', 'd/expected_2.txt': 'c\n', 'd/expected_9.log': 'other\n', 'f/expected_0': 'g\n' },
    );

    writes(
      'with dimensions, a surplus file is checked as empty output',
      {
        files: { 'd/expected_0.txt': 'a\n', 'd/expected_1.txt': 'b\n' },
        code: `test('t', () => goldenMaster.checkAll(['x'], 'd', { suffix: '.txt', dimensions: { v: 22 } }));`,
      },
      { 'd/expected_0.txt': 'a\n', 'd/expected_0.22.txt': 'x\n', 'd/expected_1.txt': 'b\n', 'd/expected_1.22.txt': '' },
    );

    writes(
      'checkEach runs once, and has a file for each part that is not empty',
      {
        files: { 'cases/v1.2/in': 'x', 'cases/v1.2/expected.stderr': 'old\n' },
        code: `${CASE} test('t', async () => {
          const runner = jest.fn(async (testCase) => ({ out: testCase.read('in'), err: '' }));
          await goldenMaster.checkEach(one, { runner, extractors: { '.stdout': (r) => r.out, '.stderr': (r) => r.err } });
          expect(runner).toHaveBeenCalledTimes(1);
        });`,
      },
      { 'cases/v1.2/in': 'x', 'cases/v1.2/expected.stdout': 'x\n' },
    );

    writes(
      'overridePath is written even where there is no base, and goes when it is redundant',
      {
        files: { 'b.txt': 'same\n', 'win/b.txt': 'same\n' },
        code: `test('t', () => {
          goldenMaster.check('new', 'a.txt', { overridePath: 'win/a.txt' });
          goldenMaster.check('same', 'b.txt', { overridePath: 'win/b.txt' });
          goldenMaster.checkAll(['0', '1'], 'd', { suffix: '.txt', overridePath: 'win' });
        });`,
      },
      { 'win/a.txt': 'new\n', 'b.txt': 'same\n', 'win/expected_0.txt': '0\n', 'win/expected_1.txt': '1\n' },
    );

    writes(
      "a fallback's file is compared, and never written or deleted",
      {
        files: {
          'a.txt': 'x\n',
          'a.313.txt': 'x\n',
          'b.txt': 'base\n',
          'b.313.txt': 'old\n',
          'c.313.txt': 'x\n',
          'c.314.txt': 'x\n',
        },
        code: `test('t', () => {
          for (const name of 'abc') goldenMaster.check('x', name + '.txt', { dimensions: { version: ['314', '313'] } });
        });`,
      },
      {
        'a.txt': 'x\n',
        'a.313.txt': 'x\n',
        'b.txt': 'base\n',
        'b.313.txt': 'old\n',
        'b.314.txt': 'x\n',
        'c.313.txt': 'x\n',
      },
    );

    writes(
      'one run may check a base under several dimensions',
      {
        code: `test.each([[1, 'x'], [2, 'y'], [3, 'x']])('%d', (v, text) => goldenMaster.check(text, 'a', { dimensions: { v } }));`,
      },
      { a: 'x\n', 'a.2': 'y\n' },
    );

    writes(
      "withDefaults: a call's own options win, and its normalizer and redact add up",
      {
        code: `test('t', () => {
          const master = goldenMaster.withDefaults({ exact: true, redact: 'a', normalizer: (text) => text + '1' });
          const value = { a: 1, b: 2, c: 3 };
          master.check(value, 'a.txt', { serializer: JSON.stringify, redact: ['b'], normalizer: (text) => text + '2' });
          master.withDefaults({ exact: false }).check('x', 'b.txt');
          goldenMaster.check('x', 'c.txt');
          expect(value).toEqual({ a: 1, b: 2, c: 3 });
        });`,
      },
      { 'a.txt': '{"a":"<redacted>","b":"<redacted>","c":3}12', 'b.txt': 'x1\n', 'c.txt': 'x\n' },
    );

    scenario(
      'toMatchGolden gives each test and call a legal file of its own',
      {
        code: `describe('group', () => test('plain', async () => {
          expect.assertions(4);
          expect('1').toMatchGolden();
          await expect(Promise.resolve('2')).resolves.toMatchGolden();
          await expect(Promise.reject([3])).rejects.toMatchGolden({ suffix: '.json' });
          expect('4').toMatchGolden('given.txt', { exact: true });
        }));
        ['a/b', 'a:b', 'same', 'same', 'SAME', 'con', '../up', 'é'.repeat(300), 'group plain #2'].forEach((name, index) =>
          test(name, () => expect('n' + index).toMatchGolden()));`,
      },
      ({ files, error }) => {
        expect(error.trim()).toBe('');
        expect(files).toMatchObject({
          '__golden__/own.test.js/group plain.txt': '1\n',
          '__golden__/own.test.js/group plain #2.txt': '2\n',
          '__golden__/own.test.js/group plain.json': '[\n  3\n]\n',
          '__golden__/own.test.js/same.txt': 'n2\n',
          'given.txt': '4',
        });
        // Users have these names stored, so they must never change.
        expect(Object.keys(files).flatMap((name) => /[^/]*~.*/.exec(name) ?? [])).toEqual([
          'SAME~13e48530.txt',
          '_con~f3c308e9.txt',
          '_up~d1a059e7.txt',
          'a_b~66576807.txt',
          'a_b~b643b33b.txt',
          'group plain #2~ad71d46c.txt',
          'same~a00cb74e.txt',
          `${'é'.repeat(40)}~a8e038fe.txt`,
        ]);
        expect(new Set(Object.keys(files).map((name) => name.toLowerCase())).size).toBe(13);
      },
    );
  });
});

describe('JEST_REMASTER=shared', () => {
  inOneRun({ env: { JEST_REMASTER: 'shared' } }, (scenario) => {
    scenario(
      'rewrites the file that was compared, but for a fallback',
      {
        files: { 'a.txt': 'old\n', 'b.txt': 'base\n', 'b.linux.txt': 'old\n', 'c.20.txt': 'old\n' },
        code: `test('t', () => {
          for (const name of 'abc') goldenMaster.check('new', name + '.txt', { dimensions: { v: [22, 20], os: 'linux' } });
        });`,
      },
      ({ files, error }) => {
        expect(error).toContain('Remastered 3 golden files');
        expect(files).toEqual({
          'a.txt': 'new\n',
          'b.txt': 'base\n',
          'b.linux.txt': 'new\n',
          'c.20.txt': 'old\n',
          'c.22.linux.txt': 'new\n',
        });
      },
    );
  });
});

describe('comparing', () => {
  inOneRun({ args: ['--ci'] }, (scenario) => {
    scenario('check throws at once, with what an editor needs for its diff view', {
      files: { 'a.txt': 'old\n' },
      code: `test('t', () => {
        expect.assertions(4);
        try { goldenMaster.check('new', 'a.txt'); } catch (error) {
          expect(error).toBeInstanceOf(Error);
          expect(error.matcherResult).toMatchObject({ actual: 'new', expected: 'old' });
          expect(error.stack.split('\\n').find((line) => /^\\s+at /.test(line))).toContain('own.test.js:4:');
        }
      });`,
    });

    scenario('a missing file in the code under test is a malformed case, and other errors pass through', {
      files: { 'cases/one/in': 'x' },
      code: `${CASE} test('t', async () => {
        const read = () => fs.readFileSync(one.input + '/gone');
        const error = await goldenMaster.checkEach(one, { runner: async () => read(), extractors: { '.a': String } }).catch((e) => e);
        expect(error).toBeInstanceOf(remaster.MalformedTestCase);
        expect(error.message).toMatch(/The case one is malformed: .*cases.one.gone is missing/);
        expect(error.cause.code).toBe('ENOENT');
        expect(() => goldenMaster.checkAll(read, one)).toThrow(remaster.MalformedTestCase);
        const own = new RangeError('own');
        await expect(goldenMaster.check(Promise.reject(own), 'a.txt')).rejects.toBe(own);
      });`,
    });

    scenario(
      'checkAll reports all its files in one failure',
      {
        files: { expected_0: 'x\n', expected_2: 'z\n' },
        code: `test('t', () => goldenMaster.checkAll(['a', 'b'], '.'));`,
      },
      ({ entries, error, isUntouched }) => {
        expect(error).toContain('mismatch in 3 files');
        expect(entries).toEqual([
          'expected_0 failed mismatch',
          'expected_1 failed missing',
          'expected_2 failed surplus',
        ]);
        expect(isUntouched).toBe(true);
      },
    );
  });
});

describe('bad input gets a clear error, and nothing is written', () => {
  inOneRun({}, (scenario) => {
    const refusals = [
      ["check(undefined, 'a.txt')", 'Is a `return` missing?'],
      ["check(() => {}, 'a.txt')", 'The output is undefined'],
      ["check('x')", 'the expected path must be a path'],
      ["check('x', 'cases')", 'is a directory'],
      [
        "check('x', 'a.txt', { normaliser: String })",
        'unknown option "normaliser".\nAccepted options: serializer, normalizer',
      ],
      ["check('x', 'a.txt', { exact: 'yes' })", 'the option "exact" must be true or false, but got "yes"'],
      ["check('x', 'a.txt', { dimensions: { a: 1 }, overridePath: 'b.txt' })", 'cannot be used together'],
      ["check('x', 'a.txt', { dimensions: { a: '' } })", 'cannot go into a file name'],
      ["check('x', 'a.txt', { dimensions: { a: '../b' } })", 'cannot go into a file name'],
      ["check('x', 'a.txt', { dimensions: { a: 'x:y' } })", 'cannot go into a file name'],
      ["check('x', 'a.txt', { dimensions: { a: undefined } })", 'must be a string, a number'],
      ["check('x', 'a.txt', { dimensions: { a: [1, 2], b: [3, 4] } })", 'Only one dimension may be a list'],
      ["check('x', 'a.txt', { dimensions: { ...[1, 2, 3, 4, 5, 6, 7] } })", 'the limit is 6'],
      ["check(Buffer.alloc(2 ** 28 + 1), 'a.bin')", 'the limit is 256 MiB'],
      ["check({ a: [{ b: new Map() }] }, 'a.json')", 'JSON cannot hold a Map, found at a.0.b'],
      ["check({ a: NaN }, 'a.json')", 'JSON cannot hold NaN, found at a'],
      ["check(((a) => (a.self = a))({}), 'a.json')", 'JSON cannot hold a cycle, found at self'],
      ["check(Array(5000).fill().reduce((inner) => [inner], []), 'a.json')", 'the limit is 1000 levels'],
      ["check('x', 'a.txt', { serializer: () => 1 })", 'The serializer must return a string'],
      ["check('x', 'a.txt', { normalizer: remaster.jsonNormalizer })", 'text that is not JSON'],
      ["check('x', 'old.txt', { equals: () => 0 })", 'equals must return true or false'],
      ["check({}, 'a.txt', { redact: 'a..b' })", 'is not a key path'],
      ["check('x', 'a.txt', { equals: remaster.numbersWithin({ absolute: -1 }) })", 'not negative'],
      ["checkAll('text', one)", 'needs a list of outputs'],
      ["checkAll(['a', undefined], one)", 'The output is undefined'],
      ["checkAll(() => [one.read('gone')], one)", 'cases/one/gone is missing'],
      ['checkEach(one, { runner() {} })', 'the option "extractors" must be an object'],
      ["checkTree('cases', 'tree', { dimensions: {} })", 'unknown option "dimensions"'],
      ["withDefaults({ suffix: '.txt' })", 'unknown option "suffix"'],
      ["mode, expect('x').not.toMatchGolden()", 'cannot follow .not'],
    ];
    scenario(
      'for each kind',
      {
        files: { 'cases/one/in': 'x', 'old.txt': 'old\n' },
        code: CASE + refusals.map(([call], index) => `test('${index}', () => void (goldenMaster.${call}));`).join('\n'),
      },
      ({ errors, isUntouched }) => {
        expect(errors).toEqual(refusals.map(([, message]) => expect.stringContaining(message)));
        expect(isUntouched).toBe(true);
      },
    );

    scenario(
      'compareOnly is strict whatever the mode',
      {
        files: { 'a.txt': 'old\n' },
        code: `test('t', () => goldenMaster.check('new', 'a.txt', { compareOnly: true }));`,
      },
      ({ error, isUntouched }) => expect([error, isUntouched]).toEqual([expect.stringContaining('never writes'), true]),
    );

    scenario(
      'byDefault: false makes one check strict',
      {
        code: `const strict = goldenMaster.withDefaults({ byDefault: false });
        test('off', () => strict.check(strict.mode, 'a.txt'));
        test('on', () => strict.check(strict.mode, 'b.txt', { byDefault: true }));`,
      },
      ({ errors, files }) =>
        expect([errors[0], files]).toEqual([expect.stringContaining('-u'), { 'b.txt': 'strict\n' }]),
    );

    const text = 'café\nnaïve ☃\n';
    const utf16 = Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le');
    const saved = {
      'with a mark': `\uFEFF${text}`,
      'with CRLF': text.replaceAll('\n', '\r\n'),
      'UTF-16': utf16,
      'UTF-16 big-endian': Buffer.from(utf16).swap16(),
      'sans fin à la ligne': text.trimEnd(),
      'with blank lines': `${text}\n \n`,
    };
    scenario('files as people save them are read as clean ones, and not rewritten', {
      files: Object.fromEntries(
        Object.entries(saved).flatMap(([name, bytes]) => ['in', 'txt'].map((end) => [`cases/${name}.${end}`, bytes])),
      ),
      code: `test.each(remaster.discoverTestFiles('cases', '*.in'))('%s', (testCase) => {
        expect(testCase.read().trimEnd()).toBe(${JSON.stringify(text.trimEnd())});
        goldenMaster.check(${JSON.stringify(text)}, testCase.expected({ suffix: '.txt' }));
      });`,
    });

    scenario('a legacy code page is named as the cause', {
      files: { 'cases/one/in': Buffer.from('café', 'latin1'), 'a.txt': Buffer.from('café\n', 'latin1') },
      code: `${CASE} test('t', () => {
        expect(() => one.read('in')).toThrow(/legacy code page.*Save it as UTF-8/);
        expect(() => goldenMaster.check('café', 'a.txt', { compareOnly: true })).toThrow('legacy code page');
      });`,
    });
  });
});
