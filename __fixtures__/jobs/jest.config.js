module.exports = {
  testEnvironment: 'jest-remaster',
  reporters: ['default', 'jest-remaster/reporter'],
};
