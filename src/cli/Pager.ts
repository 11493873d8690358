import chalk from 'chalk';
import type { Group } from '../review/groupChanges';
import { pageBody, pageTitle, wholeBody } from '../review/pages';
import { INTERRUPT, Keyboard } from './Keyboard';
import { Screen, SCROLLING } from './Screen';

/** Each key, and what it does. */
type Keys = Record<string, string>;

export interface Question {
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
      screen.draw(status, rows.map(describeKeys));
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
