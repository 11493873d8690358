import { Project } from '../support/Project';

test('the jobs example passes', () => {
  const run = Project.ofExample('jobs').jest(['--ci']);
  expect([run.status, run.failed]).toEqual([0, []]);
});

test('the preprocessor example passes, with nothing obsolete', () => {
  const run = Project.ofExample('preprocessor').jest(['--ci']);
  expect([run.status, run.summary]).toEqual([0, 'Golden files: 5 passed, 5 total']);
});

test('its outputs follow its options, and only those of a lost input are obsolete', () => {
  const project = Project.ofExample('preprocessor');
  const { 'flags/release/output.js': lost, ...committed } = project.files('cases');
  project.write({
    'cases/errors/unknown/error.txt': null,
    'cases/modules/options.json': '{}',
    'cases/flags/release/input.js': null,
  });
  expect(project.jest().failed).toEqual(['errors/unknown', 'flags/release', 'modules/nested']);
  expect(project.files('cases')).toMatchObject({
    'errors/unknown/error.txt': committed['errors/unknown/error.txt'],
    'modules/nested/output.js': 'const log = exports.log = console.log;\n',
    'flags/release/output.js': lost,
  });
  expect(project.read('cases/modules/nested/output.mjs')).toBeNull();
  expect(project.cli(['prune']).stdout.match(/^deleted .*/gm)).toEqual(['deleted cases/flags/release/output.js']);
});
