import { structuredPatch } from 'diff';
import fc from 'fast-check';
import { PNG } from 'pngjs';
import { appliedEntry } from '../../src/model/run';
import { diffChange } from '../../src/review/diff/diffChange';
import { renderDiff } from '../../src/review/diff/renderDiff';
import { entriesBehind, withMoves } from '../../src/review/moves';
import { holds } from '../support/holds';
import { changeOf, entriesOf, plain, printedPages, printedSummary, range } from './support';

const titlesOf = (entries) => printedPages(entries).map((page) => page.split('\n')[0]);

describe('for any mix of edits', () => {
  // For each file, which of its lines are changed (1), dropped (2) or get another after them (3).
  const mixes = fc.array(fc.array(fc.nat(5), { minLength: 4, maxLength: 30, size: 'max' }), {
    minLength: 1,
    maxLength: 12,
  });
  const pairsOf = (mixes: number[][]) =>
    mixes
      .map((mix) => [
        mix.map((_, at) => `old${at}\n`).join(''),
        mix.map((how, at) => [`new${at}x\n`, '', `old${at}\n(more${at})\n`][how - 1] ?? `old${at}\n`).join(''),
      ])
      .filter(([before, after]) => before !== after);

  test('there are never more pages than files, nor many more lines than in a diff', () => {
    holds(
      [mixes],
      (mixes) => {
        const pairs = pairsOf(mixes);
        const pages = printedPages(entriesOf(pairs));
        expect(pages.length).toBeLessThanOrEqual(pairs.length);
        const hunks = pairs.flatMap(
          ([before, after]) => structuredPatch('', '', before, after, '', '', { context: 3 }).hunks,
        );
        const gitLength = 4 * pairs.length + hunks.reduce((sum, { lines }) => sum + 1 + lines.length, 0);
        expect(pages.join('\n\n').split('\n').length).toBeLessThanOrEqual(1.2 * gitLength + 10);
      },
      150,
    );
  });

  test('a hunk leaves no line out, and draws no changed line as unchanged', () => {
    holds(
      [mixes],
      (mixes) => {
        const pairs = pairsOf(mixes);
        for (const page of printedPages(entriesOf(pairs))) {
          let [before, after, from, newFrom] = [[], [], 0, 0];
          for (const line of page.split('\n').slice(1)) {
            const file = /^(?:In| {2}updated ) (\d+)\.txt/.exec(line);
            const header = /^@@ -(\d+),\d+ \+(\d+)/.exec(line);
            if (file) [before, after] = pairs[Number(file[1])].map((text) => text.split('\n'));
            else if (header) [from, newFrom] = [Number(header[1]) - 1, Number(header[2]) - 1];
            else if (line[0] === '~')
              expect([before[from++], after[newFrom++]]).toEqual([expect.any(String), line.slice(1)]);
            else {
              if (' -'.includes(line[0])) expect(line.slice(1)).toBe(before[from++]);
              if (' +'.includes(line[0])) expect(line.slice(1)).toBe(after[newFrom++]);
            }
          }
        }
      },
      100,
    );
  });

  test('the summary counts the files of an edit as its page does', () => {
    const pairs = range(9).map((id) => [
      `var a${id}\nb == 1`,
      `let a${id}\nb ${['!=', '<', '===', '==='][id] ?? '=='} 1`,
    ]);
    const counts = (text: string) => text.match(/\d+ files: .*/g);
    expect(counts(printedSummary(entriesOf(pairs)))).toEqual(['2 files: - == → + ===', '9 files: - var → + let']);
    expect(counts(titlesOf(entriesOf(pairs)).join('\n'))).toEqual(['2 files: - == → + ===', '9 files: - var → + let']);
  });
});

test('one file with 40 different edits takes one page, which shows them all', () => {
  const text = (word) =>
    range(40)
      .map((id) => `${word}${id * id}\n${'same\n'.repeat(8)}`)
      .join('');
  const pages = printedPages(entriesOf([[text('old'), text('new')]]));
  expect(pages.map((page) => page.match(/^\+new/gm).length)).toEqual([40]);
});

describe('files that lose from one to dozens of the terms of a chain', () => {
  const moduleOf = (id: number, isNew: boolean, exportsMove: boolean) => {
    const names = range(1 + (id % 30)).map((at) => `f${id}_${at}`);
    const exported = (name) => (exportsMove ? [`exports.${name} = ${name};`] : []);
    return [
      '"use strict";',
      `${[...(isNew ? [] : names), `Kept${id}`].map((name) => `exports.${name} = `).join('')}void 0;`,
      ...(isNew ? names.flatMap(exported) : []),
      `var lib${id} = require("./lib${id}");`,
      ...names.flatMap((name) => [
        `function ${name}(a) {`,
        `  log(a, "${name}", true);`,
        `  return a + ${name}.length;`,
        '}',
        ...(isNew ? [] : exported(name)),
      ]),
      `exports.Kept${id} = lib${id}.Kept;`,
    ].join('\n');
  };
  const BUGS = {
    20: (text) => text.replace('a + ', 'a - '),
    41: (text) => text.replace('true', 'false'),
    62: (text) => text.replace(/( {2}log.*\n)(.*\n)/, '$2$1'),
  };

  test.each([true, false])('share a page, after the three with a bug (their exports move: %s)', (exportsMove) => {
    const entries = entriesOf(
      range(100).map((id) => [moduleOf(id, false, exportsMove), (BUGS[id] ?? String)(moduleOf(id, true, exportsMove))]),
    );
    const pages = printedPages(entries);
    expect(pages.slice(0, 3).map((page) => /\d+(?=\.txt)/.exec(page)[0])).toEqual(['20', '41', '62']);
    expect(pages).toHaveLength(4);
    expect(
      printedSummary(entries)
        .match(/\d+(?=\.txt)/g)
        .slice(0, 3),
    ).toEqual(['20', '41', '62']);
  });
});

