import chalk from 'chalk';
import { inApplyOrder, reverse } from '../model/change';
import { isApplied } from '../model/run';
import type { Member } from '../review/Member';
import { splitByEdit, splitByFile, splitToFit, type Page } from '../review/pages';
import { pageBody, pageTitle, wholeBody } from '../review/reviewPage';
import { Walk } from '../review/Walk';
import { plural } from '../text/plural';
import { vettedChanges } from './accept';
import type { Changer } from './Changer';
import { INTERRUPT, type Keyboard } from './Keyboard';
import { Screen, SCROLLING } from './Screen';

const RESIZE = 'resize';

/** Asks for a decision on each page, and carries it out at once. */
export class TerminalReview {
  private readonly screen = new Screen(process.stdout);
  private readonly walk: Walk;
  /** The files that the decisions so far have reverted or accepted. */
  private readonly acted = new Set<Member>();

  constructor(
    pages: Page[],
    private readonly changer: Changer,
    private readonly keyboard: Keyboard,
  ) {
    this.walk = new Walk(this.fitted(pages));
  }

  /** Returns whether the user broke off with Ctrl-C. */
  async run(): Promise<boolean> {
    const { walk } = this;
    const onResize = (): void => this.keyboard.press(RESIZE);
    process.stdout.on('resize', onResize);
    try {
      for (let { page } = walk; page; { page } = walk) {
        const key = await this.ask(page);
        this.screen.leave();
        if (key === 'q' || key === INTERRUPT) {
          if (!wasApplied(page) && walk.halfApproved > 0) {
            console.log(
              `Not accepted: ${plural(walk.halfApproved, 'file')} with edits on pages that were not decided.`,
            );
          }
          return key === INTERRUPT;
        }
        this.obey(key, page);
      }
      return false;
    } finally {
      process.stdout.off('resize', onResize);
    }
  }

  /** Shows a page, and lets the user look around until a key leads away from it. */
  private async ask(page: Page): Promise<string> {
    const { screen, walk } = this;
    const title = chalk.bold(pageTitle(page, walk.index + 1, walk.pages.length, chalk));
    let isWhole = false;
    screen.load(this.brief(title, page));
    for (;;) {
      const choices = this.choicesOn(page, isWhole);
      screen.draw(choices.map(describeKeys));
      const keys = [...choices.flatMap(Object.keys), ...Object.keys(SCROLLING), '\n', RESIZE];
      const key = await this.keyboard.next(keys);
      const step = SCROLLING[key]?.(screen.height);
      if (key === 'd' || (step !== undefined && step > 0 && !isWhole && !screen.scrolls)) {
        isWhole = !isWhole;
        screen.load(isWhole ? [title, ...wholeBody(process.cwd(), page, chalk)] : this.brief(title, page));
        if (key === 'end') screen.scroll(Infinity);
      } else if (step !== undefined) screen.scroll(step);
      else if (key === RESIZE) screen.resized();
      else return key;
    }
  }

  private choicesOn(page: Page, isWhole: boolean): Record<string, string>[] {
    return [
      wasApplied(page)
        ? { k: 'keep', r: 'revert', K: 'keep all the rest', R: 'revert all the rest' }
        : { a: 'accept', s: 'skip', A: 'accept all the rest', S: 'skip all the rest' },
      {
        ...(this.walk.canGoBack && { b: 'back' }),
        ...(page.members.length > 1 && { e: 'each file by itself' }),
        ...(page.members.length > 1 && page.edits.length > 1 && { o: 'one edit at a time' }),
        d: isWhole ? 'show less' : 'show all',
        q: 'quit',
      },
    ];
  }

  private obey(key: string, page: Page): void {
    const { walk } = this;
    if (key === 'e') return walk.split(this.fitted(splitByFile(page, page.members)));
    if (key === 'o') return walk.split(splitByEdit(page));
    if (key === 'b') return this.carryOut(walk.back());
    const isApproval = 'kKaA'.includes(key) || (key === '\n' && wasApplied(page));
    const goesOn = (next: Page): boolean => 'KRAS'.includes(key) && wasApplied(next) === wasApplied(page);
    this.carryOut(walk.decide(isApproval ? 'approved' : 'rejected', goesOn));
  }

  /** Brings these files in line with the decisions, also where one was taken back. */
  private carryOut(members: Member[]): void {
    const { acted, changer, walk } = this;
    const isWanted = (member: Member): boolean =>
      walk.verdictOn(member) === (isApplied(member.entry) ? 'rejected' : 'approved');
    const due = members.filter((member) => isWanted(member) && !acted.has(member));
    const regretted = members.filter((member) => !isWanted(member) && acted.has(member));
    const failed = due.map(({ entry }) => entry).filter((entry) => !isApplied(entry));
    const done = new Map(regretted.length > 0 ? changer.done.map((change) => [change.path, change]) : []);
    const changes = [
      ...due.flatMap(({ entry }) => (isApplied(entry) ? reverse(entry.change!) : [])),
      ...(failed.length > 0 ? vettedChanges(changer, [{ name: 'the last run', entries: failed }]) : []),
      ...regretted.flatMap(({ entry }) => (done.has(entry.path) ? reverse(done.get(entry.path)!) : [])),
    ];
    for (const member of due) acted.add(member);
    for (const member of regretted) acted.delete(member);
    if (changes.length > 0) changer.apply(inApplyOrder(changes).map((change) => [change]));
  }

  /** No edit may be decided on from below the edge of the screen. */
  private fitted(pages: Page[]): Page[] {
    const fits = (page: Page): boolean => {
      const title = pageTitle(page, 10 * pages.length, 10 * pages.length, chalk);
      return this.fits([title, ...this.bodyOf(page, Infinity)]);
    };
    return pages.flatMap((page) => splitToFit(page, fits));
  }

  /** One edit that is too tall for the screen is cut. */
  private brief(title: string, page: Page): string[] {
    for (let maxLines = this.screen.height; ; maxLines--) {
      const lines = [title, ...this.bodyOf(page, maxLines)];
      if (maxLines <= 4 || this.fits(lines)) return lines;
    }
  }

  private bodyOf(page: Page, maxLines: number): string[] {
    const size = this.screen.height < 30 ? { maxNames: 2, context: 2 } : { maxNames: 5 };
    return pageBody(process.cwd(), page, { ...size, maxLines, whenCut: ' (d shows them)', colours: chalk });
  }

  private fits(lines: string[]): boolean {
    return lines.length <= this.screen.height && this.screen.rowsOf(lines).length <= this.screen.height;
  }
}

function wasApplied({ members }: Page): boolean {
  return isApplied(members[0].entry);
}

function describeKeys(choices: Record<string, string>): string {
  return Object.entries(choices)
    .map(([key, what]) => `${chalk.bold.cyan(key)} ${what}`)
    .join('   ');
}
