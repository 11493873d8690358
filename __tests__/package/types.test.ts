import path from 'node:path';
import { Project } from '../support/Project';

const USES = `
const [testCase] = discoverTestCases('cases');
const sync: void = goldenMaster.check({ a: 1 }, 'a.txt', { serializer: (value) => value.a.toFixed() });
const later: Promise<void> = goldenMaster.check(async () => 'text', new URL('file:///a'), { normalizer: [scrubAnsi] });
const all: Promise<void> = goldenMaster.checkAll(Promise.resolve(['a']), testCase, { suffix: '.txt' });
goldenMaster.checkEach(testCase, { runner: async ({ id }) => ({ id }), extractors: { '.txt': (result) => result.id.trim() } }).then(() => {});
expect('a').toMatchGolden();
expect('a').toMatchGolden('a.txt', { exact: true });
void expect(Promise.resolve('a')).resolves.toMatchGolden({ suffix: '.md' }).then(() => [sync, later, all]);
// @ts-expect-error
goldenMaster.check('a', 'a.txt', { normaliser: scrubAnsi });
// @ts-expect-error
goldenMaster.checkAll('text', testCase);
// @ts-expect-error
goldenMaster.checkTree('a', 'b', { dimensions: {} });
// @ts-expect-error
expect('a').toMatchGolden({ suffix: 1 });
`;

test('an import brings the types, for @types/jest and @jest/globals, in CommonJS and ESM', () => {
  const imports = "import { discoverTestCases, scrubAnsi } from 'jest-remaster';";
  const compilerOptions = { module: 'node16', strict: true, noEmit: true, skipLibCheck: true, types: ['jest', 'node'] };
  const project = new Project({
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'ambient.cts': imports + USES,
    'imported.mts': `${imports} import { expect } from '@jest/globals'; ${USES}`,
    'environment.mts': `import { withRemaster } from 'jest-remaster';
      import type { ReporterOptions } from 'jest-remaster/reporter';
      import { TestEnvironment } from 'jest-environment-node';
      export const options: ReporterOptions = { obsolete: 'fail' };
      export default class extends withRemaster(TestEnvironment) { override async setup() { await super.setup(); } }`,
  });
  const tsc = path.join(project.workspace, 'node_modules', 'typescript', 'lib', 'tsc.js');
  expect(project.node([tsc])).toMatchObject({ stdout: '', status: 0 });
});

test('the declarations hold under TypeScript 5.4, without skipLibCheck', () => {
  const compilerOptions = { module: 'node16', target: 'es2022', strict: true, noEmit: true, types: ['jest', 'node'] };
  const imports = `import { discoverTestCases, scrubAnsi } from 'jest-remaster';
    import 'jest-remaster/jsdom';
    import 'jest-remaster/reporter';`;
  const project = new Project(
    { 'tsconfig.json': JSON.stringify({ compilerOptions }), 'a.cts': `${imports + USES} export const n: number = '';` },
    { major: 29 },
  );
  const { stdout } = project.node([path.join(project.workspace, 'node_modules', 'typescript-5.4', 'lib', 'tsc.js')]);
  // Other packages' faults are not ours to fix. The one planted in a.cts shows that the compiler got to the types.
  const faults = stdout.split('\n').filter((line) => /^a\.cts|^\S*jest-remaster\/dist\//.test(line));
  expect(faults).toEqual([expect.stringMatching(/^a\.cts.*'string' is not assignable to type 'number'/)]);
});
