import fc from 'fast-check';
import { dimensionChain, overrideChain } from '../../src/compare/chain';
import { planCheck, planMirror, planRemoval } from '../../src/compare/planCheck';
import { reconcile } from '../../src/compare/reconcile';
import { inApplyOrder, reverse } from '../../src/model/change';
import { decode, tidy } from '../../src/text/encoding';
import { jsonNormalizer, whitespaceNormalizer, scrub, scrubAnsi, scrubUuids } from '../../src/text/normalizers';
import { numbersWithin } from '../../src/text/numbersWithin';
import { Output } from '../../src/text/output';
import { serialize } from '../../src/text/serialize';
import { holds } from '../support/holds';

type Disk = Map<string, Buffer>;

const filesOf = (disk: Disk) => ({
  read: (path) => disk.get(path) ?? null,
  startingWith: (prefix) => [...disk.keys()].filter((path) => path.startsWith(prefix)),
  leadsTo: () => false,
});

function applied(disk: Disk, changes): Disk {
  const after = new Map(disk);
  for (const change of inApplyOrder(changes)) {
    expect(disk.get(change.path) ?? null).toEqual(change.before);
    if (change.after) after.set(change.path, change.after);
    else after.delete(change.path);
  }
  return after;
}

function resolved(disk: Disk, chain, exact: boolean) {
  const bytes = disk.get(chain.links.find(({ path }) => disk.has(path))?.path) ?? Buffer.alloc(0);
  return exact || decode(bytes) === undefined ? bytes.toString('hex') : tidy(decode(bytes), false);
}

const VALUES = [
  ['20', '22', '3.12'],
  ['linux', 'win32'],
  ['x64', 'arm'],
];
const environments = (count: number) =>
  VALUES.slice(0, count).reduce(
    (all, values) => all.flatMap((start) => values.map((value) => [...start, [value]])),
    [[]],
  );
const chainOf = (environment) => dimensionChain('a.txt', environment);

const pieces = ['A', 'a', '1', '1.01', ' ', '\n', '\r', '\r\n', '\uFEFF', '\uD800', '\x1b[1m', '{"b":1,"a":2}'];
const text = fc.oneof(
  fc.constantFrom('', 'A', 'B'),
  fc.array(fc.constantFrom(...pieces), { maxLength: 4 }).map((own) => own.join('')),
);
const content = fc.oneof(
  { weight: 6, arbitrary: fc.constantFrom('', 'A\n', 'B\n', 'A\r\n').map((own) => Buffer.from(own)) },
  text.map((own) => Buffer.from(own)),
  fc.constantFrom(Buffer.from([0xe9]), Buffer.from('\uFEFFA', 'utf16le')),
);

// Some of them are not idempotent, and one can throw.
const normalizers = [
  whitespaceNormalizer,
  scrubAnsi,
  scrubUuids,
  scrub(/\d+/, 'n'),
  (own) => own.toUpperCase(),
  (own) => `${own}!`,
  (own) => own.slice(1),
  jsonNormalizer,
];
const options = fc.record(
  {
    exact: fc.boolean(),
    normalizer: fc.subarray(normalizers, { maxLength: 2 }),
    equals: fc.constant(numbersWithin({ absolute: 0.1 })),
  },
  { requiredKeys: [] },
);
const value = fc.oneof(
  { weight: 5, arbitrary: text },
  text.map((own) => Buffer.from(own)),
  fc
    .jsonValue({ maxDepth: 2 })
    .map((own) => serialize({ id: 1, own }, 'a.json', { redact: ['id', '**.a'] }, String).content),
);
const output = fc
  .tuple(value, options)
  .map(([given, own]) => {
    try {
      return Output.of(given, own);
    } catch {
      return undefined;
    }
  })
  .filter(Boolean);

