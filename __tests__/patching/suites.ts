import fs from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { Project } from '../support/Project';

/** Two cases with different values. */
const CASES = {
  'cases/ann/name.json': '"ann"',
  'cases/ann/limit.json': '1',
  'cases/bob/name.json': '"bob"',
  'cases/bob/limit.json': '2',
};

/** A project made of a folder beside this file. Its `.spec.js` files are the tests of the inner Jest. */
export function projectOf(folder: string, major: number, files: Parameters<Project['write']>[0] = {}) {
  const project = new Project({ ...CASES, ...files }, { major });
  fs.cpSync(path.join(__dirname, folder), project.root, { recursive: true });
  return project;
}

/** `PASS project file` or `FAIL project file` for each test file of a run, sorted. */
export function verdicts({ stderr }: { stderr: string }) {
  const lines = stripVTControlCharacters(stderr).matchAll(/^(PASS|FAIL) (\S+) .*?([\w-]+)\.spec\.js/gm);
  return [...new Set(Array.from(lines, ([, verdict, project, file]) => `${verdict} ${project} ${file}`))].sort();
}
