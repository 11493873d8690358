import type { Config } from 'jest';

export default {
  preset: 'ts-jest',
  // The tests of our own messages use the built package as their environment.
  testEnvironment: '<rootDir>/dist/index.js',
  reporters: ['default', '<rootDir>/dist/reporter.js'],
  roots: ['<rootDir>/__tests__'],
  testMatch: ['**/*.test.ts'],
  transform: { '\\.ts$': ['ts-jest', { tsconfig: '<rootDir>/__tests__/tsconfig.json' }] },
  globalSetup: '<rootDir>/__tests__/support/globalSetup.js',
  globalTeardown: '<rootDir>/__tests__/support/globalTeardown.js',
  // The tests mostly wait for a Jest of their own.
  maxWorkers: '100%',
  testTimeout: 120_000,
} satisfies Config;
