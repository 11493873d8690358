module.exports = {
  testEnvironment: './environment.js',
  testEnvironmentOptions: { remaster: { byDefault: false, diffLines: 40 } },
  reporters: ['default', 'jest-remaster/reporter'],
};
