/** @remaster-parallel */
const { Linter } = require('eslint');
const { discoverTestFiles } = require('jest-remaster');
const rule = require('./rule');

function lint(source, ecmaVersion) {
  const plugins = { local: { rules: { 'duplicate-import': rule } } };
  const config = { plugins, rules: { 'local/duplicate-import': 'error' }, languageOptions: { ecmaVersion } };
  return new Linter()
    .verify(source, config)
    .map(({ line, column, message }) => `${line}:${column} ${message}`)
    .join('\n');
}

describe.each([2025, 2020, 2015])('ES%d', (ecmaVersion) => {
  test.each(discoverTestFiles('cases', '*.js'))('%s', (testCase) => {
    goldenMaster.check(() => lint(testCase.read(), ecmaVersion), testCase.expected({ suffix: '.txt' }), {
      dimensions: { ecmaVersion },
    });
  });
});
