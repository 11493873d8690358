import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import chalk from 'chalk';
import { dimensionChain } from '../../src/compare/chain';
import { planCheck } from '../../src/compare/planCheck';
import { appliedEntry } from '../../src/model/run';
import { diffChange } from '../../src/review/diff/diffChange';
import { annotations, stepSummary } from '../../src/review/github';
import { remasteredMessage, strictMessage } from '../../src/review/messages';
import { summarize, summaryLines } from '../../src/review/summary';
import { jsonNormalizer } from '../../src/text/normalizers';
import { Output } from '../../src/text/output';

const root = path.resolve('/project');
const policy = { mode: 'strict' as const, shared: false, watch: false, byDefault: true };
const view = { root, policy, diffLines: 12, expand: false };
const lines = (count, lineOf) => Array.from({ length: count }, (_, index) => lineOf(index)).join('\n');

function shown(file, output, options = {}, dimensions = [], name = 'a.txt') {
  const base = path.join(root, name);
  const files = {
    read: (own) => (own === base ? Buffer.from(file) : null),
    startingWith: () => [],
    leadsTo: () => false,
  };
  const { changes, comparison } = planCheck(dimensionChain(base, dimensions), Output.of(output, options), files, false);
  return [{ change: changes[0], comparison, diff: () => diffChange(changes[0], comparison.expected) }];
}
const strict = (...args: Parameters<typeof shown>) =>
  stripVTControlCharacters(strictMessage(shown(...args), view, 'ci'));

test.each([
  ['invisible', strict('a\tb\ntrailing\nplain\n', 'a b\ntrailing  \n\x1b[31mplain\r\u202e!')],
  ['exact', strict('a\r\nb\n', 'a\nb', { exact: true })],
  ['long-line', strict(`${'x'.repeat(5000)}old${'y'.repeat(5000)}`, `${'x'.repeat(5000)}new${'y'.repeat(5000)}`)],
  [
    'cut',
    strict(
      lines(40, (n) => `line ${n}`),
      lines(40, (n) => `line ${n % 10 === 5 ? 'changed' : n}`),
    ),
  ],
  [
    'work-limit',
    strict(
      lines(100_000, (n) => `old ${n}`),
      lines(100_000, (n) => `new ${n}`),
    ),
  ],
  [
    'merge-markers',
    strict('<<<<<<< ours\n[1]\n', '[1]', { normalizer: jsonNormalizer }).replace(/(not JSON:).*/, '$1 …'),
  ],
  ['code-page', strict(Buffer.from('café', 'latin1'), 'café')],
  ['new-override', stripVTControlCharacters(remasteredMessage(shown('old', 'new', {}, [['22']]), view))],
])('the message for %s', (name, message) => {
  expect(message).not.toMatch(/[^\P{Cc}\n]/u);
  expect(message.length).toBeLessThan(1000);
  goldenMaster.check(message, `__golden__/messages/${name}.txt`);
});

test('--expand shows the whole diff', () => {
  expect(strictMessage(shown('old', lines(500, String)), { ...view, expand: true }, 'ci')).toContain('+499');
});

const entryOf = (before, after, index) => appliedEntry(shown(before, after, {}, [], `${index}.txt`)[0].change);

test("long lists are cut, and stay within GitHub's limits", () => {
  const entries = Array.from({ length: 300 }, (_, index) =>
    entryOf(
      'old',
      lines(50, () => `${index} ${'é'.repeat(500)}`),
      index,
    ),
  );
  const summary = summarize(root, { mode: 'update', passed: 0, entries });
  const printed = summaryLines(summary, new chalk.Instance({ level: 0 }));
  expect([printed.length, printed.at(-3)]).toEqual([25, '     … and 290 more']);
  expect(annotations(summary, root)).toHaveLength(10);
  expect(annotations(summary, root).at(-1)).toContain('291 more files');
  const markdown = stepSummary(summary, 30_000);
  expect(Buffer.byteLength(markdown)).toBeLessThanOrEqual(30_000);
  expect(markdown).toMatch(/```\n\nMore changes are in the job log/);
});
