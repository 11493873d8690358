import { on } from 'node:events';
import readline from 'node:readline';

/** Single keys from the terminal. While it is open Ctrl-C is a key too, so it cannot cut a write short. */
export class Keyboard {
  private readonly presses: AsyncIterator<unknown[]>;

  constructor(private readonly input: NodeJS.ReadStream) {
    readline.emitKeypressEvents(input);
    input.setRawMode(true);
    this.presses = on(input, 'keypress');
    input.once('end', () => this.press(INTERRUPT));
  }

  /** Acts as if the user had pressed a key. */
  press(key: string): void {
    this.input.emit('keypress', undefined, { sequence: key });
  }

  /** Waits for one of these keys: a character, or a name such as `pageup`. Ctrl-C and Ctrl-D always count, as `INTERRUPT`. */
  async next(keys: string[]): Promise<string> {
    for (;;) {
      const [, { sequence = '', name = '' }] = (await this.presses.next()).value as [unknown, readline.Key];
      const key = sequence.startsWith('\x1b') && name.length > 1 ? name : (SAME_AS[sequence] ?? sequence);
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
const SAME_AS: Record<string, string> = { '\x04': INTERRUPT, '\r': '\n' };
