import { discoverTestCases } from 'jest-remaster';
import { packingList } from './src/orders';

const patcher = new PatchRegistry().addFilePatch('order.json', {
  target: 'axios#Axios.prototype.request',
  attr: 'resolvedValue.data',
});

test.each(discoverTestCases('cases/axios'))('%s', (testCase) =>
  patcher.mock(testCase, async () => {
    goldenMaster.check(await packingList(7), testCase.expected({ suffix: '.txt' }));
  }),
);
