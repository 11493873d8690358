import chalk from 'chalk';

/** The keys that scroll, and by how many rows, given how many are in view. */
export const SCROLLING: Record<string, (height: number) => number> = {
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
export class Screen {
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
