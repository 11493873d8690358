import path from 'node:path';
import { stat } from '../../disk/read';
import { ancestorsOf } from '../../model/paths';

type Variables = Readonly<Record<string, string | undefined>>;

/** The variables of a process: the test's own, with colour off and the project's programs in reach, then `own`. */
export function environmentFor(
  inherited: Variables,
  own: Variables,
  testFolder: string,
  cwd: string,
): NodeJS.ProcessEnv {
  // On Windows, `Path` and `PATH` are one variable.
  const fold = (name: string): string => (process.platform === 'win32' ? name.toUpperCase() : name);
  const variables = new Map<string, [string, string | undefined]>();
  const lay = (layer: Variables): void => Object.entries(layer).forEach((pair) => variables.set(fold(pair[0]), pair));

  lay(inherited);
  // `npm test` adds these folders and an editor does not. The process should not depend on who started Jest.
  const programs = [testFolder, ...ancestorsOf(testFolder)]
    .map((folder) => path.join(folder, 'node_modules', '.bin'))
    .filter((folder) => stat(folder));
  const [name, value] = variables.get('PATH') ?? ['PATH'];
  const folders = value ? [...programs, value] : programs;
  if (folders.length > 0) lay({ [name]: folders.join(path.delimiter) });
  // Jest sets FORCE_COLOR in its workers. Some programs take even "0" for a yes, and Node warns if both are set.
  lay({ PWD: cwd, FORCE_COLOR: undefined, CLICOLOR_FORCE: undefined, NO_COLOR: own.FORCE_COLOR ? undefined : '1' });
  lay(own);
  return Object.fromEntries([...variables.values()].filter(([, value]) => value !== undefined));
}
