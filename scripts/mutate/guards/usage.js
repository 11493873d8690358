const obsolete = (name, file, text, broken, tests) => [
  name,
  `cases/obsolete/${file}`,
  text,
  broken,
  'cases/obsolete',
  tests,
];
const selection = (name, file, text, broken, tests) => [name, file, text, broken, 'jest/selection', tests];
const reads = (name, file, text, broken, tests) => [name, file, text, broken, 'cases/watchReads', tests];
const REPORTER = 'jest/reporter/obsoleteFiles';

module.exports = [
  ['a partial run', REPORTER, "extent === 'partial' ||", '', 'cases/obsolete', 'Jest 30 .* obsolete: -t'],
  ["a watch plugin's choice", REPORTER, 'config.watchAll ||', '', 'cases/completeness', 'a plugin has taken'],
  obsolete(
    'a file that was read',
    'Evidence',
    'for (const { path, kind } of uses)',
    'for (const { path, kind } of [])',
    'the program reads',
  ),
  obsolete('a file behind a symlink', 'findObsolete', 'throughLinks.isUsed(file) &&', 'false &&', 'through a symlink'),
  obsolete('code that was not watched', 'findObsolete', 'return found &&', 'return false &&', 'cannot be judged'),
  obsolete('a skipped test with no case', 'CaseTree', 'own.length === 0', 'false', 'could own any case'),
  obsolete('the files of a failed case', 'CaseTree', 'this.unfinished.add(id)', 'void id', 'case of a failed test'),
  obsolete('what an ignored input names', 'CaseTree', 'sources.map(textOf)', '[]', 'an ignored input owns'),
  obsolete(
    'an input beside its output',
    'amongFileCases',
    'return owners.has(foldName(stem)) ||',
    'return',
    'of a deleted input, with',
  ),
  obsolete(
    'a folder that still has an input',
    'amongFolderCases',
    'isMissed && known.has(name)',
    'true',
    'leaves out on purpose',
  ),
  obsolete('the golden files of a skipped test', 'inGoldenFolder', '!stems.some(', '![].some(', 'in __golden__'),
  reads('a kind of read that is not seen', 'disk/watchReads', 'return form;', ';', 'is not seen'),
  reads('obsolete files with no proof', REPORTER, 'await proveWatching()', 'undefined', 'is not seen'),
  reads('a selection with no proof', 'jest/sequencer/relatedTests', '!own || doubt ||', '!own ||', 'is not seen'),
  reads('an asynchronous read', 'disk/watchReads', "openFileHandle: 'read',", '', 'every way'),
  selection('a file that the program may keep', 'scheduling/selection', '!holds(known.shared)', 'false', 'prelude'),
  selection(
    'an input that names a case',
    'scheduling/selection',
    'pattern.test(disk.textOf(file))',
    'false',
    'mentioned',
  ),
  selection("a group's options", 'scheduling/dependencies', 'optionsByCase.get(root) ??', '', 'alter options'),
  selection(
    'cases that git cannot speak for',
    'jest/sequencer/relatedTests',
    ', ...untracked]',
    ']',
    'cannot speak for',
  ),
  selection('a filtered test file', 'jest/sequencer/relatedTests', '!filter ||', 'true ||', '--filter'),
  [
    'what is known may be stale',
    'scheduling/selection',
    'stamp === disk.stampOf(uses)',
    'true',
    'jest/sequencer',
    'has not run here',
  ],
];
