import { win32 } from 'node:path';
import { testFileMatcher } from '../../src/checks/testFileMatcher';
import { refusedPath } from '../../src/cli/accept';
import { dimensionChain } from '../../src/compare/chain';
import { parseReport } from '../../src/history/parseReport';
import { printReport } from '../../src/history/reportFile';
import { ancestorsOf, isWithin, pathOfId, relativeTo } from '../../src/model/paths';

test('paths are shown with /, and compared as Windows does', () => {
  expect(relativeTo('C:\\app', 'C:\\app\\cases\\a.txt', win32)).toBe('cases/a.txt');
  expect(pathOfId('C:\\', 'a/b', win32)).toBe('C:\\a\\b');
  expect([...ancestorsOf('C:\\a\\b', win32)]).toEqual(['C:\\a', 'C:\\']);
  expect(['c:\\APP\\..a', 'C:\\apple', 'D:\\app\\a'].map((file) => isWithin('C:\\app', file, win32))).toEqual([
    true,
    false,
    false,
  ]);
});

test('a dot in a folder is no extension', () => {
  expect(dimensionChain('C:\\v1.2\\expected', [['win32']], win32).links[0].path).toBe('C:\\v1.2\\expected.win32');
});

test('a file that Jest would collect is known', () => {
  const config = {
    roots: ['C:\\app'],
    moduleFileExtensions: ['js'],
    modulePathIgnorePatterns: ['C:\\\\app\\\\cases\\\\'],
    testPathIgnorePatterns: [],
    testMatch: ['**/*.test.js'],
    testRegex: [],
  };
  const files = ['C:\\app\\out\\a.test.js', 'C:\\app\\cases\\a.test.js', 'C:\\app\\a.js', 'D:\\a.test.js'];
  expect(files.map(testFileMatcher(config, win32))).toEqual([true, false, false, false]);
});

test("a report from Windows names the same files in another machine's checkout", () => {
  const change = {
    path: 'D:\\a\\app\\cases\\a.win32.txt',
    before: null,
    after: Buffer.from('x'),
    reason: 'missing' as const,
  };
  const entries = [{ path: change.path, status: 'failed' as const, change }];
  const text = [...printReport({ root: 'D:\\a\\app', mode: 'strict', passed: 0, entries }, 'D:\\a\\app', win32)].join(
    '',
  );
  expect(JSON.parse(text).files[0].path).toBe('cases/a.win32.txt');
  expect(parseReport(Buffer.from(text), 'C:\\app', win32).entries[0].change.path).toBe('C:\\app\\cases\\a.win32.txt');

  for (const odd of ['..\\\\a', 'D:a', 'a.txt:stream', '//host/share']) {
    expect(() => parseReport(Buffer.from(text.replace('cases/a.win32.txt', odd)), 'C:\\app', win32)).toThrow(
      'must be a relative path',
    );
  }
});

test.each(['.git', '.GIT', '.git. ', 'GIT~1', '.g\u200cit'])('%j is .git', (name) => {
  expect(refusedPath('C:\\app', `C:\\app\\${name}\\config`, win32)).toBe('leads into .git');
});
