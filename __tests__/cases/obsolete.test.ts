import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { breaking, changedJest, VERSIONS } from '../internals/changedJest';
import { inOneRun } from '../support/inOneRun';
import { CONFIG, MAJORS, Project } from '../support/Project';

const filled = (...names: string[]) => Object.fromEntries(names.map((name) => [name, 'x\n']));
const EACH_FILE = `test.each(remaster.discoverTestFiles('cases', '*.in', { ignore: 'ignored.in' }))('%s', (testCase) =>
  goldenMaster.check('x', testCase.expected({ suffix: '.txt' }), { dimensions: { v: 1 } }));`;
const FOLDERS = "const cases = remaster.discoverTestCases('cases');";
const EACH_FOLDER = `${FOLDERS} test.each(cases)('prints %s', (testCase) => goldenMaster.check('x', testCase.expected({ suffix: '.out' })));`;
const TWO_FOLDERS = filled(
  ...['a', 'b'].flatMap((id) => ['in', 'expected.out', 'expected.err'].map((name) => `cases/${id}/${name}`)),
);
const GOLDEN = '__golden__/own.test.js';

inOneRun({ args: ['--ci'] }, (scenario) => {
  const finds = (name, given, obsolete: string[]) =>
    scenario(name, given, ({ entries, isUntouched }) => {
      expect(entries.filter((entry) => entry.endsWith(' obsolete'))).toEqual(
        obsolete.map((path) => `${path} obsolete`),
      );
      expect(isUntouched).toBe(true);
    });

  finds(
    'the output of a deleted input, with its overrides, and nothing else in that tree',
    {
      files: filled(
        ...['a.in', 'a.txt', 'a.2.txt', 'a.config.json', 'gone.txt', 'gone.2.txt', 'ignored.in', 'ignored.txt'].map(
          (name) => `cases/${name}`,
        ),
        ...['other.md', 'other.txt', 'README.txt', 'data.json', 'data/words.txt'].map((name) => `cases/${name}`),
      ),
      code: EACH_FILE,
    },
    ['cases/gone.2.txt', 'cases/gone.txt'],
  );
  finds(
    'the output of a deleted extractor',
    { files: { ...TWO_FOLDERS, ...filled('cases/a/expected.win32.out') }, code: EACH_FOLDER },
    ['cases/a/expected.err', 'cases/b/expected.err'],
  );
  finds(
    'what is left of a case that is no longer one',
    {
      files: filled(
        'cases/a/in',
        'cases/a/expected.out',
        'cases/gone/expected.out',
        'cases/other/data',
        'cases/other/expected.out',
      ),
      code: EACH_FOLDER.replace("('cases')", "('cases', { isCase: (folder) => fs.existsSync(folder + '/in') })"),
    },
    ['cases/gone/expected.out'],
  );
  finds(
    'not in the case of a failed test',
    {
      files: TWO_FOLDERS,
      code: `${EACH_FOLDER} test.each(cases)('warns in %s', (testCase) => {
 expect(testCase.id).toBe('b');
 goldenMaster.check('', testCase.expected({ suffix: '.log' }));
});`,
    },
    ['cases/b/expected.err'],
  );
  finds(
    'not where a skipped test could own any case',
    { files: TWO_FOLDERS, code: `${EACH_FOLDER} test.skip('a loop', () => {});` },
    [],
  );
  finds(
    'not in a case that was filtered out',
    { files: TWO_FOLDERS, code: EACH_FOLDER.replace('each(cases)', 'each(cases.slice(1))') },
    ['cases/b/expected.err'],
  );
  finds(
    'not a file that a test reads itself',
    {
      files: TWO_FOLDERS,
      code: `${EACH_FOLDER} cases[0].read('expected' + '.err'); fs.readFileSync(cases[1].expected({ suffix: '.err' }));`,
    },
    [],
  );
  finds(
    'not a file that another test file checks, or would if it were not skipped',
    {
      files: {
        ...TWO_FOLDERS,
        'other.test.js': "test.skip('t', () => goldenMaster.check('x', 'cases/a/expected.err'));",
      },
      code: EACH_FOLDER,
    },
    [],
  );
  finds(
    'not a file that is in use through a symlink',
    {
      files: filled('cases/a.in', 'cases/common.txt'),
      prepare: (here) => fs.symlinkSync('common.txt', here('cases/a.txt')),
      code: EACH_FILE,
    },
    [],
  );
  finds(
    "not beside an overridePath, where another environment's override could have any name",
    {
      files: filled('cases/a.in', 'cases/a.txt', 'cases/win-a.txt'),
      code: EACH_FILE.replace('dimensions: { v: 1 }', "overridePath: 'cases/mac-a.txt'"),
    },
    [],
  );
  finds(
    'in __golden__: of a deleted test, call or test file',
    {
      files: filled(
        ...[
          'kept.txt',
          'kept.win32.txt',
          'kept #2.txt',
          'deleted.txt',
          'skipped.txt',
          'skipped #2.json',
          'broken.txt',
        ].map((name) => `${GOLDEN}/${name}`),
        '__golden__/deleted.test.js/t.txt',
        '__golden__/README.md',
        'left/__golden__/last.test.js/t.txt',
        '__golden__/elsewhere.e2e.js/t.txt',
        'elsewhere.e2e.js',
      ),
      code: "test('kept', () => expect('x').toMatchGolden()); test.skip('skipped', () => {}); test('broken', () => { throw 0; });",
    },
    [
      '__golden__/deleted.test.js/t.txt',
      `${GOLDEN}/deleted.txt`,
      `${GOLDEN}/kept #2.txt`,
      'left/__golden__/last.test.js/t.txt',
    ],
  );

  const inCases = (names: string) => filled(...names.split(' ').map((name) => `cases/${name}`));
  const eachFile = (body = '', options = '{}') =>
    `test.each(remaster.discoverTestFiles('cases', '*.in'))('%s', async (testCase) => {
      ${body}; goldenMaster.check('x', testCase.expected({ suffix: '.txt' }), ${options}); });`;
  const eachOutput = (cases: string, body = '') =>
    `test.each(${cases})('%s', (testCase) => {
      ${body}; testCase.options(); goldenMaster.check(testCase.read('input.js'), testCase.path('output.js')); });`;
  const BY_INPUT = "remaster.discoverTestCases('cases', { isCase: (folder) => fs.existsSync(folder + '/input.js') })";
  const STARTS_PROCESS = "require('child_process').spawnSync('git', ['--version'])";

  finds(
    'not a file that the program reads, even while it loads or through a spy',
    {
      files: {
        ...inCases('a.in a.txt early.txt late.txt spied.txt gone.txt'),
        'program.js': `const { readFileSync, promises } = require('fs'), at = (name) => __dirname + '/cases/' + name + '.txt';
          readFileSync(at('early'));
          exports.run = async () => { await promises.readFile(at('late')); require('fs').readFileSync(at('spied')); };`,
      },
      code: `const { run } = require('./program');
        ${eachFile(`const spy = jest.spyOn(fs, 'readFileSync'); await run(); expect(spy).toHaveBeenCalledTimes(1); spy.mockRestore()`)}`,
    },
    ['cases/gone.txt'],
  );
  finds(
    'not a module that is required, when a helper discovers',
    {
      files: {
        ...Object.fromEntries(['a', 'first', 'plugin', 'gone'].map((name) => [`cases/${name}.json`, '1\n'])),
        'cases/a.in': 'plugin',
        'helper.js': `require('./cases/first');
          test.each(require('jest-remaster').discoverTestFiles('cases', '*.in'))('%s', (testCase) =>
            goldenMaster.check(require(testCase.path(testCase.read())), testCase.expected({ suffix: '.json' })));`,
      },
      code: "require('./helper');",
    },
    ['cases/gone.json'],
  );
  finds(
    "not the project's own files",
    {
      files: inCases('a.in a.txt a.md gone.md README_ja.md LICENSE-MIT.txt tsconfig.build.json CMakeLists.txt'),
      code: eachFile(
        `for (const [suffix, text] of [['.md', 'x'], ['.json', '']]) goldenMaster.check(text, testCase.expected({ suffix }))`,
      ),
    },
    ['cases/gone.md'],
  );
  finds(
    'not notes in capitals, nor the settings of other tools',
    {
      files: inCases('a.in a.txt a.md history.md changes.txt AGENTS.md MIT-LICENSE.txt requirements-dev.txt'),
      code: eachFile("goldenMaster.check('x', testCase.expected({ suffix: '.md' }))"),
    },
    ['cases/changes.txt', 'cases/history.md'],
  );
  const DOTTED = inCases('fn.in fn.txt fn.a.in fn.a.txt fn.b.txt fn.win32.txt fn.22.linux.txt op.a.in op.a.txt op.txt');
  finds('in spite of dots in the stem', { files: DOTTED, code: eachFile() }, ['cases/fn.b.txt', 'cases/op.txt']);
  finds('not what may be an override', { files: DOTTED, code: eachFile('', "{ dimensions: { v: 'a1' } }") }, [
    'cases/op.txt',
  ]);
  finds('not what another process may read for a case', { files: DOTTED, code: eachFile(STARTS_PROCESS) }, [
    'cases/op.txt',
  ]);
  finds('not what a failed case may own', { files: DOTTED, code: eachFile("if (testCase.id === 'fn.in') throw 0") }, [
    'cases/op.txt',
  ]);

  finds(
    'not what a case with no check may include, or is named after it',
    {
      files: {
        ...inCases('a.in a.txt off-wide.txt reset.txt theme.txt gone.txt'),
        'cases/off.in': '@import "./reset.txt"; @import theme; bygone',
      },
      code: eachFile("if (testCase.id === 'off.in') return"),
    },
    ['cases/gone.txt'],
  );

  const eachOf = (args: string, suffix: string, body = '') =>
    `test.each(remaster.discoverTestFiles('cases', ${args}))('%s', (testCase) => {
      ${body}; goldenMaster.check('x', testCase.expected({ suffix: '${suffix}' })); });`;
  finds(
    'not what an ignored input owns or names, and so on, but what else ignore covers',
    {
      files: {
        ...inCases('a.src a.css broken.css base.css gone.css old/b.css old/gone.css vendor/lib.css _theme.css'),
        'cases/broken.src': '@include part.inc',
        'cases/part.inc': '@include reset.css',
        'cases/reset.css': '@import "base";',
        'cases/old/b.src': '@use "../theme"',
      },
      code: eachOf("'*.src', { ignore: ['broken.src', 'old', 'vendor'] }", '.css'),
    },
    ['cases/gone.css', 'cases/old/gone.css'],
  );
  finds(
    'an output that ignore keeps from being an input',
    {
      files: inCases('a.css a.expect.css gone.expect.css'),
      code: eachOf("'*.css', { ignore: '*.expect.css' }", '.expect.css'),
    },
    ['cases/gone.expect.css'],
  );
  finds(
    'an output that is alone in its folder, beside folders with cases',
    { files: inCases('a/a.src a/a.css a/assets/logo.css gone/gone.css'), code: eachOf("'*/*.src'", '.css') },
    ['cases/gone/gone.css'],
  );
  finds(
    'by the stem that extension gives',
    {
      files: inCases('a.input.js a.js a.b.input.js a.b.js off.input.js off.js gone.js'),
      code: eachOf("'*.input.js', { extension: '.input.js', ignore: 'off.*' }", '.js'),
    },
    ['cases/gone.js'],
  );
  finds(
    'not what an input names in full, if a process may have read it',
    {
      files: { ...inCases('a.txt reset.txt gone.txt'), 'cases/a.in': 'include reset.txt; gone' },
      code: eachFile(STARTS_PROCESS),
    },
    ['cases/gone.txt'],
  );
  finds(
    'the files of each of two suites in one folder',
    { files: inCases('a.in a.txt b.src b.css gone.txt lost.css'), code: eachFile() + eachOf("'*.src'", '.css') },
    ['cases/gone.txt', 'cases/lost.css'],
  );
  finds(
    'whatever the titles and strings of another test file',
    {
      files: {
        ...inCases('a.in a.txt gone.txt'),
        'other.test.js': `test('reads from "api/users"', () => void 'cases');`,
        'node.test.js': `/** @jest-environment node */ test('reads from "api/users"', () => {});`,
      },
      code: eachFile(),
    },
    ['cases/gone.txt'],
  );
  finds(
    'in directory cases, what ignore covers, but not in an ignored case or what that names',
    {
      files: { ...TWO_FOLDERS, ...inCases('off/expected.out'), 'cases/off/in': 'include ../a/expected.err' },
      code: EACH_FOLDER.replace("('cases')", "('cases', { ignore: ['off', '*.err'] })"),
    },
    ['cases/b/expected.err'],
  );

  const OUTPUTS = {
    ...inCases(
      'a/input.js a/output.js b/input.js b/output.js b/output.linux.js b/notes.txt gone/output.js left/output.js',
    ),
    'cases/left/options.json': '{}',
  };
  const LOST = ['cases/gone/output.js', 'cases/left/output.js'];
  finds('by the name that the checks use: isCase', { files: OUTPUTS, code: eachOutput(BY_INPUT) }, LOST);
  finds(
    'by the name that the checks use: leaves',
    { files: OUTPUTS, code: eachOutput("remaster.discoverTestCases('cases')") },
    LOST,
  );
  finds(
    'by the name that the checks use: files',
    { files: OUTPUTS, code: eachOutput("remaster.discoverTestFiles('cases', 'input.js')") },
    LOST,
  );
  finds(
    'not in a folder that isCase leaves out on purpose',
    {
      files: inCases(
        'a/input.js a/output.js a/extra off/input.js off/output.js off/lib/output.js odd/input.ts odd/output.js',
      ),
      code: eachOutput(BY_INPUT.replace('fs.exists', "!folder.endsWith('off') && fs.exists")),
    },
    [],
  );
  finds(
    'the files and the tree of a command that has lost its arguments, though its case is copied whole',
    {
      files: {
        ...inCases('a/args a/in/x a/stdout.txt a/out/sub/y a/expected.err gone/in/x gone/stdout.txt gone/out/sub/y'),
        'actual/sub/y': 'x\n',
      },
      code: `test.each(${BY_INPUT.replace('input.js', 'args')})('%s', async (testCase) => {
        await remaster.runProcess('git', ['--version'], { copy: testCase.input });
        goldenMaster.check('x', testCase.path('stdout.txt'));
        goldenMaster.check('', testCase.expected({ suffix: '.log' }));
        goldenMaster.checkTree('actual', testCase.path('out'));
      });`,
    },
    ['cases/a/expected.err', 'cases/gone/out/sub/y', 'cases/gone/stdout.txt'],
  );

  finds(
    'where the options are all the input, only in a folder that has lost them',
    {
      files: {
        ...inCases('a/stdout.txt b/in/x b/stdout.txt off/stdout.txt gone/in/x gone/stdout.txt'),
        ...Object.fromEntries(['a', 'b', 'off'].map((id) => [`cases/${id}/options.json`, '{}'])),
      },
      code: `test.each(${BY_INPUT.replace("input.js')", "options.json') && !folder.endsWith('off')")})('%s', (testCase) =>
        goldenMaster.check('x', testCase.path('stdout.txt'), testCase.options()));`,
    },
    ['cases/gone/stdout.txt'],
  );

  const SHARED = inCases('a.in a.txt b.txt');
  const READER = "exports.read = (name) => require('fs').readFileSync(`${__dirname}/cases/${name}.txt`);";
  for (const [name, docblock] of [
    ['runs under another environment', '/** @jest-environment node */'],
    ['discovers nothing', ''],
  ]) {
    const other = `${docblock} test('t', () => { require('./reader').read('b'); });`;
    finds(
      `not what a test file may read that ${name}`,
      { files: { ...SHARED, 'reader.js': READER, 'other.test.js': other }, code: eachFile() },
      [],
    );
  }
  finds(
    'in spite of a test file under another environment that names just one file',
    {
      files: {
        ...SHARED,
        ...inCases('c.txt'),
        'other.test.js': "/** @jest-environment node */ test('t', () => void './cases/c.txt');",
      },
      code: eachFile(),
    },
    ['cases/b.txt'],
  );
});

