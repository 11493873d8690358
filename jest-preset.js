// What `preset: 'jest-remaster'` sets. Jest looks for a file of this name at the top of the package.
module.exports = {
  testEnvironment: 'jest-remaster',
  reporters: ['default', 'jest-remaster/reporter'],
  testSequencer: 'jest-remaster/sequencer',
};
