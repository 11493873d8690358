// Nothing is kept unseen: a one-off change in one file of a mechanical upgrade is on a page, and in the summary.
import fc from 'fast-check';
import { annotations, stepSummary } from '../../src/review/github';
import { holds } from '../support/holds';
import { entriesOf, printedPages, printedSummary, range, root, summaryOf } from './support';

type Lines = string[];
const each = (edit: (line: string) => string | Lines) => (lines: Lines) => lines.flatMap((line) => edit(line));
const shiftBy = (step) => each((line) => line.replace(/\d+(?=:\d)/, (number) => String(Number(number) + step)));
const isExport = (line) => line.startsWith('exports.');

/** Each file has names and numbers of its own, and its own mix of statements. */
const programOf = (id: number, kinds: number[]): Lines => [
  `function f${id}(a${id}, b${id}) {`,
  ...kinds.map((kind, at) => {
    const [name, number] = [`v${id}_${at}`, 10 * id + at];
    return [
      `  var ${name} = a${id} + ${number};`,
      `  send${at}(${name}, b${id}, ${number});`,
      `  if (${name} == ${number}) log('${name}', a${id});`,
    ][kind];
  }),
  `  total${id} = mix(a${id}, b${id}) * ${id + 2};`,
  `  return total${id};`,
  '}',
  `exports.f${id} = f${id};`,
];

const lintOf = (id: number, kinds: number[]): Lines => [
  `src/file${id}.js`,
  ...kinds.map((kind, at) => {
    const message = [`'v${at}' is never used`, `Expected ${at + 2} spaces`, 'Missing semicolon'][kind];
    return `  ${id + at + 1}:${kind + 1}  error  ${message}`;
  }),
  `  ${id + 20}:4  warning  Prefer min(a${id}, b${id}) + 1`,
  `${kinds.length + 1} problems`,
];

const SUITES = [
  {
    fileOf: programOf,
    upgrades: [
      each((line) => line.replace('var ', 'const ')),
      each((line) => line.replace(' == ', ' === ')),
      each((line) => line.replaceAll("'", '"')),
      each((line) => line.replace(/^ {2}/, '    ')),
      each((line) => line.replace(/;$/, '')),
      each((line) => line.replace(/mix\((\w+), (\w+)\)/, '$1.mix($2)')),
      each((line) => (line.startsWith('function') ? [line, '  trace();'] : line)),
      (lines: Lines) => [...lines.filter(isExport), ...lines.filter((line) => !isExport(line))],
    ],
  },
  {
    fileOf: lintOf,
    upgrades: [shiftBy(1), shiftBy(3), each((line) => line.replace('Missing semicolon', 'Missing a semicolon'))],
  },
];

