import { isNearFile, nearStep } from '../../src/patching/notices';
import { Project } from '../support/Project';

test.each([
  ['resolveValue', 'resolvedValue'],
  ['returns', 'returnValue'],
  ['retrunValue', 'returnValue'],
  ['rejects', 'rejectedValue'],
  ['throws', 'sideEffect'],
  ['mockReturnValueOnce', 'returnValue'],
  ['returnValue.low.sideEffects', 'sideEffect'],
  ['resolvedValue.json.resolves', 'resolvedValue'],
  ['returnValue.returns', undefined],
  ['resolve.returnValue', undefined],
  ['resolvedValue.status', undefined],
  ['value', undefined],
])('the attr %s is near %s', (attr, meant) => expect(nearStep(attr.split('.'))?.meant).toBe(meant));

test.each([
  ['user.json', ['user.jsno', 'User.JSON', 'usr.json', 'users.json', 'user.jsonc'], 'always'],
  ['user.json', ['user.json.txt', 'user', 'user.js', 'user2.json'], 'only in its absence'],
  ['user.json', ['user.json.json', 'user,json', 'user_json', 'user (1).json'], 'only in its absence'],
  ['user.json', ['user.txt', 'expected.json', 'order.json', 'user-notes.md'], 'never'],
  ['a.json', ['b.json'], 'never'],
  ['command', ['comand', 'Command'], 'always'],
])('for %s, %j are slips: %s', (fixture, names, when) => {
  const verdicts = names.map((name) => [isNearFile(name, fixture, false), isNearFile(name, fixture, true)]);
  expect(verdicts).toEqual(names.map(() => [when !== 'never', when === 'always']));
});

const patch = (options = '') => `.addFilePatch('user.json', { target: './api#getUser', default: 'guest', ${options} })`;
const USER = { 'user.json': '"ann"' };

/** For each case: its files, its patches, the output, and the notices that it should get. */
const CASES: Record<string, [Record<string, string>, string, string, ...RegExp[]]> = {
  misspelled: [
    { 'user.jsno': '"ann"' },
    patch(),
    'api.getUser()',
    /^unloaded fixture: misspelled\/user\.jsno was not loaded.* user\.json\. Rename it to user\.json\.$/,
  ],
  kept: [USER, patch(), 'kept()', /^unused mock: kept\/user\.json is there, but the mock of \.\/api#getUser was never/],
  onlyLookedAt: [USER, patch(), "(expect(api.getUser).not.toHaveBeenCalled(), 'x')", /^unused mock/],
  constant: [USER, ".addFilePatch('user.json', { target: './api#LIMIT', attr: 'value' })", "'x'", /^unused mock/],
  attr: [USER, patch("attr: 'resolveValue'"), 'String(api.getUser())', /^near attr: .*"resolveValue".*"resolvedValue"/],
  used: [USER, patch(), 'api.getUser()'],
  usedAndCleared: [USER, patch(), '[api.getUser(), jest.clearAllMocks()][0]'],
  injected: [USER, patch("name: 'getUser'"), 'ctx.getUser()'],
  property: [USER, patch("attr: 'label'"), 'api.getUser.label'],
  readConstant: [USER, ".addFilePatch('user.json', { target: './api#LIMIT', attr: 'value' })", 'api.LIMIT'],
  ownMock: [USER, ".addFilePatch('user.json', { target: './api#own' })", 'api.own()'],
  absent: [{}, patch(), "'x'"],
  skipped: [{ 'user.json': '[]' }, patch('skipAttrIfEmpty: true'), "'x'"],
  bothDeclared: [{ 'users.json': '[]' }, `${patch()}.addFilePatch('users.json')`, "'x'"],
  settled: [{ ...USER, 'usr.json': '1', 'out.txt': 'x\n' }, patch("attr: 'returns'"), "'x'"],
};

test('a test that writes, or would, is told of fixtures that had no effect', () => {
  const tests = Object.entries(CASES).map(
    ([name, [, patches, output]]) => `test('${name}', () => new PatchRegistry()${patches}
      .mock('${name}', (ctx) => goldenMaster.check(${output}, '${name}/out.txt')));`,
  );
  const project = new Project({
    'api.js': "module.exports = { getUser: () => 'real', own: jest.fn(), LIMIT: 1 };",
    'a.test.js': `const api = require('./api'), kept = api.getUser;\n${tests.join('\n')}`,
  }).configure({ reporters: ['default', ['jest-remaster/reporter', { report: 'report.json' }]] });
  for (const [name, [files]] of Object.entries(CASES)) {
    for (const [file, text] of Object.entries({ ...files, input: '' })) project.write({ [`${name}/${file}`]: text });
  }
  const noticesOf = (...args: string[]) => {
    project.jest(args);
    const { notices = [] } = JSON.parse(project.read('report.json'));
    return notices.map(({ test, kind, message, nextStep }) => [test, `${kind}: ${message} ${nextStep}`]).sort();
  };

  const expected = Object.keys(CASES)
    .sort()
    .flatMap((name) => CASES[name].slice(3).map((pattern: RegExp) => [name, expect.stringMatching(pattern)]));
  expect(noticesOf('--ci')).toEqual(expected);
  expect(noticesOf()).toEqual(expected);
  expect(noticesOf()).toEqual([]);
});
