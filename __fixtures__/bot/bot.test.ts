import { discoverTestCases } from 'jest-remaster';
import { reply } from './bot';

test.each(discoverTestCases('cases'))('%s', (testCase) => {
  goldenMaster.checkAll(() => reply(testCase.read('command').trim()), testCase, { suffix: '.txt' });
});
