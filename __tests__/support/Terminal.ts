import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import { localEnv } from '../../scripts/workspace';

/** For tests that need a terminal, which comes from util-linux's `script`. */
export const inTerminal = /util-linux/.test(String(spawnSync('script', ['--version']).stdout)) ? test : test.skip;

const asText = (raw: string) => stripVTControlCharacters(raw).replaceAll('\r', '');

/** Node in a real pseudo-terminal. */
export class Terminal {
  /** All that it has printed, with escapes. */
  raw = '';
  private seen = 0;
  private readonly child: ChildProcess;
  private readonly closed: Promise<unknown[]>;

  constructor(cwd: string, args: string[], env = {}, { columns = 160, rows = 50 } = {}) {
    const command = [process.execPath, ...args].map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(' ');
    // Chalk takes any value of CI for a yes, and then draws no colours.
    const options = { cwd, env: localEnv({ TERM: 'xterm-256color', SHELL: '/bin/sh', FORCE_COLOR: '1', ...env }) };
    this.child = spawn('script', ['-qefc', `stty cols ${columns} rows ${rows}; exec ${command}`, '/dev/null'], options);
    this.child.stdout.setEncoding('utf8').on('data', (text) => (this.raw += text));
    this.closed = once(this.child, 'close');
  }

  get text() {
    return asText(this.raw);
  }

  /** What it printed after each time that it went to the top left corner. */
  get screens() {
    return this.raw.split('\x1b[1;1H').slice(1).map(asText);
  }

  /** Returns what was printed since the last wait, up to the match. */
  async waitFor(pattern: RegExp) {
    for (const deadline = Date.now() + 60_000; Date.now() < deadline; await sleep(20)) {
      const rest = this.text.slice(this.seen);
      const match = pattern.exec(rest);
      if (!match) continue;
      this.seen += match.index + match[0].length;
      return rest.slice(0, match.index + match[0].length);
    }
    throw new Error(`${pattern} never came. The screen had:\n${this.text.slice(this.seen)}`);
  }

  press(keys: string) {
    if (this.child.exitCode === null) this.child.stdin.write(keys);
  }

  async exitCode() {
    return (await this.closed)[0];
  }

  async close() {
    this.press('\x03');
    const timer = setTimeout(() => this.child.kill(), 5000);
    await this.closed;
    clearTimeout(timer);
  }
}
