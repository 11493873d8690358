module.exports = [
  ['a partial run', 'jest/reporter/obsoleteFiles', '!complete ||', '', 'cases/obsolete'],
  [
    'the files of an unfinished test',
    'cases/obsolete/unfinishedCases',
    "if (own.length === 0) return 'all';",
    '',
    'cases/obsolete',
  ],
  ['a file that the program may keep', 'scheduling/dependencies', '!repeated.has(use) &&', 'false &&', 'sequencer'],
  ['what is known may be stale', 'scheduling/selection', 'stamp !== stampOf(uses)', 'false', 'sequencer'],
];
