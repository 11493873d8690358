module.exports = {
  preset: 'react-native',
  testEnvironment: './environment.js',
  reporters: ['default', 'jest-remaster/reporter'],
};
