const { discoverTestCases } = require('jest-remaster');
const { compile } = require('./compile');

for (const testCase of discoverTestCases('cases')) {
  const { skip, throws, ...options } = testCase.options();
  const run = () => compile(testCase.read('input.js'), options);

  (skip ? test.skip : test)(testCase.id, () => {
    if (throws) return expect(run).toThrowGolden(testCase.path('error.txt'));
    const { code, isModule } = run();
    goldenMaster.checkFiles(testCase, { 'output.js': isModule ? '' : code, 'output.mjs': isModule ? code : '' });
  });
}