const world = fc.integer({ min: 0, max: 3 }).chain((count) => {
  const all = environments(count);
  const names = [...new Set(all.flatMap((environment) => chainOf(environment).links.map(({ path }) => path)))];
  const disk = fc.array(fc.tuple(fc.constantFrom(...names), content), { maxLength: 2 * names.length, size: 'max' });
  return fc.record({ all: fc.constant(all), own: fc.constantFrom(...all), disk: disk.map((files) => new Map(files)) });
});

test('it settles, also with shared, a fallback or an overridePath', () => {
  const kind = fc.constantFrom('dimensions', 'fallback', 'override');
  holds([world, output, fc.boolean(), kind], ({ own, disk }, output, shared, kind) => {
    const withFallback = own.map((values, index) => (index === 0 ? [...new Set([...values, '20'])] : values));
    const chain =
      kind === 'override' ? overrideChain('a.txt', 'a.22.txt') : chainOf(kind === 'fallback' ? withFallback : own);
    const { changes } = planCheck(chain, output, filesOf(disk), shared);
    const after = applied(disk, changes);
    expect(planCheck(chain, output, filesOf(after), shared).changes).toEqual([]);
    expect(applied(after, changes.map(reverse))).toEqual(disk);
    for (const { path, fallback } of chain.links) if (fallback) expect(after.get(path)).toBe(disk.get(path));
  });
});

test('a matching file is not rewritten, and a difference always has a change', () => {
  holds([world, output], ({ own, disk }, output) => {
    const chain = chainOf(own);
    const file = disk.get(chain.links.find(({ path }) => disk.has(path))?.path);
    const { changes } = planCheck(chain, output, filesOf(disk), false);
    if (file ? output.compare(file).match : output.isEmpty) expect(changes.filter(({ after }) => after)).toEqual([]);
    else expect(changes).not.toEqual([]);
  });
});

test('it stays in its lane', () => {
  holds(
    [world, output],
    ({ all, own, disk }, output) => {
      const isNewBase = !chainOf(own).links.some(({ path }) => disk.has(path));
      const after = applied(disk, planCheck(chainOf(own), output, filesOf(disk), false).changes);
      for (const other of all.filter((environment) => environment !== own).map(chainOf)) {
        if (isNewBase && !other.links.some(({ path }) => disk.has(path))) continue;
        expect(resolved(after, other, output.exact)).toBe(resolved(disk, other, output.exact));
      }
    },
    3000,
  );
});

test('environments that are checked in one run all settle together', () => {
  holds([world, fc.array(fc.constantFrom('', 'A', 'B'), { minLength: 12, maxLength: 12 })], ({ all, disk }, texts) => {
    const lanes = all.map((environment, index) => {
      const [chain, output] = [chainOf(environment), Output.of(texts[index], {})];
      return { chain, output, isChanging: planCheck(chain, output, filesOf(disk), false).changes.length > 0 };
    });
    const after = applied(disk, reconcile(lanes, filesOf(disk), false).changes.flat());
    for (const { chain, output } of lanes) expect(planCheck(chain, output, filesOf(after), false).changes).toEqual([]);
  });
});

test('a file of a tree settles, and stays even if it is empty', () => {
  holds([fc.option(content), fc.option(output, { nil: undefined })], (before, output) => {
    const plan = (file) => (output ? planMirror('a', output, file) : planRemoval('a', file));
    const [change] = plan(before).changes;
    const after = change ? change.after : before;
    expect(after !== null).toBe(output !== undefined);
    expect(plan(after).changes).toEqual([]);
  });
});

test('a chain has larger subsets first, then key order, and a fallback after the current value', () => {
  const names = (base, dimensions) =>
    dimensionChain(base, dimensions)
      .links.map(({ path }) => path)
      .join(' ');
  expect(names('a', [['x'], ['y'], ['z']])).toBe('a.x.y.z a.x.y a.x.z a.y.z a.x a.y a.z a');
  expect(names('a.b.t', [['314', '313'], ['os']])).toBe('a.b.314.os.t a.b.314.t a.b.313.os.t a.b.313.t a.b.os.t a.b.t');
});
