import fs from 'node:fs';
import { inOneRun } from '../support/inOneRun';

const tree = (...names: string[]) => Object.fromEntries(names.map((name) => [`cases/${name}`, name]));
const inTest = (body: string) => `const { discoverTestCases, discoverTestFiles } = remaster;
  const ids = (cases) => cases.map(String);
  test('t', () => { ${body} });`;

inOneRun({ env: { LC_ALL: 'sv_SE.UTF-8' } }, (scenario) => {
  scenario('directory cases are the leaves, in one order', {
    files: tree(
      'b/in',
      'B2/in',
      'ä/in',
      'a/10/in',
      'a/9/in',
      'a/note',
      '.hidden/in',
      'node_modules/x/in',
      'c/in',
      'c/.cache/x',
    ),
    prepare(here) {
      fs.mkdirSync(here('cases/empty/inner'), { recursive: true });
      fs.mkdirSync(here('cases/c/empty'));
      fs.symlinkSync(here('cases/b'), here('cases/link'), 'junction');
    },
    code: inTest(`
      expect(ids(discoverTestCases('cases'))).toStrictEqual(['B2', 'a/10', 'a/9', 'b', 'c', 'ä']);
      expect(ids(discoverTestCases('cases', { ignore: ['a/9', 'B*', 'ä'] }))).toEqual(['a/10', 'b', 'c']);
      expect(ids(discoverTestCases('cases', { isCase: (folder) => folder === here('cases/a') }))).toEqual(['a']);`),
  });

  scenario('file cases match a glob', {
    files: tree('a.js', 'a.txt', 'sub/b.js', 'sub/c.mjs', '.hidden/d.js', '.dot.js', 'node_modules/e.js', '[x] (y).js'),
    prepare: (here) => fs.symlinkSync(here('cases/sub'), here('cases/link'), 'junction'),
    code: inTest(`
      expect(ids(discoverTestFiles('cases', '*.js'))).toStrictEqual(['[x] (y).js', 'a.js', 'sub/b.js']);
      expect(ids(discoverTestFiles('cases', '*.j[s]'))).toStrictEqual(['[x] (y).js', 'a.js', 'sub/b.js']);
      expect(ids(discoverTestFiles('cases', 'sub/*.{js,mjs}'))).toEqual(['sub/b.js', 'sub/c.mjs']);
      expect(ids(discoverTestFiles('cases', '*.js', { ignore: 'sub' }))).toEqual(['[x] (y).js', 'a.js']);`),
  });

  scenario('a ! in a glob makes an exception', {
    files: tree('a/in.js', 'a/lib/x', 'old/note', 'old/keep/in.js', 'old/rest/in.js', 'c2/in.js', 'c11/in.js'),
    code: inTest(`
      const ignore = ['old', '!keep', 'lib', 'c{1..10}'];
      expect(ids(discoverTestCases('cases', { ignore }))).toEqual(['a', 'c11', 'old/keep']);
      expect(ids(discoverTestCases('cases', { ignore, isCase: (folder) => folder.includes('old') }))).toEqual(['old/keep']);
      for (const pattern of ['*.js', 'in.j?']) {
        expect(ids(discoverTestFiles('cases', pattern, { ignore }))).toEqual(['a/in.js', 'c11/in.js', 'old/keep/in.js']);
      }
      expect(ids(discoverTestFiles('cases', ['*.js', '!old', '!c{1..10}']))).toEqual(['a/in.js', 'c11/in.js']);
      expect(() => discoverTestFiles('cases', '!*.js')).toThrow('is not supported');`),
  });

  scenario('the members of a case', {
    files: { 'cases/v1.2/in': '\uFEFF x\r\n\r\n', 'cases/v1.2/Makefile': 'make', 'cases/v1.2/a.b.js': 'js' },
    code: inTest(`
      const [folder] = discoverTestCases('cases');
      expect([folder.id, folder.input, folder.read('in')]).toEqual(['v1.2', here('cases/v1.2'), ' x\\n\\n']);
      expect(folder).toBeInstanceOf(Object);
      expect(folder.expected({ suffix: '.txt' })).toBe(here('cases/v1.2/expected.txt'));
      expect(folder.expected({ index: 0 })).toBe(here('cases/v1.2/expected_0'));
      expect(() => folder.read('gone')).toThrow(remaster.MalformedTestCase);

      const [bare, file] = discoverTestFiles('cases', ['*.js', 'Makefile']);
      expect(file.expected({ suffix: '.txt' })).toBe(here('cases/v1.2/a.b.txt'));
      expect(bare.expected({ suffix: '.txt' })).toBe(here('cases/v1.2/Makefile.txt'));
      expect([file.read(), file.read('Makefile')]).toEqual(['js', 'make']);
      expect(() => file.expected({ index: 0 })).toThrow('no numbered files');`),
  });

  scenario('extension says where a stem ends', {
    files: { ...tree('a.b.input.js', 'c-in.ts', 'input.js'), 'cases/a.b.output.js': 'x\n' },
    code: inTest(`
      const cases = discoverTestFiles('cases', ['*.input.js', '*.ts'], { extension: ['.js', '.input.js', '-in.ts'] });
      expect(cases.map((own) => own.expected({ suffix: '.out' }))).toEqual([here('cases/a.b.out'), here('cases/c.out')]);
      goldenMaster.checkFiles(cases[0], { '*.output.js': 'x' });
      expect(() => discoverTestFiles('cases', '*input.js', { extension: '.input.js' })).toThrow('input.js is not named as a stem');
      expect(() => discoverTestFiles('cases', '*.js', { extension: 'js' })).toThrow('"extension" must be the end of a file name');`),
  });

  scenario('path and has look where read does', {
    files: tree('a/in.js', 'a/.rc', 'a/expected/x'),
    code: inTest(`
      for (const testCase of [discoverTestCases('cases')[0], discoverTestFiles('cases', '*.js')[0]]) {
        expect(testCase.path('out.js')).toBe(here('cases/a/out.js'));
        expect(['.rc', 'expected', 'out.js', 'in.js/x'].map((name) => testCase.has(name))).toEqual([true, true, false, false]);
        expect(() => testCase.has()).toThrow("testCase.has: the file's name must be");
      }
      expect(discoverTestFiles('cases', '*.js')[0].path()).toBe(here('cases/a/in.js'));
      expect(() => discoverTestCases('cases')[0].path()).toThrow("testCase.path: the file's name must be");`),
  });

  scenario('options are inherited from the base down, and are inputs', {
    files: {
      ...tree('a/b/in.js', 'c/in.js'),
      'options.json': '{ "above": true }',
      'cases/options.json': '\uFEFF{ "top": [1], "nested": { "x": 1 }, "near": 0 }',
      'cases/a/options.json': '{ "nested": { "y": 2 }, "near": 1 }',
      'cases/a/b/options.json': '{ "near": null }',
      'cases/a/broken.json': '{',
      'cases/list.json': '[]',
    },
    code: inTest(`
      for (const [deep, flat] of [discoverTestCases('cases'), discoverTestFiles('cases', '*.js')]) {
        deep.options().top.push('lost');
        expect(deep.options()).toStrictEqual({ top: [1], nested: { y: 2 }, near: null });
        expect(flat.options()).toStrictEqual({ top: [1], nested: { x: 1 }, near: 0 });
        expect(flat.options('none.json')).toStrictEqual({});
        expect(() => deep.options('broken.json')).toThrow(remaster.MalformedTestCase);
        expect(() => deep.options('broken.json')).toThrow('cases/a/broken.json is not valid JSON');
        expect(() => deep.options('list.json')).toThrow('cases/list.json must hold an object');
      }
      for (const file of ['cases/a/options.json', 'cases/c/options.json']) {
        expect(() => goldenMaster.check({}, file)).toThrow("it is a case's input");
      }`),
  });

  scenario('fs is as it was, though reads are watched', {
    files: tree('a/in'),
    code: `jest.mock('node:fs');
      const failure = () => { try { fs.readFileSync(here('gone'), 'utf8'); } catch (error) { return error.stack; } };
      const before = { ...fs };
      const [testCase] = remaster['discover' + 'TestCases']('cases');
      test('t', () => {
        expect(Object.keys(fs).filter((name) => fs[name] !== before[name])).toEqual([]);
        expect(failure()).toMatch(/^Error: ENOENT.*\\n +at Object.readFileSync \\(node:fs/);
        expect([require('node:fs').existsSync(testCase.input), testCase.has('in')]).toEqual([undefined, true]);
      });`,
  });

  scenario('no base, or no case in it, is an error', {
    files: tree('a.txt'),
    code: inTest(`
      expect(() => discoverTestCases('gone')).toThrow(/gone does not exist. A relative path starts from/);
      expect(() => discoverTestCases('cases')).toThrow('there is no case in');
      expect(() => discoverTestFiles('cases', '*.js')).toThrow('no file matches *.js');
      expect(() => discoverTestFiles('cases')).toThrow('the pattern must be');
      expect(() => discoverTestCases('cases', { filter: 1 })).toThrow('Accepted options: isCase, ignore');`),
  });

  scenario('resolveWithOverride prefers an override that exists', {
    files: tree('a.in', 'a.win32.in'),
    code: inTest(`
      expect(remaster.resolveWithOverride('cases/a.in', 'cases/a.win32.in')).toBe(here('cases/a.win32.in'));
      expect(remaster.resolveWithOverride('cases/a.in', 'cases/a.linux.in')).toBe(here('cases/a.in'));
      expect(remaster.resolveWithOverride('cases/a.in')).toBe(here('cases/a.in'));`),
  });

  scenario("'%s' and '$id' name the test", {
    files: tree('a/b/in'),
    code: `for (const title of ['%s', '$id']) {
      test.each(remaster.discoverTestCases('cases'))(title, () => expect(expect.getState().currentTestName).toBe('a/b'));
    }`,
  });
});
