import fs from 'node:fs';
import path from 'node:path';
import { checkout } from '../../scripts/workspace';

const read = (file: string) => fs.readFileSync(path.join(checkout, file), 'utf8');
const filesIn = (folder: string) =>
  (fs.readdirSync(path.join(checkout, folder), { recursive: true }) as string[])
    .filter((name) => name.endsWith('.ts'))
    .map((name) => `${folder}/${name.split(path.sep).join('/')}`);

const table = read('docs/development.md')
  .split(/^#+ .*undocumented.*$/im)[1]
  .split(/^#/m)[0];
const rows = table.match(/(?<=^\| `)[^`]+/gm).sort();

test('each row of the table of undocumented behaviour has a test that breaks its assumption, and no other', () => {
  const tested = filesIn('__tests__').flatMap((file) => read(file).match(/(?<=\bbreaking\(\s*')[^']+/g) ?? []);
  expect([...new Set(tested)].sort()).toEqual(rows);
});

test('each row names a file, and each file of jest/internals has a row', () => {
  const files = filesIn('src').map((file) => file.slice('src/'.length, -'.ts'.length));
  const helpers = ['jest/internals/modules/Generations', 'jest/internals/modules/handOver'];
  const internals = files.filter((file) => file.startsWith('jest/internals/') && !helpers.includes(file));
  expect(files).toEqual(expect.arrayContaining(rows));
  expect(rows).toEqual(expect.arrayContaining(internals));
});
