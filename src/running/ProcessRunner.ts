import path from 'node:path';
import type { TestFile } from '../checks/TestFile';
import { fs } from '../disk/nodeFs';
import { stat } from '../disk/read';
import { codeOf, messageOf, RemasterError } from '../model/errors';
import { MAX_FILE_BYTES } from '../model/limits';
import type { PathLike } from '../model/options';
import { ancestorsOf } from '../model/paths';
import { SCRATCH_PREFIX, validateCall, WHERE, type ProcessOptions, type ProcessResult } from './options';
import { ProcessTree, Watchdog, type Spawn, type Stop } from './ProcessTree';
import { removeFolder, WorkingFolder } from './WorkingFolder';

/** The process outlived its test, or would have. */
export class EndedWithTest extends RemasterError {}

const SHOWN_CHARACTERS = 1000;

/** The processes of one test file, and the temp folder that holds their working folders. */
export class ProcessRunner {
  private scratch?: { root: string; watchdog: Watchdog };
  /** Started in `beforeAll`, say. They go with the test file. */
  private readonly outsideTests: ProcessTree[] = [];

  constructor(
    private readonly file: TestFile,
    private readonly system: { spawn: Spawn; tmpdir: () => string },
  ) {}

  async run(command: PathLike, args: readonly string[], options?: ProcessOptions): Promise<ProcessResult> {
    validateCall(command, args, options);
    const { copy, stdin, env = {}, timeout } = options ?? {};
    const { place, realm, runner, inputs } = this.file;
    const attempt = runner.attemptOfCaller();
    if (attempt?.hasEnded || runner.hasFinished) {
      throw new EndedWithTest(`${WHERE} was called after its test had ended. Make the test wait for it.`);
    }

    const source = copy === undefined ? undefined : this.sourceOf(copy);
    inputs.use('', 'unseen');
    const { root, watchdog } = (this.scratch ??= this.createScratch());
    const folder = new WorkingFolder(root);
    const tree = new ProcessTree(this.system.spawn, watchdog);
    if (attempt) attempt.cleanups.push(() => tree.end().then(() => folder.remove()));
    else this.outsideTests.push(tree);
    if (source) folder.fill(source, place);

    const program = this.locate(command, folder.cwd);
    const variables = environmentFor(realm.global.process.env, env, place.folder, folder.cwd);
    const ending = await tree.run(program, args, { cwd: folder.cwd, env: variables, stdin, timeout }).catch((error) => {
      throw notStarted(String(command), error);
    });
    if (!ending.stop) {
      const [stdout, stderr] = [folder.textOf(ending.stdout), folder.textOf(ending.stderr)];
      return { stdout, stderr, exitCode: ending.exitCode, outputs: folder.gatherOutputs() };
    }
    const tails = (['stdout', 'stderr'] as const)
      .filter((stream) => ending[stream].length > 0)
      .map((stream) => `\n\nThe end of its ${stream}:\n${folder.textOf(ending[stream].subarray(-SHOWN_CHARACTERS))}`);
    const message = `${WHERE}: ${String(command)} ${whyStopped(ending.stop, timeout)}${tails.join('')}`;
    throw ending.stop === 'ended' ? new EndedWithTest(message) : new RemasterError(message);
  }

  private sourceOf(copy: PathLike): string {
    const { place, inputs } = this.file;
    const source = place.resolve(WHERE, 'the option "copy"', copy);
    inputs.use(source, 'tree');
    if (!stat(source)?.isDirectory()) {
      const problem = stat(source) ? 'is not a folder' : 'does not exist';
      throw new RemasterError(`${WHERE}: ${place.show(source)} ${problem}. Give "copy" a folder, or leave it out.`);
    }
    inputs.add(source);
    return source;
  }

  /** A bare name is for PATH. A relative path is the copy's file if there is one, and else starts at the test file. */
  private locate(command: PathLike, cwd: string): string {
    const name = String(command);
    if (path.basename(name) === name) return name;
    const copied = path.resolve(cwd, name);
    return stat(copied) ? copied : this.file.place.resolve(WHERE, 'the command', command);
  }

  private createScratch(): { root: string; watchdog: Watchdog } {
    let root: string;
    try {
      // The process sees the real path, which on macOS and Windows is not the one that `tmpdir` gives.
      root = fs.realpathSync.native(fs.mkdtempSync(path.join(this.system.tmpdir(), SCRATCH_PREFIX)));
    } catch (error) {
      throw new RemasterError(`${WHERE} cannot make a temp folder: ${messageOf(error)}. Set TMPDIR to another place.`);
    }
    const watchdog = new Watchdog(this.system.spawn, root);
    this.file.cleanups.push(() => {
      void Promise.all(this.outsideTests.map((tree) => tree.end())).then(() => {
        removeFolder(root);
        watchdog.dismiss();
      });
    });
    return { root, watchdog };
  }
}

function notStarted(command: string, error: unknown): RemasterError {
  const advice: Record<string, string> = {
    ENOENT:
      'there is no such program, or its #! line names one that is missing. No shell is involved, so give just the ' +
      'program here and its arguments as a list',
    EACCES: "it is not executable. Make it so, or run a script through its interpreter: runProcess('node', [script])",
  };
  const why = advice[String(codeOf(error))] ?? messageOf(error);
  return new RemasterError(`${WHERE} could not start ${JSON.stringify(command)}: ${why}.`);
}

function whyStopped(stop: Stop, timeout: number | undefined): string {
  if (stop === 'ended') return 'was still running when its test ended, and was ended too. Put `await` before the call.';
  if (stop === 'timeout') return `timed out after ${timeout} ms, and was ended. If it needs longer, raise "timeout".`;
  return (
    `wrote more than the limit of ${MAX_FILE_BYTES / 2 ** 20} MiB to ${stop}, and was ended. If that is no endless ` +
    'loop, have it write to files.'
  );
}

type Variables = Readonly<Record<string, string | undefined>>;

/** The variables of a process: the test's own, with colour off and the project's programs in reach, then `own`. */
function environmentFor(inherited: Variables, own: Variables, testFolder: string, cwd: string): NodeJS.ProcessEnv {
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
