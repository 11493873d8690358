import fs from 'node:fs';
import { inOneRun } from '../support/inOneRun';
import { MAJORS } from '../support/Project';

const CASE = "const [one] = remaster.discoverTestCases('cases');";
const eachAsTest = (rows: string[][]) =>
  rows.map(([code], index) => `test('${index}', async () => { ${code}; });`).join('\n');

describe.each(MAJORS)('Jest %d', (major) => {
  inOneRun({ major, args: ['-u'] }, (scenario) => {
    const writes = (name, given, expected) =>
      scenario(name, given, ({ files, error }) => expect([error.trim(), files]).toEqual(['', expected]));
    const refuses = (name, { files, code }, rows: [string, string][]) =>
      scenario(name, { files, code: code + eachAsTest(rows) }, ({ errors, isUntouched }) => {
        expect(errors).toEqual(rows.map(([, message]) => expect.stringContaining(message)));
        expect(isUntouched).toBe(true);
      });

    writes(
      'checkFiles stores each output under its key, and empty is no file',
      {
        files: {
          'cases/one/in': 'x',
          'cases/one/output.mjs': 'old\n',
          'styles/$&.v2.less': 'x',
          'styles/$&.v2.css': 'base\n',
        },
        code: `${CASE} test('t', async () => {
          const outputs = { 'output.js': 'code', 'output.mjs': '', 'ast.json': { id: 7 }, 'expected/a.txt': () => 'a' };
          expect(goldenMaster.checkFiles(one, outputs, { redact: { id: expect.any(Number) } })).toBeUndefined();
          const [style] = remaster.discoverTestFiles('styles', '*.less');
          await goldenMaster.checkFiles(style, async () => ({ '*.css': 'css', '*.map': Promise.resolve('map') }), { dimensions: { v: 2 } });
        });`,
      },
      {
        'cases/one/in': 'x',
        'cases/one/output.js': 'code\n',
        'cases/one/ast.json': '{\n  "id": "<redacted>"\n}\n',
        'cases/one/expected/a.txt': 'a\n',
        'styles/$&.v2.less': 'x',
        'styles/$&.v2.css': 'base\n',
        'styles/$&.v2.2.css': 'css\n',
        'styles/$&.v2.map': 'map\n',
      },
    );

    writes(
      'toThrowGolden stores the name, message, code, errors and causes',
      {
        code: String.raw`const fail = (thrown) => () => { throw thrown; };
        test('t', async () => {
          expect.assertions(7);
          const inner = Object.assign(new RangeError('two\nlines', { cause: { at: 1 } }), { code: 7 });
          const all = Object.assign(new AggregateError([inner, 'text'], 'all', { cause: new Error('why') }), { code: 'E_ALL' });
          expect(fail(all)).toThrowGolden('all.txt');
          await expect(Promise.reject(new TypeError('later'))).rejects.toThrowGolden();
          const loop = new Error('loop');
          loop.cause = loop;
          expect(fail(loop)).toThrowGolden('loop.txt');
          expect(fail(undefined)).toThrowGolden('undefined.txt');
          expect(fail('')).toThrowGolden('blank.txt');
          expect(fail(new Error('a', { cause: inner }))).toThrowGolden('redacted.txt', { redact: 'cause.cause' });
          expect(fail(inner)).toThrowGolden('own.txt', { serializer: (error) => error.constructor.name });
        });`,
      },
      {
        'all.txt': [
          'AggregateError: all',
          'code: E_ALL',
          'errors:',
          '  - RangeError: two',
          '    lines',
          '    code: 7',
          '    cause: {',
          '      "at": 1,',
          '    }',
          '  - text',
          'cause: Error: why\n',
        ].join('\n'),
        '__golden__/own.test.js/t.txt': 'TypeError: later\n',
        'loop.txt': 'Error: loop\ncause: [Circular]\n',
        'undefined.txt': 'undefined\n',
        'blank.txt': '""\n',
        'redacted.txt': 'Error: a\ncause: RangeError: two\n  lines\n  code: 7\n  cause: <redacted>\n',
        'own.txt': 'RangeError\n',
      },
    );

    writes(
      'every check takes an async normalizer and equals',
      {
        files: {
          'cases/one/in': 'x',
          'out/a': 'a',
          'raw.txt': 'raw\n',
          'near.txt': 'NEARLY\n',
          'v.txt': 'v\n',
          'v.2.txt': 'V\n',
          'bad.txt': '!\n',
        },
        code: `${CASE} test('t', async () => {
          const normalizer = (text) => sleep(1).then(() => text === '!' ? Promise.reject(new Error('no')) : text.toUpperCase());
          const options = { normalizer, equals: async (actual, expected) => expected.startsWith(actual) };
          const master = goldenMaster.withDefaults(options);
          for (const name of ['raw', 'near', 'bad']) await master.check(name, name + '.txt');
          await master.check('v', 'v.txt', { dimensions: { v: 2 } });
          await master.checkAll(['a', 'b'], 'all');
          await master.checkEach(one, { runner: () => 'each', extractors: { '.txt': String } });
          await master.checkFiles(one, { 'out.txt': 'files' });
          await master.checkTree('out', 'tree');
          await expect('match').toMatchGolden('match.txt', options);
          await expect(() => { throw 'thrown'; }).toThrowGolden('thrown.txt', options);
          await expect(goldenMaster.check('raw', 'raw.txt', { equals: options.equals }).then(() => 1)).resolves.toBe(1);
        });`,
      },
      {
        ...{ 'cases/one/in': 'x', 'out/a': 'a', 'raw.txt': 'raw\n', 'near.txt': 'NEARLY\n', 'v.txt': 'v\n' },
        ...{ 'bad.txt': 'BAD\n', 'all/expected_0': 'A\n', 'all/expected_1': 'B\n', 'tree/a': 'A\n' },
        ...{ 'cases/one/expected.txt': 'EACH\n', 'cases/one/out.txt': 'FILES\n' },
        ...{ 'match.txt': 'MATCH\n', 'thrown.txt': 'THROWN\n' },
      },
    );

    writes(
      'a rewrite keeps the form of its file, and a new file has the usual one',
      {
        files: { 'a.txt': '\uFEFFa\r\nold', 'b.txt': 'a\r\nold\r\n', 'out/c': 'a\nnew\n', 'tree/c': 'a\r\nold\r\n' },
        code: String.raw`test('t', () => {
          goldenMaster.check('a\nnew', 'a.txt');
          goldenMaster.check('a\nnew', 'b.txt', { dimensions: { v: 2 } });
          goldenMaster.checkTree('out', 'tree');
        });`,
      },
      {
        'a.txt': '\uFEFFa\r\nnew',
        'b.txt': 'a\r\nold\r\n',
        'b.2.txt': 'a\nnew\n',
        'out/c': 'a\nnew\n',
        'tree/c': 'a\r\nnew\r\n',
      },
    );

    writes(
      'no normalizer alters binary data, and checkAll keeps a file that the test read',
      {
        files: {
          'cases/one/expected_2024.txt': 'data\n',
          'cases/one/expected_7.txt': 'data\n',
          'cases/one/expected_8.txt': 'old\n',
        },
        code: `${CASE} test('t', () => {
          const master = goldenMaster.withDefaults({ normalizer: remaster.whitespaceNormalizer });
          master.check(Buffer.from([1, 0, 13, 10]), 'a.bin');
          master.check(Buffer.from([255, 13, 10]), 'b.bin');
          one.expected({ index: 8, suffix: '.txt' });
          const read = [one.read('expected_2024.txt'), require('fs').readFileSync(one.path('expected_7.txt'), 'utf8')];
          goldenMaster.checkAll([read.join('')], one, { suffix: '.txt' });
        });`,
      },
      {
        'a.bin': '\x01\0\r\n',
        'b.bin': '\uFFFD\r\n',
        'cases/one/expected_2024.txt': 'data\n',
        'cases/one/expected_7.txt': 'data\n',
        'cases/one/expected_0.txt': 'data\ndata\n',
      },
    );

    refuses(
      'checkAll deletes no file that is read after it',
      { files: { 'cases/one/expected_2024.txt': 'data\n' }, code: CASE },
      [["goldenMaster.checkAll(['x'], one, { suffix: '.txt' }); one.read('expected_2024.txt')", 'was read afterwards']],
    );

    writes(
      'redact reaches what toJSON gives',
      {
        code: `class Renaming { secret = 's'; toJSON() { return { token: this.secret }; } }
        class Private { #token = 's'; toJSON() { return { token: this.#token }; } }
        class Mixed { #id = 1; token = 's'; toJSON() { return { id: this.#id, token: this.token }; } }
        test('t', () => {
          const values = [new Renaming(), new Private(), new Mixed(), new Date(0)];
          const print = { serializer: JSON.stringify };
          goldenMaster.check(values, 'a.txt', { redact: '**.token', normalizer: (text) => text.replace(/\\s/g, '') });
          goldenMaster.check(values, 'b.txt', { redact: '*.token', ...print });
          goldenMaster.check(values[0], 'c.txt', { redact: 'secret', ...print });
        });`,
      },
      {
        'a.txt':
          '[{"token":"<redacted>",},{"token":"<redacted>",},{"id":1,"token":"<redacted>",},1970-01-01T00:00:00.000Z,]\n',
        'b.txt':
          '[{"token":"<redacted>"},{"token":"<redacted>"},{"id":1,"token":"<redacted>"},"1970-01-01T00:00:00.000Z"]\n',
        'c.txt': '{"token":"<redacted>"}\n',
      },
    );

    refuses(
      'bad input gets a clear error, and nothing is written',
      {
        files: { 'cases/one/in': 'x', 'out/a': 'a', 'same.txt': 'x\n' },
        code: `${CASE} const deep = Array(10000).fill().reduce((inner) => ({ inner }), {});
          class Money { #cents = 1; }`,
      },
      [
        ['goldenMaster.checkFiles(one, {})', 'but got an empty one'],
        ["goldenMaster.checkFiles('cases/one', { a: 'x' })", 'the case must be one that discovery returned'],
        ["goldenMaster.checkFiles(one, { a: 'x', b: undefined })", 'the output for b is undefined'],
        ["goldenMaster.checkFiles(one, { '../a': 'x' })", 'is not the name of a file in the case'],
        ["goldenMaster.checkFiles(one, { '*.css': 'x' })", 'only a file case has a stem'],
        ["goldenMaster.checkFiles(one, { in: () => one.read('in') + '!' })", "it is a case's input"],
        [
          "goldenMaster.checkFiles(one, { 'dist/a.js': 'x' })",
          'would take the folder dist for a case, in place of one',
        ],
        ["goldenMaster.checkTree('out', one.input + '/output')", 'would take the folder output for a case'],
        ["expect(() => 1).toThrowGolden('a.txt')", 'did not throw. It returned 1.'],
        ["expect(async () => { throw 1; }).toThrowGolden('a.txt')", '.rejects.toThrowGolden()'],
        ["await expect(Promise.resolve(1)).rejects.toThrowGolden('a.txt')", 'resolved instead of rejected'],
        ["expect(new Error('x')).toThrowGolden('a.txt')", 'needs a function to call'],
        ["expect(() => one.read('gone')).toThrowGolden('a.txt')", 'The case one is malformed'],
        ['expect(() => {}).not.toThrowGolden()', 'cannot follow .not'],
        ["goldenMaster.check('x', 'same.txt', { equals: async () => true })", 'was not awaited'],
        ["expect('y').toMatchGolden('same.txt', { normalizer: (text) => Promise.resolve(text) })", 'was not awaited'],
        ["expect('x').toMatchGolden('same.txt', { equals: async () => true })", 'was not awaited'],
        [
          "const bytes = Buffer.from('y\\n'), equals = async (a, b) => (await null, a.equals(b)); " +
            "const done = goldenMaster.check(bytes, 'same.txt', { equals, compareOnly: true }); " +
            "fs.readFileSync(here('same.txt')).copy(bytes); await done",
          'mismatch',
        ],
        ["await expect('y').toMatchGolden('same.txt', { equals: async () => false, compareOnly: true })", 'mismatch'],
        ["return expect('y').toMatchGolden('same.txt', { equals: async () => false, compareOnly: true })", 'mismatch'],
        ["await goldenMaster.check('y', 'same.txt', { equals: async () => 1 })", 'equals must return true or false'],
        ["await goldenMaster.check('y', 'same.txt', { normalizer: async () => {} })", 'must return a string'],
        [
          "goldenMaster.check({ id: '1' }, 'a.txt', { redact: { id: expect.any(Number) } })",
          'id should match Any<Number>, but is "1"',
        ],
        ["goldenMaster.check({}, 'a.json', { redact: { id: expect.anything() } })", 'but is missing'],
        ['goldenMaster.withDefaults({ redact: { id: 1 } })', 'id must have an asymmetric matcher'],
        [
          "goldenMaster.check({ price: new Money() }, 'a.json')",
          'an instance of Money with no public field, found at price',
        ],
        ["goldenMaster.check(deep, 'a.txt')", 'nested too deeply'],
        [
          "goldenMaster.check(deep, 'a.txt', { serializer: (own) => JSON.stringify(own, (_, item) => item), redact: '**.id' })",
          'nested too deeply',
        ],
        ["goldenMaster.check('{', 'expected/package.json')", "expected/'],"],
        ["goldenMaster.check('x', '.git/config')", 'belongs to version control'],
      ],
    );

    refuses(
      'a tree is never mirrored into a folder that others own, nor left out whole',
      {
        files: {
          'out/a': 'a',
          '.git/HEAD': 'x',
          'repo/.git': 'x',
          'repo/b': 'x',
          'app/lib/node_modules/m/i.js': 'x',
          'empty/.keep': '',
        },
        code: '',
      },
      [
        ["goldenMaster.checkTree('out', '.git')", 'it is, or lies in, .git'],
        ["goldenMaster.checkTree('out', 'app/lib/node_modules/m')", 'it is, or lies in, node_modules'],
        ["goldenMaster.checkTree('out', 'repo')", 'it holds .git, which the output lacks'],
        ["goldenMaster.checkTree('out', 'app')", 'it holds lib/node_modules, which the output lacks'],
        ["goldenMaster.checkTree('out', 'empty', { ignore: '**/*' })", 'nothing would be compared'],
        ["goldenMaster.checkTree('out', 'empty', { ignore: '!a' })", 'is not supported'],
      ],
    );

    writes(
      'ignore has exceptions and ranges, and spares a node_modules',
      {
        files: { 'out/a.log': '', 'out/logs/keep.log': 'x\n', 'out/c2': '', 'out/c11': '', 'want/node_modules/m': 'm' },
        code: `test('t', () => goldenMaster.checkTree('out', 'want', { ignore: ['*.log', 'logs', '!keep.log', 'c{1..10}', 'node_modules'] }));`,
      },
      {
        ...{ 'out/a.log': '', 'out/logs/keep.log': 'x\n', 'out/c2': '', 'out/c11': '', 'want/node_modules/m': 'm' },
        ...{ 'want/logs/keep.log': 'x\n', 'want/c11': '' },
      },
    );

    scenario(
      "a case's file that is an override of another case is a conflict",
      {
        files: { 'cases/a.in': '', 'cases/a.linux.in': '', 'cases/a.txt': 'x\n', 'cases/a.linux.txt': 'x\n' },
        code: `test.each(remaster.discoverTestFiles('cases', '*.in'))('%s', (testCase) =>
          goldenMaster.check('x', testCase.expected({ suffix: '.txt' }), { dimensions: { os: 'linux' } }));`,
      },
      ({ entries, isUntouched }) =>
        expect([entries, isUntouched]).toEqual([['cases/a.linux.txt failed conflict'], true]),
    );

    scenario(
      'text that hides a value is stored as it is, with a notice',
      {
        files: { 'settled.txt': '{}\n' },
        code: `class Money { #cents = 1; } class Known { #x = 1; } class Stateless { visit() {} }
        expect.addSnapshotSerializer({ test: (value) => value instanceof Known, print: () => 'known' });
        const values = {
          promise: { rows: [Promise.resolve(1)] },
          generator: (function* () {})(),
          headers: new Map([['h', new Headers({ a: 'b' })]]),
          stream: { body: require('stream').Readable.from([]) },
          private: { 'a.b': new Money() },
          plain: [new Known(), new Stateless(), new Map(), {}, new Date(0), /x/, new Error('e'), new URL('file:///a'), Buffer.alloc(0)],
        };
        test.each(Object.keys(values))('%s', (name) => goldenMaster.check(values[name], name + '.txt'));
        test('String', () => goldenMaster.check({ a: 1 }, 'string.txt', { serializer: String }));
        test('JSON', () => goldenMaster.check({ a: new Set([1]) }, 'json.txt', { serializer: JSON.stringify }));
        test('mock', () => {
          const save = jest.fn();
          save(new Map(), new Money());
          goldenMaster.check(save, 'mock.txt', { serializer: remaster.mockCallsSerializer('save') });
        });
        test('getters', () => {
          const endless = () => ({ get a() { return endless(); }, get b() { return endless(); } });
          const throwing = { get a() { throw new Error('unread'); } };
          for (const inner of [endless(), throwing]) goldenMaster.check(Object.assign(new Known(), { inner }), 'known.txt');
        });
        test('redacted', () => goldenMaster.check(values.promise, 'redacted.txt', { redact: 'rows.0' }));
        test('settled', () => goldenMaster.check(values.generator, 'settled.txt'));`,
      },
      ({ files, error, here }) => {
        const { notices } = JSON.parse(fs.readFileSync(here('../report.json'), 'utf8'));
        const own = notices.filter(({ testFile }) =>
          here('own.test.js').replaceAll('\\', '/').endsWith(`/${testFile}`),
        );
        expect([error.trim(), files['generator.txt']]).toEqual(['', '{}\n']);
        expect(Object.fromEntries(own.map(({ test, message }) => [test, /: (.*), so/.exec(message)[1]]))).toEqual({
          promise: 'rows.0 is a promise',
          generator: 'the output is a generator',
          headers: 'h is a Headers',
          stream: 'body is a stream',
          private: 'a\\.b is an instance of Money with no public field',
          String: 'the output is an object',
          mock: '0.1 is an instance of Money with no public field',
          JSON: 'a is a Set',
        });
      },
    );
  });
});
