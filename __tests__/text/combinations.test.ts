import fc from 'fast-check';
import { describeChangedRows, printInputs, printRow } from '../../src/text/combinationRows';
import { holds } from '../support/holds';
import { inOneRun } from '../support/inOneRun';
import { MAJORS } from '../support/Project';

const table = (qtys, countries, price = (qty, country): unknown => qty + country) =>
  qtys
    .flatMap((qty) =>
      countries.map((country) => printRow(printInputs(Object.entries({ qty, country })), `${price(qty, country)}`)),
    )
    .join('\n');

describe('what the changed rows share', () => {
  const before = table([1, 10], ['DE', 'US']);
  const where = (isWrong) => (qty, country) => (isWrong(qty, country) ? 0 : qty + country);
  test.each([
    [[1, 10], ['DE', 'US'], (qty) => qty === 10, ['2 of 4 rows changed, all with qty: 10']],
    [[1, 10], ['DE', 'US'], (qty, to) => qty + to === '1US', ['1 of 4 rows changed, all with qty: 1, country: "US"']],
    [[1, 10], ['DE', 'US'], (qty, to) => (qty === 1) === (to === 'DE'), ['2 of 4 rows changed']],
    [[10, 1], ['US', 'DE'], () => false, ['0 of 4 rows changed']],
    [
      [0, 1],
      ['DE', 'US'],
      (_, to) => to === 'US',
      [
        '1 of 4 rows changed, all with qty: 1, country: "US"',
        '2 rows added, all with qty: 0',
        '2 rows removed, all with qty: 10',
      ],
    ],
  ])('row %#', (qtys, countries, isWrong, lines) => {
    expect(describeChangedRows(before, table(qtys, countries, where(isWrong)))).toEqual(lines);
  });

  test('an input that every row has is left out, and so is a line that is no row', () => {
    const after = table([1, 10], ['DE'], (qty) => (qty === 1 ? '1DE' : 0));
    const marked = `<<<<<<< ours\n${table([1, 10], ['DE'])}\n=======`;
    expect(describeChangedRows(marked, after)).toEqual(['1 of 2 rows changed, all with qty: 10']);
  });

  test('one line is one row, and the culprit is found, whatever the values hold', () => {
    const piece = fc.constantFrom('\n', '\r', '\u2028', '\0', '"', '\\', ' => ', ', ', 'b: ', '[', '}', '/', 'x');
    const text = fc.string({ unit: piece, maxLength: 5 });
    const value = fc.oneof(
      text,
      fc.constantFrom(/"[/(]/, new Map([['a', 1]]), new Error('a, b => c'), Symbol('a, b'), undefined),
      fc.dictionary(text, fc.array(text, { maxLength: 2 }), { maxKeys: 2 }),
    );
    holds([text, value, value, text], (name, culprit, other, result) => {
      const input = (item) => [name, item] as [string, unknown];
      const rows = (ending) =>
        [culprit, 0].flatMap((first) =>
          [other, 1].map((second) =>
            printRow(printInputs([input(first), ['b', second]]), first === 0 ? result : result + ending),
          ),
        );
      expect(rows('').join('')).not.toMatch(/[\n\r\u2028\0]/);
      const shared = printRow(printInputs([input(culprit)]), '').slice(0, -' => '.length);
      expect(describeChangedRows(rows('').join('\n'), rows('!').join('\n'))).toEqual([
        `2 of 4 rows changed, all with ${shared}`,
      ]);
    });
  });
});

const PRICE = `const price = ({ qty, country }) => {
  if (country === 'US') throw new RangeError('no rate for ' + country);
  return qty * 4.75;
};
const values = { qty: [1, 10], country: ['DE', 'US'] };`;
const PRICES = `qty: 1, country: "DE" => 4.75
qty: 1, country: "US" => throws RangeError: no rate for US
qty: 10, country: "DE" => 47.5
qty: 10, country: "US" => throws RangeError: no rate for US
`;
const POINTER = `version https://git-lfs.github.com/spec/v1\noid sha256:${'0'.repeat(64)}\nsize 9\n`;
const MARKERS = '<<<<<<< ours\n{ "a": 1 }\n=======\n{ "a": 2 }\n>>>>>>> theirs\n';
const SAME_JSON = 'const equals = (a, b) => (expect(JSON.parse(a)).toEqual(JSON.parse(b)), true);';

describe.each(MAJORS)('Jest %d', (major) => {
  inOneRun({ major }, (scenario) => {
    scenario('rows that match pass, and a promise comes only from an async function', {
      files: { 'price.txt': PRICES },
      code: `${PRICE} test('t', async () => {
        expect(goldenMaster.checkCombinations(price, values, 'price.txt')).toBeUndefined();
        expect.assertions(7);
        let running = 0;
        await goldenMaster.checkCombinations(async (inputs) => {
          expect([running++, inputs]).toStrictEqual([0, { ...inputs }]);
          await sleep(1);
          running--;
          return price(inputs);
        }, values, 'price.txt');
      });`,
    });

    const names = ['a', 'b', 'c', 'd', 'e', 'f'];
    scenario(
      'every failure says what the changed rows share',
      {
        files: Object.fromEntries(names.map((name) => [`${name}.txt`, PRICES.replace(/(?<=qty: 10.*=> ).*/g, '0')])),
        code: `${PRICE} const options = { e: { compareOnly: true }, f: { dimensions: { os: 'x' } } };
        test.each(${JSON.stringify(names)})('%s', (name) => {
          goldenMaster.checkCombinations(price, values, name + '.txt', options[name]);
        });`,
      },
      ({ errors, files }) => {
        expect(errors).toEqual(names.map(() => expect.stringContaining('\n2 of 4 rows changed, all with qty: 10\n')));
        expect([files['d.txt'], files['f.x.txt'], files['e.txt'] === PRICES]).toEqual([PRICES, PRICES, false]);
      },
    );

    scenario(
      'a row that equals accepts does not count as changed',
      {
        files: { 'a.txt': 'n: 1 => 1\nn: 2 => 2\nn: 3 => 3\n' },
        code: `const near = remaster.numbersWithin({ absolute: 0.1 }), drift = ({ n }) => n === 2 ? 0 : n + 0.01;
        test.each([near, async (a, b) => near(a, b)])('%#', (equals) => {
          return goldenMaster.checkCombinations(drift, { n: [1, 2, 3] }, 'a.txt', { equals, compareOnly: true });
        });`,
      },
      ({ errors }) =>
        expect(errors).toEqual(Array(2).fill(expect.stringContaining('1 of 3 rows changed, all with n: 2'))),
    );

    scenario(
      'a row holds any result, after the options',
      {
        code: `class Money { #cents = 1; }
        const check = (name, ...rest) => test(name, () => goldenMaster.checkCombinations(rest[0], rest[1], name, rest[2]));
        const fail = (error) => () => { throw error; };
        check('kinds', ({ give }) => give(), { give: [() => {}, () => 'a\\nb', fail('x'), fail(new Error('a\\nb\\\\n'))] });
        check('changed', ({ list }) => list.pop(), { list: [[1, 2]], 'a b': [null, null] });
        check('paths', () => ({ id: Math.random(), tags: ['b', 'a'] }), { n: [1] }, { redact: { id: expect.any(Number) }, unordered: 'tags' });
        check('text', ({ n }) => n, { n: [1] }, { serializer: (n) => n + '\\nsecret', normalizer: remaster.scrub('secret', 's') });
        check('hidden', () => new Money(), { n: [1] });`,
      },
      ({ files, notices }) => {
        const results = ['undefined', '"a\\nb"', 'throws "x"', 'throws Error: a\\nb\\\\n'];
        expect(files).toEqual({
          kinds: results.map((result) => `give: [Function anonymous] => ${result}\n`).join(''),
          changed: 'list: [1, 2], "a b": null => 2\nlist: [1], "a b": null => 1\n',
          paths: 'n: 1 => {"id": "<redacted>", "tags": ["a", "b"]}\n',
          text: 'n: 1 => 1\\n<s-1>\n',
          hidden: 'n: 1 => {}\n',
        });
        expect(notices).toMatchObject([{ test: 'hidden', message: expect.stringContaining('an instance of Money') }]);
      },
    );

    const refusals = [
      ['price, { qty: [] }', 'the values of "qty" must be a list of one value or more, but got an empty list'],
      ["price, { qty: 'abc' }", 'the values of "qty" must be a list'],
      ['price, {}', 'must be an object with a list for each input'],
      ['values, price', 'the first argument must be a function'],
      ['() => process.exit(1), { a: Array(1000), b: Array(101) }', '101,000 combinations (1000 × 101)'],
      ['({ qty }) => expect(qty).toBe(1), values', 'Received: 10'],
      ["() => { throw new remaster.MalformedTestCase('no input'); }, values", 'no input'],
      ['price, values', 'In the row for qty: 1, country: "DE"', '{ redact: { id: expect.any(Number) } }'],
    ];
    scenario(
      'bad values and faults of the test are never stored',
      {
        code: refusals.reduce(
          (code, [args, , options]) =>
            `${code} test('t', () => goldenMaster.checkCombinations(${args}, 'a.txt', ${options}));`,
          PRICE,
        ),
      },
      ({ errors, files }) => {
        expect(errors).toEqual(refusals.map(([, message]) => expect.stringContaining(message)));
        expect(files).toEqual({});
      },
    );

    scenario(
      'no call follows a timeout',
      {
        code: `let calls = 0, release;
        const slow = () => new Promise((resolve) => { calls++; release = resolve; });
        test('slow', () => goldenMaster.checkCombinations(slow, { n: [1, 2] }, 'a.txt'), 1);
        test('next', async () => { release(); await sleep(0); expect(calls).toBe(1); });`,
      },
      ({ statuses, files }) => expect([statuses, files]).toEqual([['failed', 'passed'], {}]),
    );

    scenario(
      'an equals that throws explains a mismatch, unless it fails on the output itself',
      {
        files: { 'other.json': '{ "a": 2 }', 'markers.json': MARKERS, 'later.json': MARKERS, 'kept.json': '{}' },
        code: `${SAME_JSON}
        test('other', () => goldenMaster.check({ a: 1 }, 'other.json', { equals, compareOnly: true }));
        test('markers', () => goldenMaster.check({ a: 1 }, 'markers.json', { equals }));
        test('later', () => goldenMaster.check({ a: 1 }, 'later.json', { equals: async (a, b) => equals(a, b) }));
        test('broken', () => goldenMaster.check('{', 'kept.json', { equals }));
        test('never', () => goldenMaster.check('1', 'kept.json', { equals: (a, b) => a !== b && equals(a, b) }));`,
      },
      ({ errors: [other, markers, later, broken, never], files }) => {
        expect(other).toMatch(/other\.json.*\nequals threw: expect\(received\)\.toEqual/);
        for (const error of [markers, later]) expect(error).toMatch(/Remastered[^]*\nequals threw: Unexpected token/);
        expect([broken, never]).toEqual([
          expect.stringMatching(/^SyntaxError/),
          expect.stringMatching(/^Error: expect/),
        ]);
        const fixed = '{\n  "a": 1\n}\n';
        expect(files).toEqual({
          'other.json': '{ "a": 2 }',
          'markers.json': fixed,
          'later.json': fixed,
          'kept.json': '{}',
        });
      },
    );

    scenario(
      'a Git LFS pointer is named and left alone',
      {
        files: {
          'a.png': POINTER,
          'b.txt': POINTER.replaceAll('\n', '\r\n'),
          'out/c': 'x',
          'want/c': POINTER,
          'own.txt': POINTER,
        },
        code: `const image = Buffer.from([0, 1]), equals = (a, b) => { if (b[0] !== 0) throw new Error('no PNG'); return true; };
        test('equals', () => goldenMaster.check(image, 'a.png', { equals }));
        test('override', () => goldenMaster.check('x', 'b.txt', { dimensions: { os: 'x' } }));
        test('tree', () => goldenMaster.checkTree('out', 'want'));
        test('a tool that prints pointers', () => goldenMaster.check(${JSON.stringify(POINTER.replace('9', '8'))}, 'own.txt'));`,
      },
      ({ errors, entries }) => {
        const named = errors.map((error) => /(\S+) is a Git LFS pointer/.exec(error)?.[1]);
        expect([named, entries]).toEqual([['a.png', 'b.txt', 'want/c', undefined], ['own.txt updated']]);
      },
    );

    scenario('only a missing file that was to be read makes a case malformed', {
      code: `test('t', async () => {
        const nameOf = (action) => goldenMaster.check(async () => action(), 'a.txt').catch((error) => error.code ?? error.name);
        const gone = here('no/such');
        const writes = [() => fs.writeFileSync(gone, ''), () => fs.promises.appendFile(gone, ''), () => fs.mkdirSync(gone), () => fs.copyFileSync(__filename, gone)];
        const reads = [() => fs.readFileSync(gone), () => fs.openSync(here('no')), () => fs.promises.readdir(gone)];
        for (const write of writes) expect(await nameOf(write)).toBe('ENOENT');
        for (const read of reads) expect(await nameOf(read)).toBe('MalformedTestCase');
      });`,
    });

    scenario(
      "unordered adds up, and a Blob gets a notice, under Jest's printer",
      {
        code: `test('lists', () => {
          const master = goldenMaster.withDefaults({ unordered: 'a', normalizer: (text) => text.replace(/\\s/g, '') });
          master.check({ a: [{ n: 2 }, { n: 1 }], b: new Set(['y', 'x']), c: [2, 1] }, 'lists.txt', { unordered: 'b' });
        });
        test('blob', () => goldenMaster.check({ file: new Blob(['a']) }, 'blob.txt'));
        test('shown', () => goldenMaster.check(new (class { [Symbol('a')] = 1 })(), 'shown.txt'));`,
      },
      ({ files, notices }) => {
        expect(files['lists.txt']).toBe('{"a":[{"n":1,},{"n":2,},],"b":Set{"x","y",},"c":[2,1,],}\n');
        expect(notices).toMatchObject([{ test: 'blob', message: expect.stringContaining('file is a Blob') }]);
      },
    );
  });
});