const SUITE = `const remaster = require('jest-remaster'); ${EACH_FILE}`;
const WITH_DEAD = { 'a.test.js': SUITE, ...filled('cases/a.in', 'cases/a.txt', 'cases/reset.txt', 'cases/gone.txt') };
const unjudgedIn = ({ summary }) => summary.match(/(?<=^Cannot tell which files in ).*/gm) ?? [];

test('a tree that has suspects and cannot be judged gets a line, and the exit code stays', () => {
  const trees = {
    clean: { 'a.test.js': `${SUITE} test.skip('a loop', () => {});`, 'cases/reset.txt': null, 'cases/gone.txt': null },
    data: {
      'cases/reset.txt': null,
      'cases/gone.txt': null,
      ...filled('cases/data/words.txt', 'cases/kept/words.txt'),
    },
    foreign: { 'b.test.js': "/** @jest-environment node */ test('t', () => void 'cases');" },
    free: { 'a.test.js': SUITE.replace('dimensions: { v: 1 }', "overridePath: 'cases/mac-a.txt'") },
    loop: { 'a.test.js': `${SUITE} test.skip('a\\nloop', () => {});` },
    process: {
      'b.test.js': "test('t', () => void require('child_process').spawnSync('git', ['--version', 'cases']));",
    },
  };
  const project = new Project(
    {},
    { config: { reporters: [['jest-remaster/reporter', { obsolete: 'fail', keep: 'kept' }]] } },
  );
  for (const [folder, files] of Object.entries(trees)) {
    for (const [name, text] of Object.entries({ ...WITH_DEAD, ...files }))
      if (text) project.write({ [`${folder}/${name}`]: text });
  }
  const run = project.jest(['--ci']);
  expect(unjudgedIn(run).sort()).toEqual([
    expect.stringMatching(/^data\/cases are obsolete: data\/words.txt lies in a folder with no case/),
    expect.stringMatching(
      /^foreign\/cases are obsolete: foreign\/b.test.js names the folder, and its reads are not watched/,
    ),
    expect.stringMatching(/^free\/cases are obsolete: free\/cases\/a.txt has an overridePath/),
    expect.stringMatching(/^loop\/cases are obsolete: the test "a.+loop" was skipped or failed/),
    expect.stringMatching(/^process\/cases are obsolete: process\/b.test.js names the folder, and a process/),
  ]);
  expect([run.status, project.cli(['prune']).stdout]).toEqual([0, expect.stringContaining('No obsolete files')]);
});

