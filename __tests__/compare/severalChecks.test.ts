import fc from 'fast-check';
import { examine } from '../../src/checks/check';
import { findUnsettled, resolveSharedOverrides } from '../../src/checks/sharedOverrides';
import { dimensionChain, overrideChain } from '../../src/compare/chain';
import { findConflicts } from '../../src/compare/conflicts';
import { Output } from '../../src/text/output';
import { holds } from '../support/holds';

type Disk = Record<string, string>;

const chainOf = ({ base, dimensions, override }) =>
  override ? overrideChain(base, override) : dimensionChain(base, dimensions);

/** One remaster run of a test file that has a test for each check. */
function run(disk: Disk, checks) {
  const file = {
    disk: {
      read: (path) => (path in disk ? Buffer.from(disk[path]) : null),
      startingWith: (prefix) => Object.keys(disk).filter((path) => path.startsWith(prefix)),
      leadsTo: () => false,
    },
    view: { policy: { shared: false } },
    guard: { checkPath() {}, checkChange() {} },
  };
  const results = checks.map((check) => {
    return examine({ file, attempt: { name: 't' } } as never, chainOf(check), Output.of(check.text, {}) as Output);
  });
  const claims = results.map(({ claim }) => claim);
  const conflicts = findConflicts(claims, (path) => path);
  const failsStrict = results.some(({ plan }) => plan);
  const isFree = (result) => !conflicts.some(({ claim }) => claim === result.claim);
  conflicts.push(...findUnsettled(file as never, results.filter(isFree)));
  const proceeding = results.filter(isFree);
  resolveSharedOverrides(file as never, proceeding);

  const after = { ...disk };
  const wanted = new Map();
  for (const change of proceeding.flatMap(({ plan }) => plan?.changes ?? [])) {
    const text = change.after?.toString();
    if (wanted.has(change.path)) expect([change.path, text]).toEqual([change.path, wanted.get(change.path)]);
    wanted.set(change.path, text);
    if (text === undefined) delete after[change.path];
    else after[change.path] = text;
  }
  return { after, claims, failsStrict, hasConflict: conflicts.length > 0 };
}

const DIMENSIONS = [
  [],
  [['22']],
  [['20']],
  [['linux']],
  [['22'], ['linux']],
  [['20'], ['linux']],
  [['22'], ['win']],
  [['22', '20']],
];
const text = fc.constantFrom('A', 'B', '');
const worlds = (bases: string[]) => {
  const base = fc.constantFrom(...bases);
  const check = fc.oneof(
    { weight: 6, arbitrary: fc.record({ base, dimensions: fc.constantFrom(...DIMENSIONS), text }) },
    fc.record({ base, override: fc.constantFrom('a.22.txt', 'own.txt'), text }),
  );
  return fc.array(check, { minLength: 2, maxLength: 4 }).chain((checks) => {
    const names = checks.flatMap((own) => chainOf(own as never).links.map(({ path }) => path));
    const disk = fc.dictionary(fc.constantFrom(...names), fc.constantFrom('A\n', 'B\n', '', 'A\r\n'), {
      noNullPrototype: true,
    });
    return fc.record({ checks: fc.constant(checks), disk });
  });
};

describe.each([
  ['one base', ['a.txt']],
  ["bases that are each other's overrides", ['a.txt', 'a.linux.txt', 'a.22.txt']],
])('several checks of %s', (_, bases) => {
  test('one run settles them, or is a conflict', () => {
    holds(
      [worlds(bases)],
      ({ checks, disk }) => {
        const first = run(disk, checks);
        if (!first.hasConflict)
          expect(run(first.after, checks)).toEqual({
            after: first.after,
            claims: expect.any(Array),
            failsStrict: false,
            hasConflict: false,
          });
      },
      1500,
    );
  });

  test('no file comes and goes for ever, even in a conflict', () => {
    holds(
      [worlds(bases)],
      ({ checks, disk }) => {
        const last = checks.reduce((before) => run(before, checks).after, disk);
        expect(run(last, checks).after).toEqual(last);
      },
      500,
    );
  });

  test('strict fails exactly when remastering changes something or finds a conflict', () => {
    holds(
      [worlds(bases)],
      ({ checks, disk }) => {
        const { after, failsStrict, hasConflict } = run(disk, checks);
        const isChanged = Object.keys({ ...disk, ...after }).some((path) => disk[path] !== after[path]);
        expect(failsStrict).toBe(isChanged || hasConflict);
      },
      500,
    );
  });
});

test("deleting as redundant what is another's base is a conflict by the claims alone, as between test files", () => {
  const { claims } = run({ 'a.txt': 'A\n', 'a.linux.txt': 'A\n' }, [
    { base: 'a.txt', dimensions: [['linux']], text: 'A' },
    { base: 'a.linux.txt', dimensions: [['linux']], text: 'A' },
  ]);
  expect(findConflicts(claims, (path) => path)).toEqual([{ path: 'a.linux.txt', claim: claims[0], rival: claims[1] }]);
});
