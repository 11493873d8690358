module.exports = {
  reporters: ['default', 'jest-remaster/reporter'],
  testSequencer: 'jest-remaster/sequencer',
  projects: [
    { rootDir: 'packages/parser', testEnvironment: 'jest-remaster' },
    { rootDir: 'packages/page', testEnvironment: 'jest-remaster/jsdom' },
  ],
};
