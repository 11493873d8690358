import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { commandLine, installLine, shellWord } from '../../src/disk/project';
import { Project } from '../support/Project';

function standIn(files: Record<string, string>, userAgent?: string, folder = '.') {
  const project = new Project(files);
  jest.spyOn(process, 'cwd').mockReturnValue(project.path(folder));
  jest.replaceProperty(process, 'env', { npm_config_user_agent: userAgent });
  return project;
}

afterEach(() => jest.restoreAllMocks());

test.each([
  [undefined, undefined, 'npx', 'npm install --save-dev'],
  ['pnpm/10.0.0 npm/? node/v20', 'package-lock.json', 'pnpm exec', 'pnpm add --save-dev'],
  ['yarn/4.0.0 npm/? node/v20', undefined, 'yarn', 'yarn add --dev'],
  ['npm/11.0.0 node/v20', 'pnpm-lock.yaml', 'pnpm exec', 'pnpm add --save-dev'],
  [undefined, 'yarn.lock', 'yarn', 'yarn add --dev'],
  [undefined, 'bun.lock', 'bunx', 'bun add --dev'],
])('started by %s, below a %s, the hint is for %s', (userAgent, lockfile, run, add) => {
  const project = standIn({ [lockfile ?? 'other']: '', 'pkg/package.json': '{}' }, userAgent, 'pkg');
  expect([commandLine(project.path('pkg'), 'undo'), installLine('a')]).toEqual([
    `${run} jest-remaster undo`,
    `${add} a`,
  ]);
});

test('another spelling of the project is no other project', () => {
  const project = standIn({ 'real/package.json': '{}' }, undefined, 'link');
  fs.symlinkSync('real', project.path('link'));
  expect(commandLine(project.path('real'), 'undo')).toBe('npx jest-remaster undo');
  expect(commandLine(project.root, 'undo')).toBe('npx jest-remaster undo --project ..');
});

test('a shell gives a path back as it is', () => {
  const paths = ['a/b.c', 'my app', '$(echo no)', '`echo no`', 'it\'s "so"', 'a\\b', '*', 'a;b', '~', 'é!'];
  const printed = execFileSync('sh', ['-c', `printf '%s\\n' ${[...paths, '-x'].map(shellWord).join(' ')}`]);
  expect(String(printed).trimEnd().split('\n')).toEqual([...paths, './-x']);
});
