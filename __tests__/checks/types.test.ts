import path from 'node:path';
import { Project } from '../support/Project';

const USES = `import { expect } from '@jest/globals';
import { discoverTestCases, scrub, scrubUuids, sortLines, type CheckOptions, type GoldenMaster } from 'jest-remaster';
type Same<A, B> = [A, B] extends [B, A] ? true : false;
const isSync = <T,>(value: T, ..._: Same<T, void> extends true ? [] : [never]) => value;
const isAsync = <T,>(value: T, ..._: Same<T, Promise<void>> extends true ? [] : [never]) => value;
const [one] = discoverTestCases('cases');
const plain: CheckOptions = { normalizer: [scrubUuids.unnumbered, scrub(/a/, 'a').unnumbered, sortLines] };
const equals = async () => true;

isSync(goldenMaster.check('a', 'a', plain));
isSync(goldenMaster.check({}, 'a', { redact: ['a', { id: expect.any(Number), b: [{ c: expect.anything() }] }] }));
isSync(goldenMaster.checkFiles(one, { a: 'a', b: () => 1 }));
isSync(goldenMaster.withDefaults(plain).checkTree('a', 'b'));
isSync(expect(() => {}).toThrowGolden('a', plain));

isAsync(goldenMaster.check({ a: 1 }, 'a', { serializer: ({ a }) => a.toFixed(), normalizer: async (text) => text.trim() }));
isAsync(goldenMaster.checkFiles(one, { a: 'a', b: Promise.resolve('b') }));
isAsync(goldenMaster.checkFiles(one, async () => ({ a: 'a' })));
isAsync(goldenMaster.checkFiles(one, { a: 'a' }, { normalizer: [sortLines, async (text) => text] }));
isAsync(goldenMaster.checkAll(['a'], one, { equals, suffix: '.txt' }));
isAsync(goldenMaster.checkEach(one, { equals, runner: ({ id }) => id, extractors: { '.txt': (id) => id.trim() } }));
isAsync(goldenMaster.checkTree('a', 'b', { equals, ignore: '*.log' }));
isAsync(goldenMaster.withDefaults({ equals }).withDefaults(plain).check('a', 'a'));
isAsync(expect('a').toMatchGolden({ equals }));
isAsync(expect(Promise.reject(1)).rejects.toThrowGolden());

const price = ({ qty, country }: { qty: number; country: 'DE' | 'US'; tags?: string[] }) => qty + country.length;
isSync(goldenMaster.checkCombinations(price, { qty: [1], country: ['DE', 'US'], tags: [['a']] }, 'a', plain));
isSync(goldenMaster.checkCombinations(({ a, b }) => a.toFixed() + b?.trim(), { a: [1], b: ['x', null] }, 'a', { unordered: '.' }));
isSync(goldenMaster.checkCombinations((inputs) => price(inputs), { qty: [1], country: ['DE'] } as const, 'a'));
isAsync(goldenMaster.checkCombinations(async ({ a }) => a, { a: [1] }, 'a', { serializer: (a) => a.toFixed() }));
isAsync(goldenMaster.checkCombinations(price, { qty: [1], country: ['DE'] }, 'a', { equals, normalizer: scrub('a', 'a') }));
// @ts-expect-error
goldenMaster.checkCombinations(price, { qty: [1], country: ['FR'] }, 'a');
// @ts-expect-error
goldenMaster.checkCombinations(price, { qty: [1] }, 'a');
// @ts-expect-error
goldenMaster.checkCombinations(({ a }) => a.trim(), { a: [1] }, 'a');
// @ts-expect-error
goldenMaster.checkCombinations(({ b }) => b, { a: [1] }, 'a');

export const master: GoldenMaster = goldenMaster.withDefaults({ byDefault: false });
// @ts-expect-error
goldenMaster.check({}, 'a', { redact: { id: 1 } });
// @ts-expect-error
isSync(goldenMaster.check('a', 'a', { equals }));
`;

test('the types say which checks must be awaited', () => {
  const compilerOptions = { module: 'node16', strict: true, noEmit: true, skipLibCheck: true, types: ['node'] };
  const project = new Project({ 'tsconfig.json': JSON.stringify({ compilerOptions }), 'a.cts': USES });
  const tsc = path.join(project.workspace, 'node_modules', 'typescript', 'lib', 'tsc.js');
  expect(project.node([tsc])).toMatchObject({ stdout: '', status: 0 });
});
