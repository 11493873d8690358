import { groupChanges } from '../../src/review/edits/groupChanges';
import { entriesOf, printedPages, printedSummary, range } from './support';

/** `|` parts the lines, and ` ⇒ ` the old text from the new. */
const pairOf = (change: string) => change.replaceAll('|', '\n').split(' ⇒ ');
const oddOnes = (changes: string[]) =>
  groupChanges(entriesOf(changes.map(pairOf))).flatMap(({ members }) => (members.length > 1 ? [] : members[0].index));

test.each([
  ['var x1 ⇒ const x1', 'keep|var y = 2;|var z ⇒ keep|const y = 2;|const z'],
  ['exports.a = void 0 ⇒ exports.a = a', 'exports.b = void 0 ⇒ exports.b = b'],
  ['f(a, b) ⇒ f(b, a)', 'g(left, right) ⇒ g(right, left)'],
  ['at(1, 2) ⇒ at(2, 1)', 'at(30, 4) ⇒ at(4, 30)'],
  ['{ a: a } ⇒ { a }', '{ size: size } ⇒ { size }'],
  ['f(|  a|) ⇒ f(|  a,|)', 'g(|    b.c()|) ⇒ g(|    b.c(),|)'],
  ['f(|  a|) ⇒ f(a)', 'g(|      b|    ) ⇒ g(b)'],
  ['a ⇒ header|a', 'b|c ⇒ header|b|c'],
  ['x = a ⇒ x = wrap(a)', 'y = b.c ⇒ y = wrap(b.c)'],
  ['{|f(a)|x = 1|y = 2|} ⇒ {|x = 1|y = 2|f(a)|}', '{|g(b)|u = 3|v = 4|} ⇒ {|u = 3|v = 4|g(b)|}'],
  ['make(A)|x|return A ⇒ return make(A)|x', 'make(B)|y|return B ⇒ return make(B)|y'],
  ['a.js:3:5 no-undef ⇒ a.js:5:5 no-undef', '  70:1  error  semi ⇒   72:1  error  semi'],
  ['"line": 9, ⇒ "line": 10,', 'a.ts(40,2): TS1005 ⇒ a.ts(41,2): TS1005'],
  ['1:1 a|2:1 a|3:1 a ⇒ 2:1 a|3:1 a|4:1 a', '7:1 b ⇒ 8:1 b'],
  ['   9:5 semi ⇒   11:5 semi', '  60:5 semi ⇒    62:5 semi'],
  ['{|-o-top: a 1s|top: a 1s|} ⇒ {|top: a 1s|}', '{|-o-left: b|left: b|} ⇒ {|left: b|}'],
  ['Title|=====|text ⇒ # Title|text', 'A longer one|============|text ⇒ # A longer one|text'],
  ['name: a|id: 1|end ⇒ name: a|id: 1|label: a|end', 'name: b|id: 2|end ⇒ name: b|id: 2|label: b|end'],
])('alike: %s and %s', (...changes) => expect(oddOnes(changes)).toEqual([]));

test.each([
  ['a ⇒ b', 'c ⇒ d'],
  ['x = 1 ⇒ x = 2', 'x = 3 ⇒ x = 4'],
  ['x = true ⇒ x = false', 'x = false ⇒ x = true'],
  ['a < b ⇒ a <= b', 'a == b ⇒ a === b'],
  ['exports.a = void 0 ⇒ exports.a = a', 'exports.b = void 0 ⇒ exports.b = c'],
  ['f(a, b, 0) ⇒ f(a, b, a)', 'f(a, b, 0) ⇒ f(a, b, b)'],
  ['f(a, b, c) ⇒ f(b, a, c)', 'f(a, b, c) ⇒ f(c, b, a)'],
  ['x = a + b ⇒ x = f(a) + b', 'x = a + b ⇒ x = f(a + b)'],
  ['{|a()|}|b() ⇒ {|a()|b()', '{|x = 1|}|return ⇒ {|x = 1|return'],
  ['log(x)|end ⇒ end', 'save(x)|end ⇒ end'],
  ['a|  b ⇒ a|b', 'a|b ⇒ a|  b'],
  ['{|x = 1|return x|} ⇒ {|x = 1|f()|return x|}', '{|x = 1|return x|} ⇒ {|x = 1|return x|f()|}'],
  [
    '{|f()|a = 1|b = 2|c = 3|d = 4 ⇒ {|a = 1|b = 2|c = 3|f()|d = 4',
    '{|f()|a = 1|return|c = 3|d = 4 ⇒ {|a = 1|return|c = 3|f()|d = 4',
  ],
  ['3:5 semi ⇒ 4:5 semi', '3:5 semi ⇒ 5:5 semi'],
  ['3:5 semi ⇒ 4:5 semi', '5:3 semi ⇒ 5:4 semi'],
  ['at 10:20:30 ⇒ at 11:20:30', 'at 15:20:30 ⇒ at 16:20:30'],
  ['x ⇒ ', 'x|y ⇒ y'],
  ['  3:5 semi ⇒   4:5 semi', '  3:5 semi ⇒       4:5 semi'],
  ['{|-o-top: a|top: a|} ⇒ {|top: a|}', '{|-o-top: b|top: c|} ⇒ {|top: c|}'],
  ['{|f(a)|f(a)|} ⇒ {|f(a)|}', '{|g(b)|g(b)|} ⇒ {|g(b)|}'],
  ['Title|=====|text ⇒ # Title|text', 'Title|-----|text ⇒ # Title|text'],
  ['name: a|id: 1|end ⇒ name: a|id: 1|label: a|end', 'name: b|id: 2|end ⇒ name: b|id: 2|label: c|end'],
])('not alike: %s and %s', (...changes) => expect(oddOnes(changes).toSorted()).toEqual([0, 1]));

