import chalk from 'chalk';
import { applyPatch } from 'diff';
import fc from 'fast-check';
import { renderDiff } from '../../src/review/diff';
import { diffChange, LARGE, type TextDiff } from '../../src/review/diffChange';
import { diffLarge } from '../../src/review/diffLarge';
import { findEdits } from '../../src/review/findEdits';
import { wrap } from '../../src/review/wrap';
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

test('comparing in windows finds every difference', () => {
  const edits = fc.array(fc.tuple(fc.nat(599), fc.nat(3), fc.array(line, { maxLength: 3 })), { maxLength: 12 });
  holds(
    [edits, fc.boolean()],
    (splices, exact) => {
      const before = range(600).map((id) => (id % 7 === 0 ? '}' : `line é ${id}`));
      const after = splices.reduce((result, [at, count, added]) => result.toSpliced(at, count, ...added), before);
      const [old, now] = [before, after].map((side) => Buffer.from(side.join('\n') + (exact ? '\n' : '')));
      const diff = diffLarge(old, now, exact);
      const patched = diff.spans.reduceRight((result, { from, to, newFrom, newTo }) => {
        return result.toSpliced(from, to - from, ...diff.after.slice(newFrom, newTo));
      }, before);
      expect(patched).toEqual(after);
      expect([diff.before.length, diff.after.length]).toEqual([before.length, after.length]);
    },
    60,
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
    expect(render(null, before, 3)).toEqual([
      expect.stringMatching(/^@@ -0,0 \+1,/),
      '+line 0',
      '+line 1',
      expect.stringContaining('more lines'),
      '… The rest is too large to compare line by line.',
    ]);
    expect(
      render(
        before,
        text((id) => `${id < 5 ? 'line' : 'row'} ${id}`),
      ).slice(1),
    ).toEqual(['The first difference is at line 6:', '-line 5', '+row 5']);
  });

  test('of one line is shown where it differs', () => {
    const sides = ['old', 'new'].map((word) => `${'x'.repeat(LARGE)} ${word} ${'y'.repeat(LARGE)}`);
    expect(render(sides[0], sides[1]).slice(2).join('\n')).toMatch(/^-…x+ old y+…\n\+…x+ new y+…$/);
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
