import { discoverTestCases } from 'jest-remaster';
import { forecast } from './src/weather';

const patcher = new PatchRegistry().addFilePatch('response.json', {
  target: 'globalThis#fetch',
  attr: 'sideEffect',
  loader: (text) => {
    const { status = 200, body = {} } = JSON.parse(text);
    return async () => Response.json(body, { status });
  },
});

test.each(discoverTestCases('cases/fetch'))('%s', (testCase) =>
  patcher.mock(testCase, async () => {
    const forecasts = [await forecast('Oslo'), await forecast('Bergen')];
    goldenMaster.check(forecasts.join('\n'), testCase.expected({ suffix: '.txt' }));
  }),
);
