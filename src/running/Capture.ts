import { Console } from 'node:console';
import type { Attempt } from '../sandbox/Attempt';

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

export type Channel = 'stdout' | 'stderr';

/** The output of one `captureOutput` call. */
export class Capture {
  exitCode: unknown;
  hasExited = false;
  onExit?: () => void;
  private readonly chunks: Record<Channel, Buffer[]> = { stdout: [], stderr: [] };
  private ownConsole?: Console;

  constructor(
    readonly parent: Capture | undefined,
    readonly attempt: Attempt | undefined,
  ) {}

  /** Node's console, which formats as the program would outside Jest, and has its own groups and counters. */
  get console(): Console {
    const sink = (channel: Channel) => ({ write: (text: string) => this.write(channel, text) }) as never;
    const options = { stdout: sink('stdout'), stderr: sink('stderr'), ignoreErrors: false, colorMode: false };
    return (this.ownConsole ??= new Console(options));
  }

  write(channel: Channel, chunk: string | Uint8Array, encoding?: BufferEncoding): void {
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
    const text = (channel: Channel): string => Buffer.concat(this.chunks[channel]).toString();
    const exitCode = Number(this.exitCode ?? 0);
    return { stdout: text('stdout'), stderr: text('stderr'), exitCode, value: this.hasExited ? undefined : value };
  }
}
