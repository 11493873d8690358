import chalk from 'chalk';
import { wrap } from '../review/wrap';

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

  rowsOf(lines: string[]): string[] {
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
    const position = `lines ${this.top + 1}-${this.top + body.length} of ${this.rows.length}: ↑ ↓ PgUp PgDn Space scroll`;
    const footer = this.rowsOf([this.scrolls ? chalk.inverse(` ${position} `) : status, ...keys]);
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
