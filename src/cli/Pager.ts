import { on } from 'node:events';
import readline from 'node:readline';
import chalk from 'chalk';
import type { Group } from '../review/edits/groupChanges';
import { legendFor, pageBody, pageTitle, wholeBody } from '../review/pages';

/** Each key, and what it does. */
type Keys = Record<string, string>;

interface Question {
  page: Group;
  /** Which of how many pages it is, from 0. */
  index: number;
  count: number;
  /** The keys that decide, and on a second row those that lead elsewhere. Enter is always one. */
  decisions: Keys;
  others: Keys;
  /** The keys that say that the page was read. Until its end has been on screen, they scroll on. */
  approvals: string[];
  status?: string;
}

const RESIZE = 'resize';
const STYLE = { maxNames: 3, maxLines: Infinity, colours: chalk };

export function hasTerminal(): boolean {
  return process.stdin.isTTY && process.stdout.isTTY;
}

/** Shows the pages of a review in the terminal. */
export class Pager {
  private readonly screen = new Screen(process.stdout);
  private readonly keyboard = new Keyboard(process.stdin);
  private readonly onResize = (): void => this.keyboard.press(RESIZE);

  constructor() {
    process.stdout.on('resize', this.onResize);
  }

  /** Shows a page, and lets the user look around until a key leads away from it. */
  async ask({ page, index, count, decisions, others, approvals, status = '' }: Question): Promise<string> {
    const { screen } = this;
    const title = chalk.bold(pageTitle(page, index + 1, count, chalk));
    const brief = [title, ...pageBody(process.cwd(), page, STYLE)];
    let [isWhole, isRead] = [false, false];
    screen.load(brief);
    for (;;) {
      const rows = [decisions, { ...others, d: isWhole ? 'show less' : 'show all', q: 'quit' }];
      screen.draw(status || chalk.dim(legendFor(brief).join()), rows.map(describeKeys));
      isRead ||= screen.isAtEnd;
      const key = await this.keyboard.next([...rows.flatMap(Object.keys), ...Object.keys(SCROLLING), '\n', RESIZE]);
      const step = SCROLLING[approvals.includes(key) && !isRead ? 'pagedown' : key]?.(screen.height);
      if (key === 'd' || (step !== undefined && step > 0 && !isWhole && !screen.scrolls)) {
        isWhole = !isWhole;
        screen.load(isWhole ? [title, ...wholeBody(process.cwd(), page, chalk)] : brief);
        if (key === 'end') screen.scroll(Infinity);
      } else if (step !== undefined) screen.scroll(step);
      else if (key === RESIZE) screen.resized();
      else {
        screen.leave();
        return key;
      }
    }
  }

  /** Leafs through pages that need no decision. Returns whether the user broke off with Ctrl-C. */
  async browse(pages: Group[]): Promise<boolean> {
    for (let index = 0; index < pages.length;) {
      const others: Keys = index > 0 ? { b: 'back' } : {};
      const keys = { decisions: { n: 'next (or Enter)', N: 'skip to the next' }, others, approvals: ['n', '\n'] };
      const key = await this.ask({ page: pages[index]!, index, count: pages.length, ...keys });
      if (key === 'q' || key === INTERRUPT) return key === INTERRUPT;
      index += key === 'b' ? -1 : 1;
    }
    return false;
  }

  close(): void {
    process.stdout.off('resize', this.onResize);
    this.keyboard.close();
  }
}

function describeKeys(keys: Keys): string {
  return Object.entries(keys)
    .map(([key, what]) => `${chalk.bold.cyan(key)} ${what}`)
    .join('   ');
}

/** The keys that scroll, and by how many rows, given how many are in view. */
const SCROLLING: Record<string, (height: number) => number> = {
  up: () => -1,
  down: () => 1,
  pageup: (height) => -height,
  pagedown: (height) => height,
  ' ': (height) => height,
  home: () => -Infinity,
  end: () => Infinity,
};

/** One row for the status, two of keys, and the one that the cursor is on. */
const FOOTER_ROWS = 4;
const CLEAR = '\x1b[1;1H\x1b[0J';

// eslint-disable-next-line no-control-regex
const PART = /\x1b\[\d+m|[^]/gu;
const WIDE =
  /[\p{Emoji_Presentation}\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}]/u;

/** For each code that ends a style, the codes that start one. */
const ENDS: Record<string, RegExp> = { 22: /^[12]$/, 27: /^7$/, 39: /^3\d$/ };

/** Shows a page at a time. What the terminal showed before goes to its scrollback, so no message is lost. */
class Screen {
  private lines: string[] = [];
  private rows: string[] = [];
  private top = 0;
  /** The rows of the footer, while a page is up. */
  private footerRows = 0;

  constructor(private readonly output: NodeJS.WriteStream) {}

  /** How many rows a page may take without scrolling. */
  get height(): number {
    return Math.max(4, (this.output.rows || 24) - FOOTER_ROWS);
  }

  get scrolls(): boolean {
    return this.rows.length > this.height;
  }

  get isAtEnd(): boolean {
    return this.top + this.height >= this.rows.length;
  }

  private rowsOf(lines: string[]): string[] {
    return lines.flatMap((line) => wrap(line, Math.max(20, this.output.columns || 80)));
  }

  load(lines: string[]): void {
    [this.lines, this.rows, this.top] = [lines, this.rowsOf(lines), 0];
  }

  scroll(by: number): void {
    this.top = Math.max(0, Math.min(this.rows.length - this.height, this.top + by));
  }

  resized(): void {
    this.rows = this.rowsOf(this.lines);
    this.scroll(0);
  }

  draw(status: string, keys: string[]): void {
    const body = this.rows.slice(this.top, this.top + this.height);
    const position = `lines ${this.top + 1}-${this.top + body.length} of ${this.rows.length}: ↑ ↓ Space scroll`;
    const footer = this.rowsOf([
      [this.scrolls && chalk.inverse(` ${position} `), status].filter(Boolean).join(' '),
      ...keys,
    ]);
    const room = this.footerRows === 0 ? '\n'.repeat(this.height + FOOTER_ROWS - 1) : '';
    this.output.write(`${room}${CLEAR}${[...body, ...footer].join('\n')}\n`);
    this.footerRows = footer.length;
  }

  /** Leaves the page standing, without its keys. */
  leave(): void {
    this.output.write(`\x1b[${this.footerRows}A\x1b[0J\n`);
    this.footerRows = 0;
  }
}

/** A styled line as the rows that it takes in a terminal. Each row can be printed by itself. */
export function wrap(line: string, columns: number): string[] {
  const rows: string[] = [];
  let [row, width, open] = ['', 0, [] as string[]];
  for (const [part] of line.matchAll(PART)) {
    if (part[0] === '\x1b') {
      const code = part.slice(2, -1);
      open = ENDS[code] ? open.filter((other) => !ENDS[code]!.test(other)) : [...open, code];
      row += part;
      continue;
    }
    const cells = part < '\u0300' ? 1 : /\p{Mn}|\p{Me}/u.test(part) ? 0 : WIDE.test(part) ? 2 : 1;
    if (width + cells > columns) {
      rows.push(open.length > 0 ? `${row}\x1b[0m` : row);
      [row, width] = [open.map((code) => `\x1b[${code}m`).join(''), 0];
    }
    row += part;
    width += cells;
  }
  return [...rows, row];
}

/** Single keys from the terminal. While it is open Ctrl-C is a key too, so it cannot cut a write short. */
class Keyboard {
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
