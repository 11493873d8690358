import path from 'node:path';
import { readFile, stat } from '../../disk/read';
import { quietly } from '../../disk/write';

// The last line of the shim that npm writes for a Node script which needs no flags.
const NPM_SHIM = /SET "_prog=node"[^]*& "%_prog%" +"%dp0%\\([^"%]+)" %\*\s*$/;

/**
 * What to start on Windows, and its first arguments. cross-spawn hands all but an .exe to cmd.exe, which takes no line
 * break in an argument, and which turns a missing program into an exit code.
 */
export function windowsCommand(program: string, env: NodeJS.ProcessEnv): [program: string, ...args: string[]] {
  const variable = (name: string) => Object.entries(env).find(([key]) => key.toUpperCase() === name)?.[1];
  const listed = (list = '') => list.replaceAll('"', '').split(';').filter(Boolean);
  const bases = path.isAbsolute(program)
    ? [program]
    : listed(variable('PATH')).map((dir) => path.resolve(dir, program));
  const known = listed(variable('PATHEXT') ?? '.COM;.EXE;.BAT;.CMD');
  const extended = bases.flatMap((base) => known.map((extension) => base + extension));
  // Beside npm's `tool.cmd` lies a `tool` for sh.
  const file = (path.extname(program) ? [...bases, ...extended] : [...extended, ...bases]).find(isProgram);
  if (file === undefined) throw Object.assign(new Error(`${program} was not found`), { code: 'ENOENT' });

  const shim = /\.cmd$/i.test(file) ? String(readFile(file)) : '';
  const script = /^@SET /m.test(shim) ? undefined : NPM_SHIM.exec(shim)?.[1];
  return script === undefined ? [file] : [process.execPath, path.join(path.dirname(file), script)];
}

function isProgram(file: string): boolean {
  let found = false;
  // The aliases of Store apps are links that cannot be followed.
  quietly(() => (found = stat(file, false)?.isDirectory() === false));
  return found;
}
