export default {
  preset: 'ts-jest',
  testEnvironment: 'jest-remaster',
  reporters: ['default', 'jest-remaster/reporter'],
};
