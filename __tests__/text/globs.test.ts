import { ignoreMatcher, inputMatcher } from '../../src/cases/globs';

test.each([
  [['*.log'], ['a.log', 'sub/.a.log', 'x.log/inner'], ['a.logs', 'log']],
  [['*.log', '!keep.log'], ['a.log'], ['keep.log', 'sub/keep.log', 'a.txt']],
  [['!keep.log', '*.log'], ['a.log'], ['keep.log', 'a.txt']],
  [['c{1..10}.txt'], ['c1.txt', 'c2.txt', 'sub/c10.txt'], ['c0.txt', 'c11.txt']],
  [['c{08..10}'], ['c08', 'c10'], ['c8']],
  [['build/'], ['build', 'sub/build/a', 'build/'], ['builds', 'builds/']],
  [['./build'], ['build/a'], ['sub/build']],
  [['a//./b'], ['a/b/c'], ['x/a/b']],
  [['.'], ['a', '.b/c'], []],
  [['a/*.js'], ['a/b.js'], ['a/b/c.js', 'a', 'a/']],
  [['a (1).txt', '[id].js'], ['a (1).txt', 'sub/[id].js'], ['a.txt']],
  [['!(*.js)'], ['a.txt', 'src/a.txt', 'a.json', 'LICENSE'], ['a.js', 'a.min.js', 'src/a.js', 'a/b/c.js', 'src/']],
  [['src/**/!(*.js|*.ts)'], ['src/a.md', 'src/lib/a.md'], ['a.md', 'src/a.ts', 'src/lib/a.js', 'src/lib/']],
  [['dist/!(keep)'], ['dist/a', 'dist/lib/keep', 'dist/lib/'], ['dist/keep', 'dist/keep/a', 'dist/keep/']],
  [['[!x]*.js'], ['a.js'], ['x.js']],
  [['*.@(js|ts)', '\\*'], ['a.ts', '*'], ['a.md']],
  [
    ['logs', 'tmp', '!logs/sub/keep'],
    ['logs/a', 'logs/other/', 'tmp/'],
    ['logs/sub/keep', 'logs/', 'logs/sub/'],
  ],
  [
    ['**', '!*.js'],
    ['a.txt', 'sub/a.txt'],
    ['sub/a.js', 'sub/'],
  ],
])('%j', (patterns, matched, others) => {
  expect([...matched, ...others].filter(ignoreMatcher(patterns))).toEqual(matched);
});

test.each(['!keep.log', '!', '!!a', '/build', 'C:/build', '../a', 'a/../b', 'sub\\a.txt', '{1..99999}'])(
  '%s is an error',
  (pattern) => expect(() => ignoreMatcher([pattern])).toThrow('is not supported'),
);

test('the patterns of discovery have the same forms', () => {
  const isInput = inputMatcher(['c{1..10}.js', '!c3.js', '!old'], ['c{4,5}.js', '!c5.js']);
  const ids = ['c2.js', 'c3.js', 'c4.js', 'sub/c5.js', 'c11.js', 'old/c2.js'];
  expect(ids.filter(isInput)).toEqual(['c2.js', 'sub/c5.js']);
  expect(['a.js', 'x.js'].filter(inputMatcher(['[!x].js'], []))).toEqual(['a.js']);
});