test('the run that creates the files of a renamed block lists the old ones', () => {
  const code = "describe('new', () => test.each(['a', 'b'])('%s', () => expect('x').toMatchGolden()));";
  const old = ['a', 'b'].map((name) => `__golden__/a.test.js/old ${name}.txt`);
  const reporters = [['jest-remaster/reporter', { report: 'report.json' }]];
  const project = new Project({ 'a.test.js': code, ...filled(...old) }, { config: { reporters } });
  project.jest();
  const { files } = JSON.parse(project.read('report.json'));
  expect(files.flatMap(({ path, status }) => (status === 'obsolete' ? path : []))).toEqual(old);
});

test('prune looks again for an input by its extension', () => {
  const code = `test.each(require('jest-remaster').discoverTestFiles('cases', '*.input.js', { extension: '.input.js' }))('%s', (own) =>
    goldenMaster.check('x', own.expected({ suffix: '.output.js' })));`;
  const project = new Project({
    'a.test.js': code,
    ...filled(...['a.input', 'a.output', 'b.output', 'c.output'].map((name) => `cases/${name}.js`)),
  });
  project.jest(['--ci']);
  expect(
    project
      .write(filled('cases/b.input.js'))
      .cli(['prune'])
      .stdout.match(/^deleted .*/gm),
  ).toEqual(['deleted cases/c.output.js']);
});

