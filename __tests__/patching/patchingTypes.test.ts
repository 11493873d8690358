import path from 'node:path';
import { Project } from '../support/Project';

const SETUP = `import { captureOutput, mockCallsSerializer } from 'jest-remaster';
const patcher = new PatchRegistry()
  .addFilePatch('command', { loader: (text) => text.trim() })
  .addFilePatch('count', { loader: Number, default: null })
  .addFilePatch('user.json', { target: './api#getUser', default: { name: 'default' }, name: 'getUser' })
  .addFilePatch('salt.json', { target: 'pepper#Pepper', attr: 'returnValue.low.sideEffect' })
  .addFilePatch('rows.json', { default: [] })
  .addPatch('node:child_process#execSync', { name: 'exec' })
  .addPatch('globalThis#fetch')
  .addPatch('./api#LIMIT', { name: 'limit', value: 3 })
  .postLoad((ctx, caseDir) => { ctx.command += caseDir.trim(); })
  .postLoad((ctx) => ({ words: ctx.command.split(' ') }));
`;

const RIGHT = `
const length: number = patcher.mock('.', (ctx) => ctx.command.length + (ctx.count ?? 0) + ctx.limit + ctx.words.length);
const later: Promise<string> = patcher.mock('.', async (ctx) => ctx['user.json'].name);
patcher.mock('.', (ctx) => {
  expect(ctx['globalThis#fetch']).toHaveBeenCalledWith(ctx['salt.json'].any, ctx['rows.json'][0].id);
  ctx.getUser.mockReturnValueOnce(1).mockClear();
  goldenMaster.check(ctx.exec, 'a.txt', { serializer: mockCallsSerializer('exec') });
  goldenMaster.check(ctx.exec.mock.calls, 'a.txt', { serializer: mockCallsSerializer('exec') });
  goldenMaster.check(jest.fn((a: string) => a), 'a.txt', { serializer: mockCallsSerializer('exec') });
});
const unchained: PatchRegistry = new PatchRegistry();
const any: PatchRegistry = patcher;
const value: number | undefined = captureOutput(() => 1).value;
const code: number = captureOutput(() => process.exit(1)).exitCode;
void captureOutput(async () => 'text').then(({ stdout, value }) => stdout + value?.trim());
`;

const WRONG: [use: string, error: RegExp][] = [
  ["patcher.mock('.', (ctx) => ctx.comand);", /Property 'comand' does not exist/],
  ["patcher.mock('.', (ctx) => ctx['users.json']);", /'users\.json'|"users\.json"/],
  ["patcher.mock('.', (ctx) => ctx.command.toFixed());", /'toFixed' does not exist on type 'string'/],
  ["patcher.mock('.', (ctx) => ctx.count.toFixed());", /possibly 'null'/],
  ["patcher.mock('.', (ctx) => ctx['user.json'].nmae);", /'nmae' does not exist/],
  ["patcher.mock('.', (ctx) => ctx.exec.mock.cals);", /'cals' does not exist/],
  ["patcher.mock('.', (ctx) => ctx.limit.mock);", /'mock' does not exist on type 'number'/],
  ['patcher.postLoad((ctx) => void ctx.exec);', /'exec' does not exist/],
  ["patcher.addFilePatch('a', { atr: 'value' });", /No overload matches/],
  ['captureOutput(async () => 1).stdout;', /'stdout' does not exist on type 'Promise/],
];

test('ctx is typed by the chain: a wrong key or a wrong use is a compile error', () => {
  const compilerOptions = { module: 'node16', strict: true, noEmit: true, skipLibCheck: true, types: ['jest', 'node'] };
  const project = new Project({
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'ambient.cts': SETUP + RIGHT,
    'imported.mts': `import { expect, jest } from '@jest/globals';
      import { PatchRegistry } from 'jest-remaster';\n${SETUP}${RIGHT}`,
    'wrong.cts': SETUP + WRONG.map(([use]) => use).join('\n'),
  });
  const { stdout } = project.node([path.join(project.workspace, 'node_modules', 'typescript', 'lib', 'tsc.js')]);

  const firstLine = SETUP.split('\n').length;
  expect(Array.from(stdout.matchAll(/^(\S+\(\d+),\d+\): (.*)/gm), ([, place, error]) => [place, error])).toEqual(
    WRONG.map(([, error], index) => [`wrong.cts(${firstLine + index}`, expect.stringMatching(error)]),
  );
});
