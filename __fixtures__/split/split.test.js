const { existsSync } = require('node:fs');
const { discoverTestCases, runProcess } = require('jest-remaster');

const program = require.resolve('./split.js');
const isCase = (folder) => existsSync(`${folder}/options.json`);

test.each(discoverTestCases('cases', { isCase }))('%s', async (testCase) => {
  const { args, stdin } = testCase.options();
  const copy = testCase.has('in') ? testCase.path('in') : undefined;
  const { stdout, stderr, exitCode, outputs } = await runProcess('node', [program, ...args], { copy, stdin });
  goldenMaster.checkFiles(testCase, { 'stdout.txt': stdout, 'stderr.txt': stderr, 'exit.txt': exitCode });
  goldenMaster.checkTree(outputs, testCase.path('out'));
});
