import fs from 'node:fs';
import path from 'node:path';
import { checkout } from '../../scripts/workspace';
import { pack, Scratch } from './Scratch';

jest.setTimeout(600_000);

const TYPES = `import { discoverTestCases, runProcess } from 'jest-remaster';
  import type { ReporterOptions } from 'jest-remaster/reporter';
  import 'jest-remaster/jsdom';
  import 'jest-remaster/sequencer';
  export const options: ReporterOptions = { obsolete: 'fail' };
  export const code: Promise<number> = runProcess('node').then(({ exitCode }) => exitCode);
  goldenMaster.check('a', discoverTestCases('cases')[0].expected());
  expect('a').toMatchGolden('a.txt');
  // @ts-expect-error
  expect('a').toMatchGolden({ suffix: 1 });`;

const FILES = {
  'package.json': '{ "name": "user", "private": true }',
  'jest.config.js': "module.exports = { preset: 'jest-remaster' };",
  'cases/one/in.txt': 'one',
  'a.test.js': `/** @remaster-parallel */
    const { discoverTestFiles, runProcess } = require('jest-remaster');
    test.each(discoverTestFiles('cases', '{in,other}.txt'))('%s', async (testCase) => {
      const { stdout } = await runProcess('node', ['-p', 'process.argv[1].toUpperCase()', testCase.read()]);
      expect(stdout).toMatchGolden(testCase.expected({ suffix: '.out' }));
    });`,
  'name.js': "exports.name = () => 'real';",
  'people/one/name.json': '"patched"',
  'patch.test.js': `const patcher = new PatchRegistry().addFilePatch('name.json', { target: './name#name' });
    test.each(require('jest-remaster').discoverTestCases('people'))('%s', (testCase) =>
      patcher.mock(testCase, () => expect(require('./name').name()).toBe('patched')));`,
  'dom.spec.js': "/** @jest-environment jest-remaster/jsdom */ test('t', () => expect(document.body).toMatchGolden());",
  'tsconfig.json':
    '{ "compilerOptions": { "module": "node16", "strict": true, "noEmit": true, "types": ["jest", "node"] } }',
  'ambient.ts': TYPES,
  'imported.mts': `import { expect } from '@jest/globals';\n${TYPES}`,
};

const page = fs.readFileSync(path.join(checkout, 'docs', 'setup.md'), 'utf8');

let tarball: string;
let tools: Scratch;
let registry: string;

beforeAll(() => {
  tarball = pack();
  tools = new Scratch().write({ 'package.json': '{}' });
  tools.must('npm install --ignore-scripts pnpm@10 @yarnpkg/cli-dist@4');
  registry = tools.must('npm config get registry').trim().replace(/\/$/, '');
});

describe.each([30, 29])('Jest %d', (major) => {
  test.each([
    ['npm', 'npm install --save-dev', 'npx', ''],
    ['pnpm', 'pnpm add --save-dev', 'pnpm exec', ''],
    ['yarn', 'yarn add --dev', 'yarn', `expect@${major}`],
  ])('%s', (_, add, run, extra) => {
    const project = new Scratch({ YARN_NPM_REGISTRY_SERVER: registry, YARN_ENABLE_TELEMETRY: '0' }).write(FILES);
    const withTools = (line: string) => `PATH="${tools.path('node_modules/.bin')}:$PATH"\n${line}`;
    const typed = (line: string) => project.sh(withTools(line));
    const succeeds = (line: string) => project.must(withTools(line));
    const documented = page.split('\n').find((line) => line.startsWith(add));
    succeeds(`cp "${tarball}" . && ${documented.replaceAll('@30', `@${major}`)}`);
    expect(succeeds(`${run} jest --version`)).toMatch(new RegExp(`^${major}\\.`));

    const first = typed(`${run} jest`);
    expect(first.output).toContain(`Run: ${add} jest-environment-jsdom`);
    expect(first.output).toContain(`: ${run} jest-remaster review`);
    expect(project.read('cases/one/in.out')).toBe('ONE\n');
    expect(succeeds(`${run} jest-remaster review`)).toContain('ONE');
    succeeds(`${run} jest-remaster undo && test ! -e cases/one/in.out`);

    const types = `typescript@6.0 @types/node@20 @types/jest@${major} @jest/globals@${major} ${extra}`;
    succeeds(`${add} jest-environment-jsdom@${major} ${types}`);
    succeeds(`${run} jest -u --maxWorkers=2`);
    expect(succeeds(`${run} jest --ci`)).toContain('Golden files: 2 passed, 2 total');
    expect(typed(`${run} tsc`)).toEqual({ status: 0, output: '' });
  });
});
