import { discoverTestCases } from 'jest-remaster';
import { greet } from './src/greet';

const patcher = new PatchRegistry().addFilePatch('user.json', {
  target: './src/users#getUser',
  default: { name: 'guest' },
});

test.each(discoverTestCases('cases/function'))('%s', (testCase) =>
  patcher.mock(testCase, () => {
    goldenMaster.check(greet(), testCase.expected({ suffix: '.txt' }));
  }),
);
