module.exports = {
  testEnvironment: 'jest-remaster',
  reporters: ['default', 'jest-remaster/reporter'],
  modulePathIgnorePatterns: ['<rootDir>/cases/'],
};
