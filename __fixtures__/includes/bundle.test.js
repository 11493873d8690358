const { discoverTestFiles } = require('jest-remaster');
const { bundle } = require('./bundle');

test.each(discoverTestFiles('cases', '*.src'))('%s', (testCase) => {
  goldenMaster.check(bundle(testCase.input), testCase.expected({ suffix: '.css' }));
});
