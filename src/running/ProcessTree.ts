import childProcess, { type ChildProcess, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import type { Socket } from 'node:net';
import { constants } from 'node:os';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import crossSpawn from 'cross-spawn';
import { withRealFs } from '../disk/nodeFs';
import { readFile, stat } from '../disk/read';
import { orNothing, quietly } from '../model/errors';
import { MAX_FILE_BYTES } from '../model/limits';
import type { StreamName } from './captureOutput';

export type Spawn = typeof childProcess.spawn;

/** Why we ended a process. A stream's name means that it went past the limit. */
export type Stop = 'timeout' | 'ended' | StreamName;

interface ProcessEnd extends Record<StreamName, Buffer> {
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
  async run(program: string, args: readonly string[], { cwd, env, stdin, timeout }: Start): Promise<ProcessEnd> {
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
  private collect(child: ChildProcess, stream: StreamName): () => Buffer {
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

/** A negative id means a process group. */
function exists(id: number): boolean {
  return signal(id, 0);
}

/** Ends a process group, and the children of its members that have made a group of their own. */
async function endGroup(spawn: Spawn, group: number): Promise<void> {
  // Stopped, they start nothing new, and their children can still be told by their parent.
  if (!signal(-group, 'SIGSTOP')) return;
  const processes = await listProcesses(spawn).catch(() => []);
  const ours = new Set(processes.filter((one) => one.group === group).map(({ id }) => id));
  for (const member of ours) {
    for (const { id, parent, group } of processes) if (parent === member || group === member) ours.add(id);
  }
  for (const id of [-group, ...ours]) signal(id, 'SIGKILL');
}

/** Windows has no groups, and finds the children through the parent, which must be running. */
async function endWindowsTree(spawn: Spawn, id: number): Promise<void> {
  const taskkill = path.join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', 'taskkill.exe');
  const child = spawn(taskkill, ['/pid', String(id), '/t', '/f'], { stdio: 'ignore', windowsHide: true });
  await once(child, 'close').catch(() => {});
}

async function listProcesses(spawn: Spawn): Promise<{ id: number; parent: number; group: number }[]> {
  const ps = spawn('ps', ['-A', '-o', 'pid=', '-o', 'ppid=', '-o', 'pgid='], { stdio: ['ignore', 'pipe', 'ignore'] });
  const [table] = await Promise.all([text(ps.stdout), once(ps, 'close')]);
  return [...table.matchAll(/^ *(\d+) +(\d+) +(\d+)/gm)].map(([, id, parent, group]) => {
    return { id: Number(id), parent: Number(parent), group: Number(group) };
  });
}

function signal(id: number, name: NodeJS.Signals | 0): boolean {
  return quietly(() => process.kill(id, name));
}

// Each line names the process groups that are open. The input ends when Jest's process does, however that happens.
const SCRIPT = 'while read -r line; do open=$line; done; for group in $open; do kill -9 "-$group"; done; rm -rf "$0"';

/**
 * A process that we start leads a group of its own, so Ctrl-C does not reach it, and a Jest that is killed cannot end
 * it. This one outlives Jest to do that. Windows needs none, since its processes share Jest's console.
 */
export class Watchdog {
  private readonly groups = new Set<number>();
  private readonly child?: ChildProcess;

  constructor(spawn: Spawn, scratch: string) {
    if (process.platform === 'win32') return;
    this.child = spawn('/bin/sh', ['-c', SCRIPT, scratch], { detached: true, stdio: ['pipe', 'ignore', 'ignore'] });
    // All else works without it.
    this.child.on('error', () => {}).unref();
    (this.child.stdin as Socket | null)?.on('error', () => {}).unref();
  }

  watch(group: number): void {
    this.groups.add(group);
    this.tell();
  }

  forget(group: number): void {
    if (this.groups.delete(group)) this.tell();
  }

  dismiss(): void {
    this.child?.stdin?.end();
  }

  private tell(): void {
    if (this.child?.stdin?.writable) this.child.stdin.write(`${[...this.groups].join(' ')}\n`);
  }
}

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
  // The aliases of Store apps are links that cannot be followed.
  return orNothing(() => stat(file, false)?.isDirectory()) === false;
}