breaking(
  'jest/internals/configOnDisk',
  'where the config cannot be read again, nothing is obsolete and a line says so',
  () => {
    const edit = { file: 'jest-config/build/index.js', renamed: 'main.js' };
    const run = changedJest(new Project(WITH_DEAD), [edit], ['a.test']);
    expect(run.summary).toMatch(
      /^Golden files: 1 passed, 1 total\nCannot tell .* the config of this run cannot be read/,
    );
    expect(run.summary).toMatch(VERSIONS);
  },
);

describe.each(MAJORS)('Jest %d', (major) => {
  const code = "test('t', () => expect('x').toMatchGolden());";
  const DEAD = '__golden__/a.test.js/dead.txt';
  const create = (obsolete = 'fail', config = {}) => {
    const files = {
      'a.test.js': code,
      'b.test.js': code,
      ...filled('__golden__/a.test.js/t.txt', '__golden__/b.test.js/t.txt', DEAD),
    };
    return new Project(files, {
      major,
      config: { reporters: ['default', ['jest-remaster/reporter', { obsolete }]], ...config },
    });
  };
  const twoProjects = {
    projects: ['a', 'b'].map((name) => ({
      ...CONFIG,
      reporters: undefined,
      displayName: name,
      testMatch: [`**/${name}.test.js`],
    })),
  };

  test("obsolete: 'fail' fails a complete run, and no run deletes", () => {
    const project = create('fail', twoProjects);
    const run = project.jest(['-u']);
    expect([run.status, run.failed, project.read(DEAD)]).toEqual([1, [], 'x\n']);
    expect(run.summary).toMatch(/1 obsolete\n +__golden__\/a.test.js\/dead.txt\n.*\n.*npx jest-remaster prune$/);
  });

  const partial: [string, string[], object?, object?][] = [
    ['a path', ['a.test']],
    ['-t', ['-t', 't']],
    ['--shard', ['--shard=1/1']],
    ['--onlyChanged', ['--onlyChanged']],
    ['--selectProjects', ['--selectProjects', 'a'], twoProjects],
    ['--testPathIgnorePatterns', ['--test-path-ignore-patterns', 'b.test']],
    ['.only', [], {}, { 'b.test.js': code.replace('test(', 'test.only(') }],
    ['a bail', [], { bail: 1 }, { 'a.test.js': `${code} test('long and broken', () => { throw 0; });` }],
    ['a test file that cannot load', [], {}, { 'b.test.js': 'throw 0;' }],
  ];
  // What shows only in the arguments is read the same way on both.
  const own = major === 30 ? partial : partial.filter(([name]) => ['a path', '.only', 'a bail'].includes(name));
  test.each(own.map(([name, args, config = {}, files = {}]) => ({ name, args, config, files })))(
    'a partial run calls nothing obsolete: $name',
    ({ args, config, files }) => {
      const project = create('fail', config).write(files as never);
      if (args[0] === '--onlyChanged') execFileSync('git', ['init', '--quiet'], { cwd: project.root });
      expect(project.jest(args).summary).toMatch(/^Golden files: \d passed, \d total$/);
    },
  );

  const obsoleteWith = (files: object, config: object) => {
    const run = new Project({ ...WITH_DEAD, ...files }, { major, config }).jest(['--ci']);
    expect(run.status).toBe(0);
    return run.summary.match(/cases\/\S+/g) ?? unjudgedIn(run);
  };
  const FOREIGN = '/** @jest-environment node */';
  const READS_RESET = "module.exports = () => void require('fs').readFileSync(__dirname + '/../cases/reset.txt');";

  test('a file is in use if a module reads it that Jest finds by an alias or a search path', () => {
    const files = {
      'b.test.js': `${FOREIGN} test('t', () => { require('@/theme')(); Buffer.from('a/b'); }); // import type { A } from '@x/a';`,
      'src/theme.js': "module.exports = require('loader');",
      'lib/loader.js': READS_RESET,
    };
    const config = { moduleNameMapper: { '^@/(.*)': '<rootDir>/src/$1' }, modulePaths: ['<rootDir>/lib'] };
    expect(obsoleteWith(files, config)).toEqual(['cases/gone.txt']);
  });

  if (major !== 30) return;
  test('an alias that only a transform knows leaves every case file in doubt, where reads are not watched', () => {
    const files = {
      'b.test.js': `${FOREIGN} test('t', () => require('~/theme')());`,
      'src/theme.js': READS_RESET,
      'alias.js': "exports.process = (code) => ({ code: code.replace('~/', './src/') });",
    };
    expect(obsoleteWith(files, { transform: { 'b\\.test\\.js$': '<rootDir>/alias.js' } })).toEqual([
      expect.stringContaining('b.test.js imports ~/theme, which Jest cannot resolve'),
    ]);
  });

  test('a file that globalSetup names is in use, also through a module that is not in the map', () => {
    const files = { 'src/setup.js': "module.exports = require('./read');", 'src/read.js': READS_RESET };
    expect(obsoleteWith(files, { globalSetup: './src/setup.js', modulePathIgnorePatterns: ['src/setup'] })).toEqual([
      'cases/gone.txt',
    ]);
  });

  test("obsolete: 'ignore' says nothing", () => {
    expect(create('ignore').jest().summary).toBe('Golden files: 2 passed, 2 total');
  });

  test('prune deletes them after a complete run only, and undo brings them back', () => {
    const project = create('report').write(filled('__golden__/gone.test.js/t.txt'));
    expect(project.jest().status).toBe(0);
    project.jest(['a.test']);
    expect(project.cli(['prune'])).toMatchObject({ status: 1, stderr: expect.stringContaining('left out some tests') });

    project.jest();
    const before = project.files();
    expect(project.cli(['prune', '--dry-run']).stdout).toContain(`would be deleted ${DEAD}`);
    expect(project.files()).toEqual(before);

    project.write({ [DEAD]: 'edited' });
    expect(project.cli(['prune'])).toMatchObject({ status: 1, stderr: expect.stringContaining(`left ${DEAD}`) });
    expect(project.read(DEAD)).toBe('edited');
    expect(fs.existsSync(project.path('__golden__/gone.test.js'))).toBe(false);

    expect(project.cli(['undo']).status).toBe(0);
    expect(project.files()).toEqual({ ...before, [DEAD]: 'edited' });
  });
});
