import {
  jsonNormalizer,
  sortLines,
  whitespaceNormalizer,
  scrub,
  scrubAnsi,
  scrubTimestamps,
  scrubUuids,
} from '../../src/text/normalizers';
import { numbersWithin } from '../../src/text/numbersWithin';
import { pathScrubber } from '../../src/text/pathScrubber';

const [ONE, TWO] = ['123e4567-e89b-12d3-a456-426614174000', '00000000-0000-0000-0000-00000000000a'];
const scrubPaths = pathScrubber([
  { path: '/app', label: '<root>' },
  { path: '/tmp', label: '<tmp>' },
]);
const DAY = '2024-01-05';

describe('what must stay different', () => {
  const differ = (name, normalize, pairs: [string, string][]) =>
    test.each(pairs)(`${name}: %j and %j`, (a, b) => expect(normalize(a)).not.toBe(normalize(b)));

  differ('whitespaceNormalizer', whitespaceNormalizer, [
    [' a', 'a'],
    ['\ta', ' a'],
    ['a  b', 'a b'],
    ['a\n\nb', 'a\nb'],
    ['a\nb', 'a b'],
  ]);
  differ('jsonNormalizer', jsonNormalizer, [
    ['[1,2]', '[2,1]'],
    ['1', '"1"'],
    ['1.0', '1'],
    ['-0', '0'],
    ['9007199254740993', '9007199254740992'],
    ['{"a":null}', '{}'],
    ['{"__proto__":1}', '{}'],
    ['{}', '[]'],
    ['"a  b"', '"a b"'],
    ['"\\u00e9"', '"e\\u0301"'],
  ]);
  differ('sortLines', sortLines, [
    ['a\na\nb', 'a\nb'],
    ['a\n\nb', 'a\nb'],
    ['a b', 'b a'],
    ['A\nb', 'a\nb'],
    [' a\nb', 'a\nb'],
  ]);
  differ('scrubAnsi', scrubAnsi, [
    ['[31ma', '[32ma'],
    ['\\x1b[31m', '\\x1b[32m'],
    ['\x1b[1m1m', '\x1b[1m2m'],
    ['\x1b]8;;u\x07a\x1b]8;;\x07', '\x1b]8;;u\x07b\x1b]8;;\x07'],
    ['\x1b]0;a\n\x1b[0m', '\x1b]0;b\n\x1b[0m'],
  ]);
  differ('scrubUuids', scrubUuids, [
    [`${ONE} ${ONE}`, `${ONE} ${TWO}`],
    [`${ONE}0`, `${TWO}0`],
    [ONE.slice(1), TWO.slice(1)],
    [ONE.replaceAll('-', ''), TWO.replaceAll('-', '')],
    [`<uuid-1> ${ONE}`, `${ONE} ${ONE}`],
  ]);
  for (const normalize of [scrubTimestamps, scrubTimestamps.unnumbered]) {
    differ('scrubTimestamps', normalize, [
      [`${DAY} 10:00-11:00`, `${DAY} 10:00-12:00`],
      [`${DAY} 22:00-02:00`, `${DAY} 22:00-03:00`],
      [`${DAY} 10:00:00-11:00:00`, `${DAY} 10:00:00-12:00:00`],
      [`${DAY}T09:00-17:00`, `${DAY}T09:00-18:00`],
      [`${DAY}T09:00:00-11:15`, `${DAY}T09:00:00-11:20`],
      [`${DAY} 10:00:00,17`, `${DAY} 10:00:00,18`],
      [`${DAY} 10:00-11`, `${DAY} 10:00-12`],
      [`${DAY} 10:00+15 min`, `${DAY} 10:00+20 min`],
      [`${DAY} 10:00+05 min`, `${DAY} 10:00+10 min`],
      [DAY, '2024-01-06'],
      ['10:00:00', '11:00:00'],
      ['2024-13-05T10:00', `${DAY}T10:00`],
      [`${DAY}T25:00`, `${DAY}T10:00`],
    ]);
  }
  differ('scrub', scrub(/\d+/, 'n'), [
    ['1 1', '1 2'],
    ['1 2 1', '1 2 2'],
    ['<uuid-1>', '<uuid-2>'],
  ]);

  test.each([
    ...['**/tmp/**', '*/tmp/x', 'a?/tmp', '{a,b}/tmp', 'pages/[id]/app', '<uuid-1>/tmp'],
    ...['${HOME}/tmp/x', '$(pwd)/tmp', '%HOME%/tmp', '"$HOME"/tmp', '$HOME/tmp', '~/tmp', './app', '../app'],
    ...['http://app/x', 'https://example.com/app', 'a//tmp', 'c++/tmp', 'old-/tmp', 'e\u0301/tmp'],
    ...['<rootDir>/tmp/x', '<PROJECT_ROOT>/app', '@/tmp/x', "from '@/app'", 'https://x.com/#/tmp/x', 'href="#/app"'],
    ...['/tmpfs', '/tmp.old', '/app-2', '/var/tmp'],
  ])('scrubPaths leaves %s alone', (text) => expect(scrubPaths(text)).toBe(text));

  test.each([
    ['1.1.0', '1.10.0'],
    ['10.0.0.1', '10.1.0.1'],
    ['node@20.1', 'node@20.10'],
    ['node-20.1.tgz', 'node-20.10.tgz'],
    ...['version: ', '"nodeVersion": ', 'node_version=', 'NODE_VERSION='].map((name) => [`${name}3.1`, `${name}3.10`]),
    ['0e12f', '0e98f'],
    ['0e12345', '0e98765'],
    ['1000e1ab', '1001e1ab'],
    ['1.5e3abc', '1.6e3abc'],
    ['00501', '501'],
    ['March 5th, 2024', 'March 5th, 2031'],
    ['March 5th, 2024', 'March 6th, 2024'],
    ['March 5,2024', 'March 5,2031'],
    ['5. März 2024', '5. März 2031'],
    ['5. März 2024', '6. März 2024'],
    ['5 de marzo de 2024', '5 de marzo de 2031'],
    ['2024年3月5日', '2031年3月5日'],
    ['2024年3月5日', '2024年3月6日'],
    ['a.js:120', 'a.js:121'],
    ['a.ts(120,5)', 'a.ts(121,5)'],
    ['a.ts(120,5)', 'a.ts(120,6)'],
    ['localhost:8080', 'localhost:8081'],
    ['http://db:5432/', 'http://db:5433/'],
    ['/users/1234/', '/users/1235/'],
    ['GET /users/1234', 'GET /users/1235'],
    ['2024-03-05', '2031-03-05'],
    ['2024-03-15', '2024-03-16'],
    ['3/5/2024', '3/5/2031'],
    ['5.3.2024', '6.3.2024'],
    ['March 5, 2024', 'March 5, 2031'],
    ['5 Mar 2024', '5 Mar 2031'],
    ['10:30', '11:30'],
    ['10:30:15.5', '10:30:15.6'],
    ['a.js:120:5', 'a.js:121:5'],
    ['ABC-1234', 'ABC-1235'],
    ['<uuid-1>', '<uuid-2>'],
    ['#123456', '#123457'],
    ['1234abc5', '1235abc5'],
    ['1234abcd', '1235abcd'],
    ['1_000', '2_000'],
    ['10 ms', '10 s'],
    ['1e999', '2e999'],
    ['NaN', '0'],
  ])('numbersWithin: %s and %s', (a, b) => expect(numbersWithin({ absolute: 1, relative: 0.01 })(a, b)).toBe(false));

  test.each(['"^#"', 'lib ^#', '"~#"', '>=#', 'node >=#', 'python>=#', '#.x', '#.*', '#-beta', '#-rc1', '/api/#/'])(
    'numbersWithin: a version in %s',
    (form) =>
      expect(numbersWithin({ absolute: 1e-9 })(form.replace('#', '1.1'), form.replace('#', '1.10'))).toBe(false),
  );

  test('numbersWithin tells long numbers apart, and has no tolerance for binary data', () => {
    const equals = numbersWithin({ absolute: 0.1 });
    expect(equals('12345678901234567.1', '12345678901234567.9')).toBe(false);
    expect(equals('+9007199254740993', '+9007199254740992')).toBe(false);
    expect(equals(Buffer.from('\0 1.01'), Buffer.from('\0 1.02'))).toBe(false);
  });
});

