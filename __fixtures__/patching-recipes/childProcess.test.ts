import { discoverTestCases, mockCallsSerializer } from 'jest-remaster';
import { changelog } from './src/changelog';

const patcher = new PatchRegistry().addFilePatch('log.txt', {
  target: 'node:child_process#execFileSync',
  loader: (text) => text,
  name: 'exec',
});

test.each(discoverTestCases('cases/child-process'))('%s', (testCase) =>
  patcher.mock(testCase, (ctx) => {
    goldenMaster.check(changelog('v1.0.0'), testCase.expected({ suffix: '.md' }));
    goldenMaster.check(ctx.exec, testCase.expected({ suffix: '.calls' }), {
      serializer: mockCallsSerializer('execFileSync'),
    });
  }),
);
