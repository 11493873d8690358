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

/** Two rows of keys, one for the position in a long page, and the one that the cursor is on. */
const FOOTER_ROWS = 4;

/** Draws a page below what the terminal shows already, so that earlier pages and messages stay in its scrollback. */
export class Screen {
  private lines: string[] = [];
  private rows: string[] = [];
  private top = 0;
  private drawn = { body: 0, footer: 0 };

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

  /** The terminal has laid out anew what was drawn, so that cannot be drawn over. */
  resized(): void {
    this.rows = this.rowsOf(this.lines);
    this.scroll(0);
    this.drawn = { body: 0, footer: 0 };
    this.output.write('\n');
  }

  /** Draws over the last drawing, unless that was left. */
  draw(keys: string[]): void {
    const body = this.rows.slice(this.top, this.top + this.height);
    const position = `lines ${this.top + 1}-${this.top + body.length} of ${this.rows.length}: ↑ ↓ PgUp PgDn Space scroll`;
    const footer = this.rowsOf([this.scrolls ? chalk.inverse(` ${position} `) : '', ...keys]);
    this.output.write(`${erase(this.drawn.body + this.drawn.footer)}${[...body, ...footer].join('\n')}\n`);
    this.drawn = { body: body.length, footer: footer.length };
  }

  /** Leaves the page standing, without its keys. */
  leave(): void {
    this.output.write(`${erase(this.drawn.footer)}\n`);
    this.drawn = { body: 0, footer: 0 };
  }
}

function erase(rows: number): string {
  return rows > 0 ? `\x1b[${rows}A\x1b[0J` : '';
}