test('a line that lands beside another call than in all other files stands out', () => {
  const usual = range(7).map(
    (id) => `open(a${id})|run(a${id})|close(a${id}) ⇒ open(a${id})|check()|run(a${id})|close(a${id})`,
  );
  expect(oddOnes([...usual, 'open(b)|run(b)|close(b) ⇒ open(b)|run(b)|check()|close(b)'])).toEqual([7]);
});

const flagsOf = (...keys: string[]) => [false, true].map((value) => keys.map((key) => `${key}: ${value}`).join('\n'));
const titlesOf = (pairs: string[][]) => printedPages(entriesOf(pairs)).map((page) => page.split('\n')[0]);

test('a key stands out among a few common ones, and not among keys that all differ', () => {
  const common = range(12).map((id) => flagsOf(['a', 'b', 'c'][id % 3]));
  expect(printedSummary(entriesOf(common.with(7, flagsOf('b', 'admin'))))).toContain(
    '7.txt  +2 -2\n       only here: - false → + true in an unusual place\n',
  );
  expect(titlesOf(range(12).map((id) => flagsOf(`key${id}`)))).toEqual([
    '[1/1] remastered, 12 files: - false → + true',
  ]);
});

test('a key that just a few of many files have is shown', () => {
  const pairs = range(100).map((id) => (id > 96 ? flagsOf('map', 'admin') : flagsOf('map')));
  expect(printedPages(entriesOf(pairs))).toEqual([expect.stringContaining('+admin: true')]);
});

test('common edits in unusual places share a page, after an edit that is new', () => {
  const pairs = range(30).map((id) => (id < 3 ? flagsOf('map', `key${id}`) : flagsOf('map')));
  const pages = printedPages(entriesOf([...pairs, ['a + b', 'a - b']]));
  expect(pages.map((page) => page.split('\n')[0])).toEqual([
    '[1/3] remastered',
    '[2/3] remastered, 3 files: common edits in unusual places',
    '[3/3] remastered, 30 files: - false → + true',
  ]);
  expect(pages[1].match(/^\+key\d: true$/gm)).toHaveLength(3);
});

test('line numbers that are aligned to the right take one page', () => {
  const lintOf = (id: number, shift: number) => {
    const numbers = [2 + (id % 9), 60 + id, 97 + (id % 5)].map((line) => String(line + shift));
    const width = Math.max(...numbers.map(({ length }) => length));
    return numbers.map((line, at) => `  ${line.padStart(width)}:5  error  rule${at}\n`).join('');
  };
  const pairs = range(40).map((id) => [lintOf(id, 0), lintOf(id, 2)]);
  expect(titlesOf(pairs)).toEqual(['[1/1] remastered, 40 files: line numbers +2']);
});

test.each([
  ['line numbers shift', (id) => ['a.js:100:5', `a.js:${101 + id}:5`]],
  ['numbers lose 0', (id) => [`opacity: 0.${id + 11};`, `opacity: .${id + 11};`]],
  ['names turn upper case', (id) => [`color: #${id + 10}ef;`, `color: #${id + 10}EF;`]],
  ['names turn lower case', (id) => [`color: #${id + 10}EF;`, `color: #${id + 10}ef;`]],
])('one page shows each edit where %s', (pattern, pairOf) => {
  const pairs = range(40).map(pairOf);
  expect(titlesOf(pairs)).toEqual([`[1/1] remastered, 40 files: ${pattern}`]);
  const [page] = printedPages(entriesOf(pairs));
  for (const [, after] of pairs) expect(page).toContain(`+${after}`);
});

test('a lone bug comes before 93 names that each gained a prefix, and those share a page', () => {
  const entries = entriesOf([...range(93).map((id) => [`run${id}()`, `_run${id}()`]), ['a + b', 'a - b']]);
  expect(printedSummary(entries).split('\n')[2]).toBe('     updated  93.txt  +1 -1');
  const pages = printedPages(entries);
  expect(pages.map((page) => page.split('\n')[0])).toEqual([
    '[1/2] remastered',
    '[2/2] remastered, 93 files: names gain _',
  ]);
  expect(pages[1].match(/^\+_run\d+\(\)$/gm)).toHaveLength(93);
});

test('a page shows an edit wherever it lies in one very long line, and its title shows what differs', () => {
  const line = (keyword, sign) =>
    range(1000)
      .map((id) => `${keyword} v${id}=a${id === 200 ? sign : '+'}${id};`)
      .join('');
  const [page] = printedPages(
    entriesOf([
      [line('var', '+'), line('let', '-')],
      ['var a', 'let a'],
    ]),
  );
  expect(page).toMatch(/^-….*var v200=a\+200;.*…\n\+….*let v200=a-200;.*…$/m);

  const word = (middle) => `${'x'.repeat(5000)}${middle}${'y'.repeat(5000)}`;
  const summary = printedSummary(entriesOf(range(2).map(() => [word('old'), word('new')])));
  expect(summary).toMatch(/2 files: - …x+oldy+… → \+ …x+newy+…/);
});

test('the summary and the pages of an upgrade', () => {
  const program = (id, keyword, equals) =>
    `function f${id}(a) {\n  ${keyword} n = a.length;\n  return n ${equals} ${id};\n}`;
  const entries = entriesOf([
    ...range(6).map((id) => [program(id, 'var', '=='), program(id, 'const', id < 3 ? '===' : '==')]),
    [program(6, 'var', '=='), program(6, 'const', '!=')],
    [null, 'new'],
  ]);
  goldenMaster.check([printedSummary(entries), ...printedPages(entries)].join('\n\n'), '__golden__/upgrade.txt');
});