/** A plant gives the lines with its change at one of them, and the line of a diff that has to show it. */
const inLine = (pattern: RegExp, replacement) => (lines: Lines, at: number) => {
  const line = lines[at].replace(pattern, replacement);
  return { lines: lines.with(at, line), sign: `+${line}` };
};
const PLANTS = {
  'a flipped operator': inLine(/ (\+|\*|===?) /, (_, sign) => ` ${{ '+': '-', '*': '/' }[sign] ?? '!='} `),
  'swapped arguments': inLine(/\((\w+), (\w+)/, '($2, $1'),
  'a changed number': inLine(/(?<= )\d+\b(?!:)/, (number) => String(Number(number) + 1)),
  'a changed column': inLine(/(?<=\d:)\d+/, (number) => String(Number(number) + 1)),
  'a line number out of step': inLine(/\d+(?=:\d)/, (number) => String(Number(number) + 100)),
  'a dropped line': (lines: Lines, at: number) => ({ lines: lines.toSpliced(at, 1), sign: undefined }),
  'a line moved to the end': (lines: Lines, at: number) => {
    // That is where an export was before the upgrade.
    return { lines: isExport(lines[at]) ? lines : [...lines.toSpliced(at, 1), lines[at]], sign: undefined };
  },
  'a line moved past the return': (lines: Lines, at: number) => {
    const end = lines.findIndex((line) => line.includes('return'));
    return { lines: at < end ? lines.toSpliced(at, 1).toSpliced(end, 0, lines[at]) : lines, sign: undefined };
  },
};

const files = fc.array(fc.array(fc.nat(2), { minLength: 2, maxLength: 6 }), { minLength: 6, maxLength: 24 });

test.each(Object.keys(PLANTS))('%s is never kept unseen', (name) => {
  let [planted, early] = [0, 0];
  const choices = [files, fc.nat(1), fc.array(fc.nat(), { minLength: 1, maxLength: 4 }), fc.nat(), fc.nat()];
  holds(
    choices,
    (mixes, suite, picks, victimPick, linePick) => {
      const { fileOf, upgrades } = SUITES[suite];
      const chosen = upgrades.filter((_, index) => picks.some((pick) => pick % upgrades.length === index));
      const before = mixes.map((kinds, id) => fileOf(id, kinds));
      const upgraded = before.map((lines) => chosen.reduce((result, upgrade) => upgrade(result), lines));
      const victim = victimPick % before.length;
      const old = before[victim].join('\n');
      // Only a line that the upgrade did not bring in, since to drop one of those is no edit at all.
      const candidates = upgraded[victim]
        .map((line, at) => ({ line, ...PLANTS[name](upgraded[victim], at) }))
        .filter(
          ({ line, lines }) => !/trace|^}/.test(line) && ![old, upgraded[victim].join('\n')].includes(lines.join('\n')),
        );
      if (candidates.length === 0) return;
      planted++;
      const { line, lines, sign } = candidates[linePick % candidates.length];
      const pairs = upgraded.with(victim, lines).map((after, id) => [before[id].join('\n'), after.join('\n')]);
      const entries = entriesOf(pairs).filter(({ change }) => !change.before.equals(change.after));

      const pages = printedPages(entries);
      const own = pages.filter((page) => page.split('\n')[1].includes(` ${victim}.txt`));
      const page = own.find((text) => !/^\S+ remastered, \d+ files/.test(text));
      if (pages.indexOf(page) < 5) early++;
      // A dropped line is shown as it was before the upgrade, and a move may be told as that of the other line.
      const words = line.match(/[a-z]\w*/g).filter((word) => !/^(const|a)$/.test(word));
      // A changed line that happens to equal another old one is shown between the lines that came and went.
      if (sign)
        expect(page.split('\n')).toContain(
          before[victim].includes(sign.slice(1)) && !page.includes(sign) ? ` ${sign.slice(1)}` : sign,
        );
      else expect(page).toMatch(new RegExp(`^[-+ ~].*${words.toSorted((a, b) => b.length - a.length)[0]}`, 'm'));

      const summary = summaryOf(entries);
      expect(printedSummary(entries)).toMatch(new RegExp(`^ {5}updated {2}${victim}\\.txt`, 'm'));
      expect(annotations(summary, root).join('\n')).toContain(`::notice file=${victim}.txt,`);
      expect(stepSummary(summary, 1e6)).toContain(`diff\nupdated  ${victim}.txt`);
    },
    50,
  );
  expect(planted).toBeGreaterThan(10);
  expect(early / planted).toBeGreaterThanOrEqual(0.9);
});

