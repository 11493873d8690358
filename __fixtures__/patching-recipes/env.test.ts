import { discoverTestCases } from 'jest-remaster';
import { banner } from './src/banner';

const patcher = new PatchRegistry().addFilePatch('stage.txt', {
  target: 'globalThis#process.env.APP_STAGE',
  attr: 'value',
  loader: (text) => text.trim(),
});

test.each(discoverTestCases('cases/env'))('%s', (testCase) =>
  patcher.mock(testCase, () => {
    goldenMaster.check(banner(), testCase.expected({ suffix: '.txt' }));
  }),
);
