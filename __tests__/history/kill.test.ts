import fs from 'node:fs';
import { Project } from '../support/Project';

const COUNT = 30;
const textOf = (word: string) => `${word}\n`.repeat(2000);

// It sabotages one write from below: half of the bytes go out, and then the process dies or the disk is full.
const SABOTEUR = `const fs = require('fs'), { writeSync } = fs;
let writes = 0;
fs.writeSync = (descriptor, bytes, ...rest) => {
  if (!String(bytes).startsWith('new') || ++writes !== Number(process.env.AT)) return writeSync(descriptor, bytes, ...rest);
  writeSync(descriptor, bytes, 0, bytes.length / 2);
  if (process.env.KILL) process.kill(process.pid, 'SIGKILL');
  throw Object.assign(new Error('ENOSPC: no space left on device, write'), { code: 'ENOSPC' });
};`;

function create() {
  const ids = [...Array(COUNT).keys()];
  return new Project({
    ...Object.fromEntries(
      ids.flatMap((id) => [
        [`cases/${id}.in`, ''],
        [`cases/${id}.txt`, textOf('old')],
      ]),
    ),
    'saboteur.js': SABOTEUR,
    'a.test.js': `test.each(require('jest-remaster').discoverTestFiles('cases', '{*,.*}', { ignore: '*.txt' }))('%s', (testCase) =>
      goldenMaster.check('new\\n'.repeat(2000), testCase.expected({ suffix: '.txt' })));`,
  });
}

function census(project: Project) {
  const texts = Object.entries(project.files('cases')).flatMap(([name, text]) => (name.endsWith('.txt') ? text : []));
  const count = (word: string) => texts.filter((text) => text === textOf(word)).length;
  return { old: count('old'), new: count('new'), others: fs.readdirSync(project.path('cases')).length - 2 * COUNT };
}

test('a kill in the middle of a write leaves every file whole, and the next run finishes the job', () => {
  const project = create();
  expect(project.jest(['-u'], { NODE_OPTIONS: '-r ./saboteur.js', AT: '11', KILL: '1' }).status).not.toBe(0);
  expect(census(project)).toEqual({ old: 20, new: 10, others: 1 });

  const run = project.jest(['-u']);
  expect([run.status, Object.keys(run.statuses).length]).toEqual([0, COUNT]);
  expect(census(project)).toEqual({ old: 0, new: COUNT, others: 0 });
});

test('a full disk fails the one test, and leaves its old content and nothing else', () => {
  const project = create();
  const run = project.jest(['-u'], { NODE_OPTIONS: '-r ./saboteur.js', AT: '1' });
  expect(run.failed).toEqual(['0.in']);
  expect(run.errors['0.in']).toContain('Could not write cases/0.txt: ENOSPC');
  expect(census(project)).toEqual({ old: 1, new: COUNT - 1, others: 0 });
});