/** An upgrade's old and new text, with `@` for a name, and a one-off that is the same edit in another kind of place. */
const LOOKALIKES = {
  'brackets that mattered': ['x = (@ + b);', 'x = @ + b;', 'zzz = (net + tax) * rate;', 'zzz = net + tax * rate;'],
  'brackets after a sign': ['x = @ && b || d;', 'x = (@ && b) || d;', 'zzz = !a && b;', 'zzz = !(a && b);'],
  'a space dropped from a selector': ['  color: @;', '  color:@;', '.zzz .active {', '.zzz.active {'],
  'a space put into a selector': ['  color:@;', '  color: @;', '.zzz.active {', '.zzz .active {'],
  'a call joined to a comment': ['const @ =\nload();', 'const @ = load();', '// zzz a\ncheck();', '// zzz a check();'],
  'a semicolon after a condition': ['const @ = 1', 'const @ = 1;', 'if (zzz)', 'if (zzz);'],
  'a semicolon after a condition, among calls': ['@(a)', '@(a);', 'else if (zzz)', 'else if (zzz);'],
  'the only one of a line': [
    '@();\nfree();\nfree();\n}',
    '@();\nfree();\n}',
    'zzz();\nfree();\nreturn;',
    'zzz();\nreturn;',
  ],
  'a port among line numbers': ['@.js:10:5 semi', '@.js:11:5 semi', 'zzz db.internal:5432', 'zzz db.internal:5433'],
  'a time among line numbers': ['@.js:10:5 semi', '@.js:11:5 semi', 'zzz at 9:30', 'zzz at 10:30'],
  'an indented key among list items': ['@:\n- a', '@:\n  - a', 'zzz: 1', '  zzz: 1'],
  'the blank line before a rule': ['# @\n\n\ntext', '# @\n\ntext', 'zzz\n\n---', 'zzz\n---'],
  'the same flag under another key': ['"map": false,', '"map": true,', '"zzz": false,', '"zzz": true,'],
  'the same number under another key': ['"version": 1,', '"version": 2,', '"zzz": 1,', '"zzz": 2,'],
  'the same key in another object': ['meta:\n  on: 0', 'meta:\n  on: 1', 'zzz:\n  on: 0', 'zzz:\n  on: 1'],
  'the same line out of another object': [
    'meta:\n  on: 1\n  @: 1',
    'meta:\n  @: 1',
    'zzz:\n  on: 1\n  b: 1',
    'zzz:\n  b: 1',
  ],
};

test.each(Object.keys(LOOKALIKES))('%s is never kept unseen', (name) => {
  const [before, after, oddBefore, oddAfter] = LOOKALIKES[name];
  // Some files have the usual edit more than once, and a review may be of one file alone.
  const repeats = fc.oneof(
    fc.array(fc.integer({ min: 1, max: 3 }), { minLength: 4, maxLength: 60, size: 'max' }),
    fc.array(fc.integer({ min: 4, max: 20 }), { minLength: 1, maxLength: 3 }),
  );
  holds(
    [repeats, fc.nat(), fc.nat()],
    (counts, victimPick, placePick) => {
      const victim = victimPick % counts.length;
      const textOf = (id: number, usual: string, odd: string) => {
        const parts = range(counts[id]).map((at) => usual.replace('@', `n${id}_${at}`));
        if (id === victim) parts.splice(placePick % (parts.length + 1), 0, odd);
        return parts
          .map(
            (part, at) =>
              `${part}\n${range(4)
                .map((line) => `same${at}_${line}\n`)
                .join('')}`,
          )
          .join('');
      };
      const entries = entriesOf(counts.map((_, id) => [textOf(id, before, oddBefore), textOf(id, after, oddAfter)]));
      expect(printedPages(entries)[0]).toContain('zzz');
      expect(printedSummary(entries).split('\n')[2]).toMatch(new RegExp(`^ {5}updated {2}${victim}\\.txt`));
    },
    20,
  );
});

test('lint output in which every line number has shifted takes one page', () => {
  const before = [...Array(50).keys()].map((id) => lintOf(id, [2, 2, 2, id % 3]));
  const pages = printedPages(entriesOf(before.map((lines) => [lines.join('\n'), shiftBy(1)(lines).join('\n')])));
  expect(pages.map((page) => page.split('\n')[0])).toEqual(['[1/1] remastered, 50 files: line numbers +1']);
});

test('an example of lines that were joined has all of them', () => {
  const joined = (lines: string[]) => [lines.join('\n'), lines.map((line) => line.trim()).join('')];
  const others = range(5).map((id) => joined([`y${id} = more(`, `  b${id}`, ');']));
  const [first] = printedPages(entriesOf([joined(['x = a.', '  wrap + more(', '  b', ');']), ...others]));
  expect(first).toContain('-x = a.\n-  wrap + more(\n-  b\n-);\n+x = a.wrap + more(b);');
});