describe('what must still be alike', () => {
  test.each(['#', '(#)', '#ms', '#px;', 'x=#.', '{"a":#}', '#,#,#', '#%', '$#', 'a: #', '#-#', '#/#', '3:#', 'Mark #'])(
    'numbersWithin: a measurement in %s',
    (form) => {
      const [a, b] = ['100.25', '100.5'].map((number) => form.replaceAll('#', number));
      expect(numbersWithin({ relative: 0.01 })(a, b)).toBe(true);
    },
  );

  test.each([
    ...['t=#', '"x":#', 'x >= #', 'x>=#', '>=#ms', 'x^#', '(a) ^#', '~#', '#e3', 'a,#,b', 'M 0,# L #-#', '#-fold'],
    ...['#/#/#', 'x/#', '12px/#', '#/s', 'f(#,#)', 'Math.max(#,#)', 'stats.mean:#'],
    ...['"conversion": #', 'Conversion #', 'CONVERSION=#'],
  ])('numbersWithin: 1.1 and 1.10 in %s', (form) => {
    expect(numbersWithin({ absolute: 1e-9 })(form.replaceAll('#', '1.1'), form.replaceAll('#', '1.10'))).toBe(true);
  });

  test.each([
    ['width:120px', 'width:121px'],
    ['stats.mean:120', 'stats.mean:121'],
    ['rgb(120,5,5)', 'rgb(121,5,5)'],
    ['5 runs 2000 ms', '5 runs 2001 ms'],
    ['1. Alice 2000', '1. Alice 2001'],
    ['365日', '366日'],
    ['took 1000ms', 'took 1001ms'],
    ['1,2,300', '1,2,301'],
    ['-.5', '-0.501'],
    ['1000', '1e3'],
    ['1000ms', '1e3ms'],
    ['0', '0e+0'],
    ['1000', '1000.5'],
    ['Marks 1000', 'Marks 1001'],
  ])('numbersWithin: %s and %s', (a, b) => expect(numbersWithin({ relative: 0.01 })(a, b)).toBe(true));

  test.each([
    'T10:00-05:00',
    'T10:00:00-03:30',
    ' 10:00:00-0800',
    ' 10:00:00.123456-05',
    ' 10:00+05:45',
    ' 10:00-0500',
    ' 10:00-1000',
    ' 10:00-05',
    ' 10:00+02',
    ' 10:00:00-05',
    ' 10:00:00-10',
    'T23:59:60Z',
  ])('scrubTimestamps takes the zone in %s', (time) => expect(scrubTimestamps(DAY + time)).toBe('<timestamp-1>'));

  test.each([
    '2>#',
    '<td>#</td>',
    '(#)',
    'a=#',
    'a:#',
    '"#"',
    'file://#',
    '+#',
    '-#',
    '-I#',
    '**#**',
    '\x1b[1m#',
    'f@#',
    '>#',
    '<b>#</b>',
    '<outDir>#</outDir>',
    'curl -d @#',
    'file=@#',
  ])('scrubPaths finds the path in %j', (form) =>
    expect(scrubPaths(form.replace('#', '/tmp/x'))).toBe(form.replace('#', '<tmp>/x')),
  );

  test('scrubPaths finds a path of several folders right after a bracket, but not after a variable', () => {
    const scrub = pathScrubber([{ path: '/home/app', label: '<root>' }]);
    expect(scrub('[INFO]/home/app/a $(pwd)/home/app')).toBe('[INFO]<root>/a $(pwd)/home/app');
  });

  test('scrubPaths finds the path in a comment, a shebang and a stack frame with no name', () => {
    expect(scrubPaths('#!/tmp/x\n#/tmp/x\n@/tmp/x.js:1:2')).toBe('#!<tmp>/x\n#<tmp>/x\n@<tmp>/x.js:1:2');
  });

  test('sortLines has one order, and keeps a final newline last', () => {
    expect(['b\nä\nB\na', 'b\na\n'].map(sortLines)).toEqual(['B\na\nb\nä', 'a\nb\n']);
  });

  test('an unnumbered scrubber does not tell whether values were equal, and leaves its own work alone', () => {
    expect(scrubUuids.unnumbered(`${ONE} ${TWO}`)).toBe('<uuid> <uuid>');
    expect(scrub(/\d+/, 'id').unnumbered('<id>5</id> <uuid-1>')).toBe('<id><id></id> <uuid-1>');
    expect(scrub(/\w+/, 'word').unnumbered('a <word>')).toBe('<word> <word>');
  });
});