test.each([
  ['within a line', (items) => `list = [${['first', ...items].join(', ')}];`],
  ['on lines of their own', (items) => `[\n${items.map((item) => `  "${item}",\n`).join('')}  "last"\n]`],
])('items %s are one edit however many they are, and share a page if their names differ', (_, listOf) => {
  const alike = range(12).map((id) => [listOf([]), listOf(Array(id + 1).fill('null'))]);
  expect(printedPages(entriesOf(alike)).map((page) => page.match(/^@@/gm).length)).toEqual([1]);
  const named = range(12).map((id) => [listOf(range(id + 1).map((at) => `n${id}_${at}`)), listOf([])]);
  const pages = printedPages(entriesOf(named));
  expect(pages.map((page) => page.match(/^@@/gm).length)).toEqual([12]);
});

test('a small odd edit comes before a large one, and the summary shows the edit of each file that it names', () => {
  const rewrite = ['old', 'new'].map((word) =>
    range(20)
      .map((id) => `${word}${id} = ${id}`)
      .join('\n'),
  );
  const entries = entriesOf([[null, 'fresh\nfile'], rewrite, ['drop();\nend', 'end'], ['a < b', 'a > b']]);
  expect(
    printedSummary(entries)
      .split('\n')
      .slice(2, -2)
      .map((line) => line.trim()),
  ).toEqual([
    'updated  3.txt  +1 -1',
    '- < → + >',
    'updated  2.txt  +0 -1',
    '- drop();',
    'updated  1.txt  +20 -20',
    '- old0 → + new0,  - old1 → + new1,  - old2 → + new2,  and 17 more',
    'created  0.txt',
    '+ fresh (2 lines)',
  ]);
  expect(printedPages(entries).map((page) => /\d\.txt/.exec(page)[0])).toEqual(['3.txt', '2.txt', '1.txt', '0.txt']);
});

test.each([
  ['x = f(a))', 'x = f(a)', '- x = f(a)) → + x = f(a)'],
  ['x = (a + b)', 'x = a + b', '- (a + b) → + a + b'],
  ['go(a)', 'go(a);', '- go(a) → + go(a);'],
  ['go(\n  a\n)\n)\nend', 'go(\n  a\n)\nend', 'dropped a line of punctuation below a'],
  ['one\ntwo', 'one\n\ntwo', 'added a blank line below one'],
  ['if a\n  go()', 'if a\n    go()', 'indent +2: go()'],
  ['x = old name here', 'x = new word here', '- old name → + new word'],
])('the title of %j → %j is a whole line or phrase', (before, after, title) => {
  expect(
    printedSummary(entriesOf([[before, after]]))
      .split('\n')[3]
      .trim(),
  ).toBe(title);
});

test('an image is told without hex', () => {
  const [before, after] = [3, 4].map((width) => PNG.sync.write(new PNG({ width, height: 2 })));
  const failure = renderDiff(diffChange(changeOf(before, after)), { maxLines: 9, colours: plain }).join('\n');
  const entries = entriesOf([[before, after]]);
  for (const text of [failure, printedPages(entries)[0], printedSummary(entries)]) {
    expect(text).toContain('--html');
    expect(text).not.toMatch(/\b[\da-f]{2} [\da-f]{2}\b/);
  }
});

describe('the files of a renamed describe', () => {
  const textOf = (id, total = 10 * id) => `{\n  "case": "check ${id}",\n  "currency": "EUR",\n  "total": ${total}\n}\n`;
  const created = (texts) => entriesOf(texts.map((text, id) => [null, text, `Basket check ${id}.json`]));
  const deleted = entriesOf(range(18).map((id) => [textOf(id), null, `Cart check ${id}.json`]));
  const obsolete = deleted.map(({ path }) => ({ path, status: 'obsolete' as const }));
  const read = (file) => deleted.find(({ path }) => path === file).change.before;

  test.each([
    ['obsolete', obsolete],
    ['deleted', deleted],
  ])('share a page where the old ones are %s, after a diff for the one that also changed', (_, old) => {
    const entries = withMoves([...created(range(18).map((id) => textOf(id, id === 7 ? 71 : undefined))), ...old], read);
    const [diff, moves, ...rest] = printedPages(entries);
    expect(diff).toContain('moved  Basket check 7.json  from Cart check 7.json  +1 -1');
    expect(diff).toContain('-  "total": 70\n+  "total": 71');
    expect(moves.split('\n').slice(0, 2)).toEqual([
      '[2/2] remastered, 17 files: moved',
      '  moved  Basket check 0.json  from Cart check 0.json',
    ]);
    expect([moves.split('\n').length, rest]).toEqual([18, []]);
    expect(entriesBehind(entries[0]).map(({ status }) => status)).toEqual(
      old === deleted ? ['created', 'deleted'] : ['created'],
    );
  });

  test('are paired by their names where their contents are much the same', () => {
    const entries = withMoves([...created(range(18).map((id) => textOf(0, 1000 + id))), ...deleted], read);
    expect(entries.map(({ origin }) => origin.entry)).toEqual(deleted);
  });

  test('are shown whole if they are unlike the old ones, or if nobody has seen those either', () => {
    const [unlike] = withMoves([...created(['something else']), ...obsolete], read);
    const unseen = appliedEntry(changeOf(null, textOf(0), 'Cart check 0.json'));
    const entries = withMoves([...created([textOf(0)]), unseen, obsolete[0]], read);
    expect([unlike, ...entries].filter(({ origin }) => origin)).toEqual([]);
  });
});
