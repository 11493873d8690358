/** The guards that one test file notices. Each ends in the rest of a test's name, after `start`. */
const noticedBy = (tests, start, guards) =>
  guards.map(([name, file, text, broken, rest]) => [name, file, text, broken, tests, `^${start}.*${rest}`]);

const SNAPSHOTS = 'jest/internals/JestSnapshots';

module.exports = [
  ...noticedBy('lifecycle', 'Jest 30 in update mode', [
    [
      'a failed test writes nothing',
      'sandbox/Attempt',
      '!this.test.errors.every(isOurs)',
      'false',
      'nothing is written',
    ],
    [
      'test.failing is strict',
      'checks/Call',
      "this.attempt.test.failing ? 'failing'",
      "false ? 'failing'",
      'nothing is written',
    ],
    ['a missing await', 'checks/Call', 'if (forgotten)', 'if (false)', 'nothing is written'],
    ['a late check', 'jest/environment/Session', 'attempt.late ??= error;', '', 'nothing is written'],
    ['a check outside a test', 'checks/Call', 'if (!attempt) throw', 'if (false) throw', 'nothing is written'],
    ['compareOnly', 'checks/Call', 'if (this.options.compareOnly)', 'if (false)', 'nothing is written'],
    ['a poll that is not repeated', 'checks/isPolled', '!isRepeated &&', 'false &&', 'nothing is written'],
    ['our own error is never stored', 'checks/isPolled', 'caught.find(isStored)', 'undefined', 'nothing is written'],
    ['conflicts in a test file', 'checks/settle', 'findConflicts(claims, realPath)', '[]', 'are a conflict'],
  ]),
  ...noticedBy('lifecycle', 'Jest 30 in strict mode', [
    ['a caught error does not count', 'sandbox/Attempt', '!thrown || this.isFailedBy', 'true || this.isFailedBy', ''],
    ['strict writes nothing', 'checks/settle', "if (this.mode === 'strict')", 'if (false)', ''],
    ['a soft mismatch fails its test', 'checks/Call', 'attempt.softErrors.push(thrown);', '', ''],
  ]),
  ...noticedBy('whoIsRunningUs', 'Jest 30 in update mode', [
    ['a polled check throws', 'checks/Call', "isPolled ? 'polled'", "false ? 'polled'", 'a polled check'],
    ['an error outside the tests', 'checks/settle', '!hasStrayError &&', '', 'a handler from beforeAll'],
  ]),
  ...noticedBy('snapshots', 'the move on Jest 29', [
    [
      'a changed value is not moved',
      SNAPSHOTS,
      'const entry = state._snapshotData[key];',
      'const entry = undefined;',
      '',
    ],
    ['an entry stays until its file is written', SNAPSHOTS, '!moved.has(this.asked.get(key))', 'false', ''],
    ['the entries of an unfinished test', SNAPSHOTS, 'unfinished.has(name)', 'false', ''],
    ['a retry asks for the same entries', SNAPSHOTS, 'counter.clear(testIdentity);', '', ''],
    ['a .snap that Jest cannot parse', SNAPSHOTS, "!readFile(snapFile)?.includes('exports[')", 'true', ''],
    ['a hint is no path', 'checks/goldenNames', 'legal === hint &&', '', ''],
  ]),
  ...noticedBy('snapshotsAsJest', 'on Jest 30', [
    ['whitespace counts in a snapshot', SNAPSHOTS, 'exact: true', 'exact: false', ''],
  ]),
  ...noticedBy('writing', 'Jest 30', [
    [
      'conflicts through a symlink',
      'checks/settle',
      'findConflicts(claims, realPath)',
      'findConflicts(claims, String)',
      '',
    ],
    ['an edit stops the whole test', 'checks/settle', 'if (!isCurrent(change))', 'if (false)', ''],
    ['the file that takes over is unchanged', 'checks/settle', 'return sameAs &&', 'return false &&', ''],
    [
      'a failed write fails the test',
      'checks/settle',
      'this.fail(\n      `Could not write',
      'void (`Could not write',
      '',
    ],
    ['the test file', 'checks/Guard', 'file === this.place.testFile', 'false', ''],
    ['an input', 'checks/Guard', 'this.inputs.has(file)', 'false', ''],
    ['an input through a symlink', 'checks/Guard', 'const real = realPath(file);', 'const real = file;', ''],
    ['a .snap', 'checks/Guard', 'isSnapFile(file)', 'false', ''],
    ['a new test file', 'checks/Guard', 'if (this.isTest(target))', 'if (false)', ''],
    ['letter case', 'checks/Guard', 'if (twin)', 'if (false)', ''],
    ['spies on fs', 'disk/nodeFs', 'asOwn(live[name] as () => unknown)', 'asOwn((...args) => live[name](...args))', ''],
    ['the size of a file', 'disk/read', 'stats.size > MAX_FILE_BYTES', 'false', ''],
  ]),
  ...noticedBy('checks', 'bad input', [
    ['the number of dimensions', 'model/options', 'entries.length > MAX_DIMENSIONS', 'false', 'for each kind'],
    ['the values of dimensions', 'model/options', 'FORBIDDEN_IN_NAMES.test(text)', 'false', 'for each kind'],
  ]),
  ...noticedBy('trees', '', [
    ['a missing actual tree', 'checks/checkTree', '!stat(actual)?.isDirectory()', 'false', 'it refuses'],
    ['a harmful expected tree', 'checks/checkTree', 'guard.checkTree(tree, actual);', '', 'it refuses'],
  ]),
  ...noticedBy('bothMajors', 'Jest 30', [
    [
      'a tree that holds a repository',
      'checks/checkTree',
      'plan.differs && foreign !== undefined',
      'false',
      'others own',
    ],
    [
      'a numbered file that was read',
      'checks/checkSeveral',
      'inputs.wasRead(link.path)',
      'false',
      'that the test read',
    ],
  ]),
  ['a leftover is no case', 'disk/read', '|| isTemporary(name)', '', 'kill', '^a kill in the middle'],
  [
    'a test file that did not run',
    'jest/reporter/obsoleteFiles',
    'selected.size === ran.size',
    'true',
    'completeness',
    '^under runCLI.*30',
  ],
];
