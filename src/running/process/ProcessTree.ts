import childProcess, { type ChildProcess, type SpawnOptions } from 'node:child_process';
import { constants } from 'node:os';
import crossSpawn from 'cross-spawn';
import { withRealFs } from '../../disk/nodeFs';
import { MAX_FILE_BYTES } from '../../model/limits';
import { endGroup, endWindowsTree, exists } from './endProcesses';
import type { Spawn, Watchdog } from './Watchdog';
import { windowsCommand } from './windowsCommand';

type Stream = 'stdout' | 'stderr';

/** Why we ended a process. A stream's name means that it went past the limit. */
export type Stop = 'timeout' | 'ended' | Stream;

export interface Ending extends Record<Stream, Buffer> {
  exitCode: number;
  stop?: Stop;
}

interface Start {
  cwd: string;
  env: NodeJS.ProcessEnv;
  stdin: string | Uint8Array | undefined;
  timeout: number | undefined;
}

const IS_WINDOWS = process.platform === 'win32';
// How long to wait for the streams to close once the process has exited. A child that it left may hold them for ever.
const GRACE_MS = 1000;

/** One process, and all that it starts. */
export class ProcessTree {
  private child?: ChildProcess;
  private stop?: Stop;
  /** Settles once the process itself is gone. */
  private exit?: Promise<void>;
  private ending?: Promise<void>;

  constructor(
    private readonly spawn: Spawn,
    private readonly watchdog: Watchdog,
  ) {}

  /** Rejects only if the process could not be started. */
  async run(program: string, args: readonly string[], { cwd, env, stdin, timeout }: Start): Promise<Ending> {
    const child = (this.child = this.start(program, args, { cwd, env, detached: !IS_WINDOWS, windowsHide: true }));
    const failure = new Promise<never>((_, reject) => child.on('error', reject));
    if (child.pid === undefined) return failure;
    this.watchdog.watch(child.pid);
    this.exit = new Promise((resolve) => child.once('exit', () => resolve()).once('error', () => resolve()));
    const closed = new Promise((resolve) => child.once('close', resolve));

    const [stdout, stderr] = [this.collect(child, 'stdout'), this.collect(child, 'stderr')];
    // The process need not read its input.
    child.stdin!.on('error', () => {}).end(stdin);

    if (!(await within(timeout, Promise.race([failure, this.exit])))) await this.end('timeout');
    if (!exists(-child.pid)) this.watchdog.forget(child.pid);
    await within(GRACE_MS, closed);
    await this.ending;

    const exitCode = child.exitCode ?? 128 + constants.signals[child.signalCode!];
    return { stdout: stdout(), stderr: stderr(), exitCode, stop: this.stop };
  }

  /** Ends whatever is left. */
  end(stop: Stop = 'ended'): Promise<void> {
    this.stop ??= stop;
    return (this.ending ??= this.endAll());
  }

  private async endAll(): Promise<void> {
    const { child } = this;
    if (child?.pid === undefined) return;
    const isRunning = child.exitCode === null && child.signalCode === null;
    if (IS_WINDOWS && isRunning) await endWindowsTree(this.spawn, child.pid);
    // No new process gets the id of a group that has members. So if one has it, our group is gone.
    else if (!IS_WINDOWS && (isRunning || !exists(child.pid))) await endGroup(this.spawn, child.pid);
    child.kill('SIGKILL');
    await this.exit;
    this.watchdog.forget(child.pid);
    for (const stream of child.stdio) stream?.destroy();
  }

  /** cross-spawn calls both `fs` and `child_process` through modules that a test may have spied on. */
  private start(program: string, args: readonly string[], options: SpawnOptions): ChildProcess {
    const [file, ...first] = IS_WINDOWS ? windowsCommand(program, options.env!) : [program];
    const current = childProcess.spawn;
    childProcess.spawn = this.spawn;
    try {
      return withRealFs(() => crossSpawn(file, [...first, ...args], options));
    } finally {
      childProcess.spawn = current;
    }
  }

  /** Gathers a stream until the function that it returns is called, and then only keeps it flowing. */
  private collect(child: ChildProcess, stream: Stream): () => Buffer {
    const chunks: Buffer[] = [];
    let size = 0;
    const gather = (chunk: Buffer): void => {
      size += chunk.length;
      if (size > MAX_FILE_BYTES) void this.end(stream);
      else chunks.push(chunk);
    };
    child[stream]!.on('data', gather);
    return () => {
      child[stream]!.off('data', gather).resume();
      return Buffer.concat(chunks.splice(0));
    };
  }
}

/** Waits for the event, and says whether it came in time. */
function within(milliseconds: number | undefined, event: Promise<unknown>): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<boolean>((resolve) => {
    // After a long block of the event loop, a timer comes before an exit or output that has long been waiting.
    if (milliseconds !== undefined) timer = setTimeout(() => setImmediate(resolve, false), milliseconds);
  });
  return Promise.race([event.then(() => true), late]).finally(() => clearTimeout(timer));
}
