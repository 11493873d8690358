import chalk from 'chalk';
import { applyPatch } from 'diff';
import fc from 'fast-check';
import { wrap } from '../../src/cli/Pager';
import { diffChange, LARGE, type TextDiff } from '../../src/review/diff/diffChange';
import { renderDiff } from '../../src/review/diff/renderDiff';
import { diffSequences } from '../../src/review/diff/sequences';
import { findEdits } from '../../src/review/edits/findEdits';
import { holds } from '../support/holds';
import { changeOf, plain, range } from './support';

const render = (before, after, maxLines = Infinity, colours = plain) =>
  renderDiff(diffChange(changeOf(before, after)), { maxLines, colours });

const token = fc.constantFrom('a', 'b', 'c', '1', '2', ' ', ' ', '(', ')', ',', '=', 'return');
const line = fc.array(token, { maxLength: 5 }).map((tokens) => `${tokens.join('')};`);
const lines = fc.array(fc.oneof(line, fc.constantFrom('x;', 'y;', 'z;')), { minLength: 1, maxLength: 14 });

test('a diff turns the old text into the new, and each of its rows is part of an edit', () => {
  holds(
    [lines, lines],
    (...sides) => {
      const [before, after] = sides.map((side) => `${side.join('\n')}\n`);
      if (before === after) return;
      expect(applyPatch(before, `${render(before, after).join('\n')}\n`)).toBe(after);

      const change = changeOf(before, after);
      const diff = diffChange(change) as TextDiff;
      const covered = new Set(findEdits(change, diff).flatMap(({ spots }) => spots.map(({ row }) => row)));
      // Where lines were wrapped anew, one of them may be as it was.
      const rest = diff.rows.filter((row) => !covered.has(row));
      const texts = (side) => rest.flatMap((row) => row[side] ?? []);
      expect(texts('removed')).toEqual(texts('added'));
    },
    500,
  );
});

const splices = fc.array(fc.tuple(fc.nat(599), fc.nat(3), fc.array(line, { maxLength: 3 })), { maxLength: 12 });
const spliced = (lines, edits) =>
  edits.reduce((result, [at, count, added]) => result.toSpliced(at, count, ...added), lines);

test('too many differences for one search still give a short diff that is right', () => {
  holds(
    [splices, fc.integer({ min: 2, max: 7 }), fc.nat(900)],
    (edits, step, inserted) => {
      const before = range(3000).map((id) => (id % 11 === 0 ? '}' : `line ${id}`));
      const changed = before.map((line, id) => (id % step === 0 ? `${line},` : line));
      const after = spliced(changed.toSpliced(1500, 0, ...range(inserted).map((id) => `new ${id}`)), edits);
      const spans = diffSequences(before, after);
      const patch = spans
        .toReversed()
        .map(({ from, to, newFrom, newTo }) => [from, to - from, after.slice(newFrom, newTo)]);
      expect(spliced(before, patch)).toEqual(after);
      expect(spans.reduce((count, { from, to }) => count + to - from, 0)).toBeLessThan(3000 / step + 100);
    },
    12,
  );
});

test('a large text has the diff that a small one has', () => {
  const filler = `${'x'.repeat(LARGE / 4)}\n`.repeat(4);
  holds(
    [splices, fc.boolean(), fc.constantFrom('', '\n'), fc.constantFrom('', '\n', '\nend')],
    (edits, exact, ...ends) => {
      const before = range(600).map((id) => (id % 7 === 0 ? '}' : `line é ${id}`));
      const [old, now] = [before, spliced(before, edits)].map((side, at) => `start\n${side.join('\n')}${ends[at]}`);
      const diff = diffChange({ ...changeOf(filler + old, filler + now), exact });
      if ('bytes' in diff) return expect(exact ? now : now.trimEnd()).toBe(exact ? old : old.trimEnd());
      const patch = diff.rows
        .toReversed()
        .map((row) => [row.from - 4, Number('removed' in row), 'added' in row ? [row.added] : []]);
      const small = diffChange({ ...changeOf(old, now), exact }) as TextDiff;
      expect(spliced(small.before, patch)).toEqual(small.after);
    },
    40,
  );
});

describe('a large text', () => {
  const count = LARGE / 8;
  const text = (lineOf) => `${range(count).map(lineOf).join('\n')}\n`;
  const before = text((id) => `line ${id}`);

  test('has a diff of the lines that differ', () => {
    const after = text((id) => `line ${id % 1000 === 999 ? 'changed' : id}`);
    const shown = render(before, after, 9);
    expect(shown.slice(0, 6)).toEqual([
      '@@ -997,7 +997,7 @@',
      ' line 996',
      ' line 997',
      ' line 998',
      '-line 999',
      '+line changed',
    ]);
    expect(shown.at(-1)).toBe(`… ${9 * (Math.floor(count / 1000) - 1)} more lines`);
  });

  test('shows its start when it is new, and says where the diff gives up', () => {
    const gaveUp = '… The rest is too large to compare line by line.';
    expect(render(null, before, 3)).toEqual(['@@ -0,0 +1,1 @@', '+line 0', gaveUp]);
    const after = text((id) => `${id < 5 ? 'line' : 'row'} ${id}`);
    expect(render(before, after).slice(-4)).toEqual([' line 4', '-line 5', '+row 5', gaveUp]);
  });

  test('of one line is shown where it differs', () => {
    const sides = ['old', 'new'].map((word) => `${'x'.repeat(LARGE)} ${word} ${'y'.repeat(LARGE)}`);
    expect(render(sides[0], sides[1]).slice(1).join('\n')).toMatch(/^-…x+ old y+…\n\+…x+ new y+…$/);
  });
});

test('a cut diff shows both sides', () => {
  const [before, after] = ['old', 'new'].map((word) =>
    range(200)
      .map((id) => `${word} ${id}`)
      .join('\n'),
  );
  expect(render(before, after, 5)).toEqual([
    '@@ -1,200 +1,200 @@',
    '-old 0',
    '-old 1',
    '… 198 more removed lines',
    '+new 0',
    '+new 1',
    '… 198 more lines',
  ]);
});

test('changed words are highlighted, unless the whole line changed', () => {
  const colours = new chalk.Instance({ level: 1 });
  expect(render('let a = 1;\n-\nold', 'let b = 1;\n-\nnew', 9, colours).slice(1)).toEqual([
    colours.green(`-let ${colours.inverse('a')} = 1;`),
    colours.red(`+let ${colours.inverse('b')} = 1;`),
    colours.dim(' -'),
    colours.green('-old'),
    colours.red('+new'),
  ]);
});

test('a wrapped row keeps its style, and wide characters take two cells', () => {
  expect(wrap('\x1b[31mab\x1b[7mc日\x1b[27m本\x1b[39m', 4)).toEqual([
    '\x1b[31mab\x1b[7mc\x1b[0m',
    '\x1b[31m\x1b[7m日\x1b[27m本\x1b[39m',
  ]);
});
