module.exports = {
  preset: 'ts-jest',
  testEnvironment: 'jest-remaster/jsdom',
  testEnvironmentOptions: { remaster: { snapshots: true } },
  reporters: ['default', 'jest-remaster/reporter'],
  testSequencer: 'jest-remaster/sequencer',
};
