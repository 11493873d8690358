import { windowsCommand } from '../../src/running/ProcessTree';
import { Project } from '../support/Project';

// The lines of npm's shim that matter. `npm run test:windows` starts a real one.
const shim = (program: string, flags = '', before = '') =>
  `@ECHO off\r\n${before}SET "_prog=${program}"\r\nendLocal & title %COMSPEC% & "%_prog%" ${flags} "%dp0%\\cli.js" %*\r\n`;

test("npm's plain shim for a Node script is passed by, and any other batch file is not", () => {
  const others = { flags: shim('node', '--flag'), sh: shim('sh'), sets: shim('node', '', '@SET A=1\r\n'), own: '@x' };
  const project = new Project({
    'first/tool': '#!/bin/sh',
    'bin/tool.cmd': shim('node'),
    ...Object.fromEntries(Object.entries(others).map(([name, text]) => [`bin/${name}.cmd`, text])),
  });
  const env = { Path: `${project.path('first')};"${project.path('bin')}"`, PathExt: '.exe;.cmd' };
  for (const name of ['tool', 'tool.cmd', project.path('bin/tool')]) {
    expect(windowsCommand(name, env)).toEqual([process.execPath, project.path('bin/cli.js')]);
  }
  for (const name in others) expect(windowsCommand(name, env)).toEqual([project.path(`bin/${name}.cmd`)]);
  expect(() => windowsCommand('absent', env)).toThrow(expect.objectContaining({ code: 'ENOENT' }));
});
