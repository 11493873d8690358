import { MAJORS, Project } from '../support/Project';

test.each(MAJORS)('the recipes keep real libraries from their server on Jest %i', (major) => {
  const run = Project.ofExample('patching-recipes', major).jest(['--ci']);
  expect(run.status === 0 ? '' : run.stderr).toBe('');
  expect(run.summary).toBe('Golden files: 14 passed, 14 total');
});
