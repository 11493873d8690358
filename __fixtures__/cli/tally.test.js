const { captureOutput, discoverTestCases } = require('jest-remaster');
const { main } = require('./src/tally');

test.each(discoverTestCases('cases'))('%s', (testCase) =>
  goldenMaster.checkEach(testCase, {
    runner: () => captureOutput(() => main(testCase.read('args').trim().split(' '), testCase.input)),
    extractors: {
      '.stdout': (result) => result.stdout,
      '.stderr': (result) => result.stderr,
      '.exit': (result) => result.exitCode,
    },
  }),
);
