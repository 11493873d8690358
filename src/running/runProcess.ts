import { spawn } from 'node:child_process';
import { tmpdir } from 'node:os';
import type { TestFile } from '../checks/TestFile';
import { lazily } from '../disk/nodeFs';
import type { RunProcess } from './process/options';
import type { ProcessRunner } from './process/ProcessRunner';

// Core modules are shared with the sandbox, so `jest.spyOn` reaches us. These were taken before any test ran.
const system = { spawn, tmpdir };
const running = lazily<typeof import('./process/ProcessRunner')>(() => require('./process/ProcessRunner'));

/** `runProcess` for one test file. Its code is loaded by the first call. */
export function createRunProcess(file: TestFile): RunProcess {
  const { realm } = file;
  let runner: ProcessRunner | undefined;
  const runProcess: RunProcess = (command, args = [], options) => {
    const site = realm.site(runProcess);
    const run = (runner ??= new (running().ProcessRunner)(file, system)).run(command, args, options);
    const promise: ReturnType<RunProcess> = new realm.Promise((resolve, reject) => {
      run.then(
        (result) => resolve(realm.object(result)),
        (error: unknown) => {
          // A test may leave a process running for its own end to stop, and then nobody waits for it.
          if (error instanceof running().EndedWithTest) promise.catch(() => {});
          // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- whatever was thrown passes on
          reject(realm.adopt(error, () => site));
        },
      );
    });
    return promise;
  };
  return realm.native(runProcess);
}
