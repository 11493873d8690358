module.exports = {
  testEnvironment: 'jest-remaster',
  reporters: ['default', ['jest-remaster/reporter', { report: 'golden-report.json', obsolete: 'fail' }]],
  testSequencer: 'jest-remaster/sequencer',
  modulePathIgnorePatterns: ['<rootDir>/cases/'],
};
