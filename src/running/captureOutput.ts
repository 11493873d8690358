import { AsyncLocalStorage } from 'node:async_hooks';
import { Console } from 'node:console';
import { setImmediate } from 'node:timers';
import { RemasterError } from '../model/errors';
import { isThenable } from '../model/eventually';
import { aFunction, validateArgument } from '../model/validation';
import type { Attempt, Test } from '../sandbox/Attempt';
import { overlay, type Callable, type Undo } from '../sandbox/overlay';
import type { Realm } from '../sandbox/Realm';

/** What `captureOutput` gives. */
export interface CapturedOutput<T = unknown> {
  stdout: string;
  stderr: string;
  /** From `process.exit` or `process.exitCode`, and 0 if neither was used. */
  exitCode: number;
  /** What the function returned, and `undefined` if it exited. */
  value: T | undefined;
}

/** Sync in, sync out. A function that only exits returns `never`, which must not count as a promise. */
export type Captured<R> = [R] extends [never]
  ? CapturedOutput<undefined>
  : 0 extends 1 & R
    ? CapturedOutput<R>
    : R extends PromiseLike<infer T>
      ? Promise<CapturedOutput<T>>
      : CapturedOutput<R>;

export type StreamName = 'stdout' | 'stderr';

/** The output of one `captureOutput` call. */
class Capture {
  exitCode: unknown;
  hasExited = false;
  onExit?: () => void;
  private readonly chunks: Record<StreamName, Buffer[]> = { stdout: [], stderr: [] };
  private ownConsole?: Console;

  constructor(
    readonly parent: Capture | undefined,
    readonly attempt: Attempt | undefined,
  ) {}

  /** Node's console, which formats as the program would outside Jest, and has its own groups and counters. */
  get console(): Console {
    const sink = (channel: StreamName) => ({ write: (text: string) => this.write(channel, text) }) as never;
    const options = { stdout: sink('stdout'), stderr: sink('stderr'), ignoreErrors: false, colorMode: false };
    return (this.ownConsole ??= new Console(options));
  }

  write(channel: StreamName, chunk: string | Uint8Array, encoding?: BufferEncoding): void {
    // A process that has exited says no more, even if the code caught what `process.exit` threw.
    if (this.hasExited) return;
    // Bytes are decoded at the end, since a character may be split between two writes.
    this.chunks[channel].push(typeof chunk === 'string' ? Buffer.from(chunk, encoding) : Buffer.from(chunk));
  }

  setExitCode(code: unknown): void {
    if (!this.hasExited) this.exitCode = code;
  }

  exit(code: unknown): void {
    this.setExitCode(code ?? this.exitCode);
    this.hasExited = true;
    this.onExit?.();
  }

  result(value: unknown): CapturedOutput {
    const text = (channel: StreamName): string => Buffer.concat(this.chunks[channel]).toString();
    const exitCode = Number(this.exitCode ?? 0);
    return { stdout: text('stdout'), stderr: text('stderr'), exitCode, value: this.hasExited ? undefined : value };
  }
}

type Diversion = (capture: Capture, args: unknown[]) => unknown;

const CONSOLE_METHODS = Object.keys(Console.prototype);

const UNCLEAR =
  'captureOutput cannot tell which of several overlapping calls this output belongs to, since it comes from code ' +
  'that none of them started, such as a shared server. Run these calls one after another.';

/** The `captureOutput` calls of one test file. While any is running, output goes to the one that its code is in. */
export class Capturing {
  private readonly open = new Set<Capture>();
  private readonly storage = new AsyncLocalStorage<Capture>();
  private undos: Undo[] = [];

  /** Under another environment, nothing tells which test some code belongs to. */
  constructor(
    private readonly realm: Realm,
    private readonly attemptOfCaller?: () => Attempt | undefined,
  ) {}

  run(program: () => unknown): unknown {
    validateArgument('captureOutput', 'the code to run', program, aFunction);
    const capture = new Capture(this.storage.getStore(), this.attemptOfCaller?.());
    if (this.open.size === 0) this.install();
    this.open.add(capture);

    let value: unknown;
    try {
      value = this.storage.run(capture, program);
    } catch (error) {
      this.close(capture);
      if (!capture.hasExited) throw error;
    }
    if (isThenable(value)) return this.follow(capture, value);
    this.close(capture);
    return this.realm.object(capture.result(value));
  }

  /** A program that timed out must not swallow the output of the next test. */
  endTest(test: Test): void {
    for (const capture of this.open) if (capture.attempt?.test === test) this.close(capture);
  }

  dispose(): void {
    for (const capture of this.open) this.close(capture);
  }

