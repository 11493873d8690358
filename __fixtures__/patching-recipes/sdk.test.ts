import { discoverTestCases } from 'jest-remaster';

const patcher = new PatchRegistry().addFilePatch('completion.json', {
  target: 'openai#OpenAI',
  attr: 'returnValue.chat.completions.create.resolvedValue',
});

test.each(discoverTestCases('cases/sdk'))('%s', (testCase) =>
  patcher.mock(testCase, async () => {
    const { summarize } = require('./src/summary');
    goldenMaster.check(await summarize('A long text.'), testCase.expected({ suffix: '.txt' }));
  }),
);
