module.exports = [
  ['a retry starts afresh', 'jest/internals/AttemptTracker', 'test.invocations < 2', 'true', 'lifecycle'],
  [
    'checks follow their attempt',
    'jest/internals/AttemptTracker',
    'const own = this.isWrapping ? storage.getStore() : undefined',
    'const own = this.ofRunningHook()',
    'lifecycle',
  ],
  [
    'checks follow a concurrent test',
    'jest/internals/AttemptTracker',
    'const test = this.testOfCaller?.();',
    'const test = this.state.currentlyRunningTest;',
    'lifecycle',
  ],
  ['slices are settled together', 'jest/environment/joinSlices', 'ended: ordered', 'ended', 'sequencer'],
  ["Jest's own calls", 'patching/swapping/SwappedExport', 'isShared ?', 'false ?', 'swapping'],
  [
    'no link leads out of a copy',
    'running/process/WorkingFolder',
    'entry.isSymbolicLink() && isWithin(open[0]!, real)',
    'entry.isSymbolicLink()',
    'runProcess',
  ],
];
