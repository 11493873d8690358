import { Project } from '../support/Project';

test('the split example makes its files afresh, and only what is dead is obsolete', () => {
  const project = Project.ofExample('split');
  const committed = project.files();
  project.write({ 'cases/from-file/out': null, 'cases/usage/stderr.txt': null });
  expect(project.jest().summary).toContain('Golden files: 3 remastered, 11 passed, 14 total');
  expect(project.files()).toEqual(committed);

  project.write({ 'cases/from-stdin/options.json': null, 'cases/from-file/in/stdout.txt': 'an input' });
  const listed = project.jest(['--ci']).summary.match(/cases\/\S+/g);
  expect(listed).toEqual(['exit.txt', 'out/notes.md', 'stdout.txt'].map((name) => `cases/from-stdin/${name}`));
});