  private follow(capture: Capture, running: PromiseLike<unknown>): Promise<unknown> {
    return new this.realm.Promise((resolve, reject) => {
      const finish = (value?: unknown): void => {
        this.close(capture);
        resolve(this.realm.object(capture.result(value)));
      };
      // After an exit from a callback the promise never settles. The wait lets `catch` blocks run while still captured.
      capture.onExit = () => void setImmediate(finish);
      if (capture.hasExited) capture.onExit();
      running.then(finish, (error: Error) => {
        if (capture.hasExited) return;
        this.close(capture);
        reject(error);
      });
    });
  }

  private close(capture: Capture): void {
    if (!this.open.delete(capture) || this.open.size > 0) return;
    for (const undo of this.undos.splice(0)) undo();
    this.storage.disable();
  }

  private current(): Capture | undefined {
    const origin = this.storage.getStore();
    let capture = origin;
    while (capture && !this.open.has(capture)) capture = capture.parent;
    if (origin || !this.attemptOfCaller) return capture;

    // A server that a hook started does the program's work outside its async context.
    const attempt = this.attemptOfCaller();
    const candidates = [...this.open].filter((capture) => !attempt || capture.attempt === attempt);
    if (candidates.some(({ parent }, index) => index > 0 && parent !== candidates[index - 1])) {
      throw this.realm.adopt(new RemasterError(UNCLEAR), () => new this.realm.Error());
    }
    return candidates.at(-1);
  }

  private install(): void {
    const { console, process } = this.realm.global;
    for (const method of CONSOLE_METHODS) {
      this.divert(console, method, (capture, args) =>
        Reflect.apply(Reflect.get(capture.console, method) as Callable, undefined, args),
      );
    }
    for (const channel of ['stdout', 'stderr'] as const) this.divert(process[channel], 'write', writer(channel));
    this.divert(process, 'exit', (capture, [code]) => {
      capture.exit(code);
      throw exitSignal(this.realm, capture.exitCode);
    });
    this.divertExitCode(process);
  }

  /** Code may keep the function that it finds here, and still use it in a later capture or in none. */
  private divert(holder: object, key: string, handle: Diversion): void {
    const diverted = new WeakMap<object, unknown>();
    const apply = (real: Callable, self: unknown, args: unknown[]): unknown => {
      const capture = this.current();
      return capture ? handle(capture, args) : Reflect.apply(real, self, args);
    };
    const view = (real: unknown): unknown => {
      if (typeof real !== 'function') return real;
      if (!diverted.has(real)) diverted.set(real, new Proxy(real as Callable, { apply }));
      return diverted.get(real);
    };
    this.undos.push(overlay({ holder, key }, view));
  }

  private divertExitCode(process: NodeJS.Process): void {
    const before = Object.getOwnPropertyDescriptor(process, 'exitCode');
    let outside: unknown = process.exitCode;
    Object.defineProperty(process, 'exitCode', {
      configurable: true,
      enumerable: true,
      get: () => (this.current() ?? { exitCode: outside }).exitCode,
      set: (code: unknown) => {
        const capture = this.current();
        if (capture) capture.setExitCode(code);
        else outside = code;
      },
    });
    this.undos.push(() => {
      if (before) Object.defineProperty(process, 'exitCode', before);
      else Reflect.deleteProperty(process, 'exitCode');
      if (process.exitCode !== outside) Reflect.set(process, 'exitCode', outside);
    });
  }
}

function writer(channel: StreamName): Diversion {
  return (capture, [chunk, ...rest]) => {
    capture.write(channel, chunk as string, typeof rest[0] === 'string' ? (rest[0] as BufferEncoding) : undefined);
    const done = rest.find((arg) => typeof arg === 'function');
    if (done) process.nextTick(done);
    return true;
  };
}

const signals = new WeakSet<object>();
let isShielding = false;

/** What a captured `process.exit` throws, since nothing else stops the code that called it. */
function exitSignal(realm: Realm, code: unknown): Error {
  const signal = new realm.Error(`process.exit(${Number(code ?? 0)}) ended the code under captureOutput.`);
  signals.add(signal);
  if (!isShielding) shield();
  return signal;
}

/** Thrown in a timer or a loose promise, the signal reaches the process, where Jest would fail the test for it. */
function shield(): void {
  isShielding = true;
  const emit = Reflect.get(process, 'emit') as Callable;
  const shielded: Callable = function (...args) {
    const [event, error] = args;
    const isUncaught = event === 'uncaughtException' || event === 'unhandledRejection';
    return (isUncaught && signals.has(error as object)) || emit.apply(this, args);
  };
  Reflect.set(process, 'emit', shielded);
}
