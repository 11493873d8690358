import { inOneRun } from '../support/inOneRun';

const tree = (names: string) => Object.fromEntries(names.split(' ').map((name) => [`cases/${name}`, 'x\n']));
const each = (check: string, cases = "remaster.discoverTestCases('cases')") =>
  `test.each(${cases})('%s', (testCase) => { ${check}; });`;
const checks = (name: string) => `goldenMaster.check('x', testCase.path('${name}'))`;

describe.each([
  [30, []],
  [29, ['--ci']],
])('Jest %d %j', (major, args) => {
  inOneRun({ major, args }, (scenario) => {
    const fails = (name: string, files: object, code: string, file: string) =>
      scenario(`a case that has gained a subfolder fails: ${name}`, { files, code }, ({ suiteError, isUntouched }) => {
        expect(suiteError).toContain(`cases/one: nothing checks its ${file}, since cases/one/lib was taken`);
        expect(isUntouched).toBe(true);
      });
    const grown = (name: string) => tree(`one/in one/${name} one/lib/helper.js two/in two/${name}`);

    fails('expected.txt', grown('expected.txt'), each(checks('expected.txt')), 'expected.txt');
    fails('another name', grown('output.js'), each(checks('output.js')), 'output.js');
    fails('a skipped test', grown('output.js'), `${each(checks('output.js'))} test.skip('t', () => {});`, 'output.js');
    fails(
      'the subfolder is filtered out',
      grown('output.js'),
      each(checks('output.js'), "remaster.discoverTestCases('cases').filter((testCase) => testCase.has('in'))"),
      'output.js',
    );
    fails(
      'a tree',
      { ...grown('expected/a'), 'out/a': 'x\n' },
      each("goldenMaster.checkTree('out', testCase.expected())"),
      'expected',
    );
    const ECHO = "goldenMaster.check(testCase.has('in') ? testCase.read('in') : '', 'golden/' + testCase)";
    const elsewhere = { ...tree('one/in one/lib/helper.js two/in'), 'golden/two': 'x\n' };
    fails('its expected file is elsewhere, or yet to come', elsewhere, each(ECHO), 'in');
    scenario('a group may have a file that only some cases have too', {
      files: tree('group/flags group/a/in b/in b/flags c/in'),
      code: each("testCase.has('flags')"),
    });

    const GROUP = tree('group/README group/expected.txt group/expected.22.txt group/a/in group/b/in');
    scenario('the cases of a group may share its expected file', {
      files: GROUP,
      code: each(checks('../expected.txt')),
    });
    scenario('or read it', { files: GROUP, code: each("testCase.read('../expected.txt')") });
    scenario('or it is ignored', {
      files: GROUP,
      code: each('', "remaster.discoverTestCases('cases', { ignore: 'group/expected.*' })"),
    });
    scenario(
      'or their tests are skipped',
      { files: GROUP, code: `test('t', () => {}); ${each(checks('../expected.txt')).replace('test.', 'test.skip.')}` },
      ({ suiteError }) => expect(suiteError).toBe(''),
    );
  });
});
