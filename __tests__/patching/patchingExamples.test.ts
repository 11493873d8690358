import fs from 'node:fs';
import { Project } from '../support/Project';

test.each([
  {
    name: 'chat-bot',
    copied: 'deploy',
    edits: { 'user.json': '{ "name": "Lin", "admin": true }', 'release.json': '{ "tag": "3.0.0" }' },
    expected: {
      'expected_0.txt': 'Deploying 3.0.0 for Lin.\n',
      'expected_1.txt': 'Done.\n',
      'expected.calls':
        'execFileSync("./deploy.sh", ["--check", "3.0.0"])\nexecFileSync("./deploy.sh", ["3.0.0"], {"timeout": 60000})\n',
    },
  },
  {
    name: 'cli',
    copied: 'no-words',
    edits: { 'input.txt': 'Hear, hear!' },
    expected: { 'expected.stdout': '2 hear\n2 words\n', 'expected.exit': '0\n' },
  },
])('the $name example passes, and a copied case gets its files in one run', ({ name, copied, edits, expected }) => {
  const project = Project.ofExample(name);
  fs.cpSync(project.path(`cases/${copied}`), project.path('cases/copy'), { recursive: true });
  for (const [file, text] of Object.entries(edits)) project.write({ [`cases/copy/${file}`]: text });
  const run = project.jest();
  expect(run.failed).toEqual(['copy']);
  expect(run.summary).toMatch(/Golden files: \d+ remastered, \d+ passed, \d+ total/);
  const outputs = Object.entries(project.files('cases/copy')).filter(([file]) => file.startsWith('expected'));
  expect(Object.fromEntries(outputs)).toEqual(expected);
});
