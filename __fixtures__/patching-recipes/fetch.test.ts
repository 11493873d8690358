import { discoverTestCases } from 'jest-remaster';
import { forecast } from './src/weather';

const patcher = new PatchRegistry()
  .addFilePatch('reply.json', { target: 'globalThis#fetch', attr: 'resolvedValue.json.resolvedValue' })
  .addFilePatch('status.json', { target: 'globalThis#fetch', attr: 'resolvedValue.status', default: 200 });

test.each(discoverTestCases('cases/fetch'))('%s', (testCase) =>
  patcher.mock(testCase, async () => {
    goldenMaster.check(await forecast('Oslo'), testCase.expected({ suffix: '.txt' }));
  }),
);
