module.exports = {
  testEnvironment: 'jest-remaster',
  reporters: ['default', ['jest-remaster/reporter', { obsolete: 'fail', keep: 'cases/manual-*.css' }]],
};
