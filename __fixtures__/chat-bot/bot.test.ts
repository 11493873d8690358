import { discoverTestCases, mockCallsSerializer } from 'jest-remaster';
import { runCommand } from './src/bot';

const patcher = new PatchRegistry()
  .addFilePatch('command', { loader: (text) => text.trim() })
  .addFilePatch('user.json', { target: './src/users#getUser', default: { name: 'guest', admin: false } })
  .addFilePatch('salt.json', { target: './src/salt#SaltClient', attr: 'returnValue.low.sideEffect' })
  .addFilePatch('release.json', { target: 'globalThis#fetch', attr: 'resolvedValue.json.resolvedValue' })
  .addPatch('node:child_process#execFileSync', { name: 'exec' });

test.each(discoverTestCases('cases'))('%s', (testCase) =>
  patcher.mock(testCase, async (ctx) => {
    await goldenMaster.checkAll(runCommand(ctx.command), testCase, { suffix: '.txt' });
    goldenMaster.check(ctx.exec, testCase.expected({ suffix: '.calls' }), {
      serializer: mockCallsSerializer('execFileSync'),
    });
  }),
);
