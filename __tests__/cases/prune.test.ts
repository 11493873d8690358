import path from 'node:path';
import { inputFinder } from '../../src/cases/obsolete/lostInputs';
import { mayBeProjectFile } from '../../src/cases/projectFiles';
import { Project } from '../support/Project';

const filled = (names: string) => Object.fromEntries(names.split(' ').map((name) => [name, 'x\n']));
const SUITE = `const { discoverTestCases, discoverTestFiles } = require('jest-remaster');
  const isCase = (folder) => require('fs').existsSync(folder + '/input.js');
  test.each(discoverTestFiles('files', '*.{in,src}'))('%s', (c) => goldenMaster.check('x', c.expected({ suffix: '.txt' })));
  test.each(discoverTestCases('folders', { isCase }))('%s', (c) => goldenMaster.check('x', c.path('dist/output.js')));
  test('named', () => expect('x').toMatchGolden());`;
const LIVE = filled(
  'files/a.in files/a.txt folders/a/input.js folders/a/dist/output.js __golden__/a.test.js/named.txt',
);
const create = (files: object, options = {}) =>
  new Project(
    { 'a.test.js': SUITE, ...LIVE, ...files },
    { config: { reporters: ['default', ['jest-remaster/reporter', options]] } },
  );

test('prune spares a file whose input is back, even when forced', () => {
  const spared = filled('files/[b](1).txt files/[b](1).22.txt folders/b/dist/output.js __golden__/b.test.js/t.txt');
  const project = create({ ...spared, ...filled('files/c.txt files/d.txt folders/c/dist/output.js folders/c/README') });
  expect(project.jest().summary).toContain('7 obsolete');

  const back = filled('files/[b](1).src folders/b/input.js files/c.d.in');
  project.write({ ...back, 'b.test.js': '', 'files/d.txt': 'edited' });
  const { status, stderr } = project.cli(['prune', '--force']);
  expect([status, stderr]).toEqual([1, expect.stringContaining('its input may be back, as folders/b/input.js.')]);
  expect(project.files()).toEqual({ ...LIVE, ...spared, ...back, ...filled('folders/c/README') });
});

test('an exception of --only holds against a path as against a glob', () => {
  const project = create(filled('files/x.txt files/y.txt files/[x].txt'));
  project.jest();
  const prune = (...values: string[]) => project.cli(['prune', '--dry-run', ...values.map((own) => `--only=${own}`)]);
  const pruned = (...values: string[]) => prune(...values).stdout.match(/(?<=files\/)\S+(?=\.txt)/g);
  const fromAbove = `../${path.basename(project.root)}/files`;

  expect(pruned('files', '!files/x.txt')).toEqual(['[x]', 'y']);
  expect(pruned('!x.*', './files/')).toEqual(['[x]', 'y']);
  expect(pruned(project.path('files'), `!${project.path('files/[x].txt')}`)).toEqual(['x', 'y']);
  expect(pruned(`${fromAbove}/*`, `!${fromAbove}/y.*`)).toEqual(['[x]', 'x']);
  expect(pruned('files/x.txt', '!files')).toBeNull();
  for (const values of [['!files/x.txt'], ['files', '!'], ['files', '!!x.txt']]) {
    expect(prune(...values)).toMatchObject({ stdout: '', stderr: expect.stringContaining('--only') });
  }
});

test('prune spares the files that a test file may use again, once it has changed', () => {
  const dead = filled('__golden__/a.test.js/deleted.txt __golden__/b.test.js/deleted.txt files/b.txt');
  const project = create({ ...dead, 'b.test.js': "test('b', () => {});" });
  expect(project.jest().summary).toContain('3 obsolete');
  project.write({ 'a.test.js': `${SUITE} test('deleted', () => expect('x').toMatchGolden());` });
  expect(project.cli(['prune'])).toMatchObject({ status: 1, stderr: expect.stringContaining('a.test.js has changed') });
  expect(project.files()).toEqual({ ...LIVE, ...filled('__golden__/a.test.js/deleted.txt files/b.txt') });
});

test('and so it does once a file that the test has read has changed', () => {
  const code = "test.each(require('./rows'))('%s', (row) => expect(row).toMatchGolden());";
  const project = create({ 'b.test.js': code, 'rows.js': "module.exports = ['a', 'b'];" });
  project.jest(['-u']);
  expect(project.write({ 'rows.js': "module.exports = ['a'];" }).jest().summary).toContain('1 obsolete');
  project.write({ 'rows.js': "module.exports = ['a', 'b'];" });
  expect(project.cli(['prune'])).toMatchObject({ status: 1, stderr: expect.stringContaining('rows.js has changed') });
  expect(project.read('__golden__/b.test.js/b.txt')).toBe('b\n');
});

test('a record that does not say what was lost is judged by the names beside each file', () => {
  const spared = filled('files/b.txt files/b.22.txt files/b-out.txt folders/b/expected.txt __golden__/b.test.js/t.txt');
  const dead = filled(
    'files/c.txt files/c.22.txt folders/c/expected.txt folders/a/expected.err __golden__/c.test.js/t.txt __golden__/a.test.js/old.txt',
  );
  const project = create({ ...spared, ...dead, ...filled('files/b.in folders/b/in folders/a/expected.out b.test.js') });
  const entries = Object.keys({ ...spared, ...dead }).map((name) => ({
    path: project.path(name),
    status: 'obsolete' as const,
  }));
  const withInput = entries.filter(inputFinder(entries)).map((entry) => entry.path);
  expect(withInput).toEqual(Object.keys(spared).map((name) => path.join(project.root, name)));
});

test('a project file is obsolete only if a check wrote it, and one that `keep` matches never is', () => {
  const keep = ['<rootDir>/files/child*', '*.data.txt', '!dead.data.txt'];
  const project = create(
    filled('files/README.in files/LICENSE.txt files/child1.txt files/b.data.txt files/dead.data.txt'),
    { keep },
  );
  project.jest(['-u']);
  project.write({ 'files/README.in': null });
  expect(project.jest().summary.match(/files\/\S+/g)).toEqual(['files/README.txt', 'files/dead.data.txt']);
});

test('notes and settings are told from outputs with like names', () => {
  const spared = `CHANGES.md HISTORY.md History.md AGENTS.md UPGRADING.ja.md CHANGES.txt NEWS MIT-LICENSE.txt
    THIRD_PARTY_NOTICES.txt base.tsconfig.json typedoc.json renovate.json5 api-extractor.json eslint.config.json
    jest-e2e.json jest.setup.js setupTests.ts karma.conf.js webpack.config.prod.js gulpfile.js docker-compose.yml
    compose.dev.yaml azure-pipelines.yml requirements-dev.txt Dockerfile.dev poetry.lock options.json`.split(/\s+/);
  const outputs = `history.json history.md changes.txt agents.json HISTORY.json SELECT.txt ABC-123.md A.md setup.js
    config.json a.config.json compose.txt profile webpack.js angular.txt install.txt`.split(/\s+/);
  expect([...spared, ...outputs].filter(mayBeProjectFile)).toEqual(spared);
});

test('a `keep` glob that could match nothing is refused', () => {
  expect(create({}, { keep: '../x' }).jest()).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('"../x" is not supported'),
  });
});

test('the example loses only the output of a deleted input', () => {
  const project = Project.ofExample('includes').write({ 'cases/card.src': null });
  expect(project.jest(['--ci'])).toMatchObject({ status: 1, failed: [] });
  expect(project.cli(['prune']).status).toBe(0);
  expect(Object.keys(project.files('cases'))).toEqual(['button.css', 'button.src', 'manual-print.css', 'reset.css']);
});
