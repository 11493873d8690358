import fc from 'fast-check';
import {
  jsonNormalizer,
  whitespaceNormalizer,
  scrub,
  scrubAnsi,
  scrubTimestamps,
  scrubUuids,
} from '../../src/text/normalizers';
import { numbersWithin } from '../../src/text/numbersWithin';
import { pathScrubber } from '../../src/text/pathScrubber';
import { parseVolatilePaths, stabilize } from '../../src/text/stabilize';
import { holds } from '../support/holds';

const [ONE, TWO] = ['123e4567-e89b-12d3-a456-426614174000', '00000000-0000-0000-0000-00000000000a'];
const onLinux = pathScrubber([
  { path: '/tmp/my app', label: '<root>' },
  { path: '/tmp', label: '<tmp>' },
]);
const onWindows = pathScrubber([{ path: 'C:\\src\\app', label: '<root>' }]);

describe('jsonNormalizer', () => {
  test('keeps the value, as JSON.parse sees it, and changes nothing the second time', () => {
    holds([fc.json({ maxDepth: 4, stringUnit: 'binary' }), fc.constantFrom('', '\t', ' ')], (compact, indent) => {
      const normal = jsonNormalizer(compact);
      expect(JSON.parse(normal)).toEqual(JSON.parse(compact));
      expect(jsonNormalizer(normal)).toBe(normal);
      expect(jsonNormalizer(JSON.stringify(JSON.parse(compact), null, indent))).toBe(normal);
    });
  });

  test('sorts keys as strings, and keeps the digits of numbers', () => {
    expect(jsonNormalizer('{"9":[9007199254740993,1.0],"10":{"b":{},"a":[]}}')).toBe(
      '{\n  "10": {\n    "a": [],\n    "b": {}\n  },\n  "9": [\n    9007199254740993,\n    1.0\n  ]\n}',
    );
  });

  test('refuses absurd depth at its limit', () => {
    const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);
    expect(jsonNormalizer(nested(1000)).split('\n')).toHaveLength(1999);
    for (const depth of [1001, 1e6]) expect(() => jsonNormalizer(nested(depth))).toThrow('the limit is 1000 levels');
  });
});

describe('scrubbers', () => {
  test.each([
    [whitespaceNormalizer, 'a \r\nb\t\rc', 'a\nb\nc'],
    [scrubAnsi, '\x1b[1;31mred\x1b[0m \x1b]8;;http://a\x07link\x1b]8;;\x1b\\', 'red link'],
    [scrubUuids, `${ONE} ${TWO} ${ONE.toUpperCase()}`, '<uuid-1> <uuid-2> <uuid-1>'],
    [
      scrubTimestamps,
      '2026-01-02T03:04:05.678Z, 2026-01-02 03:04+01:00, 2026-01-02T03:04:05.678Z',
      '<timestamp-1>, <timestamp-2>, <timestamp-1>',
    ],
    [scrub(/\d+/, 'pid'), '70 8 70', '<pid-1> <pid-2> <pid-1>'],
    [scrub('a.b(', 'key'), 'a.b( axb( a.b(', '<key-1> axb( <key-1>'],
    [scrub('C:\\x', 'dir').unnumbered, 'C:\\x', '<dir>'],
    [scrub(/a*/y, '$&'), 'baab', 'b<$&-1>b'],
    [
      onLinux,
      '/tmp/my app/a.js /tmp/x file:///tmp/my%20app/b /tmpfs /var/tmp a\\b',
      '<root>/a.js <tmp>/x file://<root>/b /tmpfs /var/tmp a\\b',
    ],
    [onWindows, 'c:\\src\\app\\lib\\a.js:1 \\d C:\\src\\apple', '<root>/lib/a.js:1 \\d C:\\src\\apple'],
    [onWindows, JSON.stringify('C:\\src\\app\\lib\\a.js'), '"<root>/lib/a.js"'],
  ])('row %#', (scrubber, given, expected) => expect(scrubber(given)).toBe(expected));

  test('an empty string, as from an unset variable, is refused', () => {
    expect(() => scrub('', 'key')).toThrow('the pattern must be a RegExp or a non-empty string');
  });

  const scrubbers = [
    scrubAnsi,
    scrubUuids,
    scrubTimestamps,
    onLinux,
    onWindows,
    scrub(/\d+/, 'n'),
    scrub(/\w+/, 'word'),
  ];

  test('scrubbing twice changes nothing more', () => {
    const parts = [
      ONE,
      TWO,
      '2026-01-02T03:04:05',
      'Z',
      '\x1b',
      '[',
      '1',
      'm',
      '<',
      '>',
      '<n-1>',
      '<uuid-2>',
      '-',
      ' ',
      '/tmp',
      '/my app',
      'C:\\src\\app',
      '\\',
      'n',
    ];
    holds(
      [fc.constantFrom(...scrubbers), fc.array(fc.constantFrom(...parts))],
      (scrubber, pieces) => {
        const once = scrubber(pieces.join(''));
        expect(scrubber(once)).toBe(once);
      },
      5000,
    );
  });
});

describe('redact', () => {
  const R = '<redacted>';
  const redact = (value, paths, asJson) => stabilize(value, parseVolatilePaths({ redact: paths }), asJson, String);
  test.each([
    ['id', { id: 1, inner: { id: 2 } }, { id: R, inner: { id: 2 } }],
    ['items.*.at', { items: [{ at: 1 }, { no: 2 }] }, { items: [{ at: R }, { no: 2 }] }],
    ['**.token', { token: 1, a: [{ b: { token: {} } }] }, { token: R, a: [{ b: { token: R } }] }],
    ['a\\.b', { 'a.b': 1, a: { b: 2 } }, { 'a.b': R, a: { b: 2 } }],
    ['users.ann', { users: new Map([['ann', 1]]), at: new Date(0) }, { users: new Map([['ann', R]]), at: new Date(0) }],
  ])('%s', (path, given, expected) => expect(redact(given, [path], false)).toEqual(expected));

  test('it leaves its value as it was, and changes nothing the second time', () => {
    const key = fc.constantFrom('a', 'b');
    const { tree } = fc.letrec((again) => ({
      tree: fc.oneof({ maxDepth: 4 }, fc.nat(), fc.dictionary(key, again('tree'))),
    }));
    holds([tree, fc.constantFrom('a', 'a.b', '*.a', '**.b', 'a.**.a')], (value, path) => {
      const before = JSON.stringify(value);
      const once = redact(value, [path], true);
      expect(JSON.stringify(value)).toBe(before);
      expect(redact(once, [path], true)).toEqual(once);
    });
  });

  test.each(['', 'a.', 'items[0]', 'a*', '**'])('%j is no key path', (path) => {
    expect(() => redact({}, [path], false)).toThrow('is not a key path');
  });
});

test.each([
  [{ absolute: 0.1 }, 'x 1.1 y', 'x 1.0 y', true],
  [{ absolute: 0.1 }, 'x 1.2', 'x 1.0', false],
  [{ absolute: 0.1 }, 'x 1.0', 'y 1.0', false],
  [{ absolute: 0.1 }, '-0.01', '1e-2', true],
  [{ relative: 0.01 }, '1005', '1000', true],
  [{ relative: 0.01, absolute: 1 }, '1020', '1000', false],
  [{ absolute: 0 }, '9007199254740993', '9007199254740992', false],
  [{ absolute: 9 }, 'utf8', 'utf7', false],
  [{ absolute: 9 }, '1 2', '1', false],
])('numbersWithin(%j): %s and %s is %s', (tolerance, a, b, verdict) =>
  expect(numbersWithin(tolerance)(a, b)).toBe(verdict),
);
