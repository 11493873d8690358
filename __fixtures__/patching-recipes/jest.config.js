module.exports = {
  preset: 'ts-jest',
  testEnvironment: 'jest-remaster',
  reporters: ['default', 'jest-remaster/reporter'],
  globalSetup: './startServer.js',
};
