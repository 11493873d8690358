import fs from 'node:fs';
import path from 'node:path';
import { Project } from '../support/Project';

const table = fs.readFileSync(path.join(__dirname, '../../__fixtures__/conformance/chains.jsonl'), 'utf8');
const rows = table
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

const stored = (side: 'before' | 'after') =>
  Object.fromEntries(
    rows.flatMap((row, index) =>
      Object.entries(row[side]).map(([name, text]) => [`rows/${index}/${name}`, text && `${text}\n`]),
    ),
  ) as Record<string, string>;

test('every state of a chain of up to two dimensions', () => {
  expect(rows).toHaveLength(552);
  const project = new Project({
    ...stored('before'),
    'package.json': JSON.stringify({ rows }),
    'rows.test.js': `require('./package.json').rows.forEach(({ actual, dimensions }, index) =>
      test(String(index), () => goldenMaster.check(actual, 'rows/' + index + '/a.txt', { dimensions })));`,
  });
  const failing = rows.flatMap((row, index) => (row.strict === 'fail' ? String(index) : []));

  expect(project.jest(['--ci']).failed).toEqual(failing);
  expect(project.files()).toEqual(stored('before'));

  expect(project.jest().failed).toEqual(failing);
  expect(project.files()).toEqual(stored('after'));

  expect(project.jest(['--ci']).status).toBe(0);

  expect(project.cli(['undo']).status).toBe(0);
  expect(project.files()).toEqual(stored('before'));

  project.jest(['--ci']);
  expect(project.cli(['accept']).status).toBe(0);
  expect(project.files()).toEqual(stored('after'));
});
