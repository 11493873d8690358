import fs from 'node:fs';
import { Project } from '../support/Project';

// Each copy lies in a directory other than the one that the expected files were made in.
test.each([
  ['bot', 5],
  ['lint-rule', 9],
  ['compiler', 6],
  ['api', 3],
  ['widget', 2],
])('the %s example passes', (name, count) => {
  const run = Project.ofExample(name).jest(['--ci']);
  expect([run.status, run.summary]).toEqual([0, `Golden files: ${count} passed, ${count} total`]);
});

test('volatile output and a generated tree are made afresh, and then pass', () => {
  for (const [name, gone] of [
    ['api', 'cases/tea/expected.json'],
    ['compiler', 'cases/modules/expected'],
  ]) {
    const project = Project.ofExample(name);
    const committed = project.files();
    fs.rmSync(project.path(gone), { recursive: true });
    expect(project.jest().status).toBe(1);
    expect(project.files()).toEqual(committed);
  }
});
