import { on } from 'node:events';
import readline from 'node:readline';

/** Single keys from the terminal. While it is open Ctrl-C is a key too, so it cannot cut a write short. */
export class Keyboard {
  private readonly presses: AsyncIterator<unknown[]>;

  constructor(private readonly input: NodeJS.ReadStream) {
    readline.emitKeypressEvents(input);
    input.setRawMode(true);
    this.presses = on(input, 'keypress');
    input.once('end', () => input.emit('keypress', undefined, { sequence: INTERRUPT }));
  }

  /** Waits for one of these keys. Ctrl-C and Ctrl-D always count, as `INTERRUPT`. */
  async next(keys: string[]): Promise<string> {
    for (;;) {
      const [, { sequence }] = (await this.presses.next()).value as [unknown, { sequence: string }];
      const key = sequence === '\x04' ? INTERRUPT : sequence === '\r' ? '\n' : sequence;
      if (key === INTERRUPT || keys.includes(key)) return key;
    }
  }

  close(): void {
    void this.presses.return?.();
    this.input.setRawMode(false);
    this.input.pause();
  }
}

export const INTERRUPT = '\x03';
