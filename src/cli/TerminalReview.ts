import chalk from 'chalk';
import { inApplyOrder, reverse } from '../model/change';
import { isApplied } from '../model/run';
import type { Member } from '../review/Member';
import { splitByEdit, splitByFile, splitToFit, type Page } from '../review/pages';
import { pageBody, pageTitle, wholeBody, type PageStyle } from '../review/reviewPage';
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
  /** What the last key did to files. The lines that name them have scrolled away. */
  private status = '';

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
        this.status = '';
        this.obey(key, page);
      }
      return false;
    } finally {
      process.stdout.off('resize', onResize);
      const members = new Set(walk.pages.flatMap((page) => (wasApplied(page) ? page.members : [])));
      this.changer.keep(
        [...members].filter((member) => walk.verdictOn(member) === 'approved').map(({ entry }) => entry),
      );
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
      screen.draw(this.status, choices.map(describeKeys));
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
    if (key === 'e') return walk.split(this.fitted(splitByFile(page)));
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
    if (changes.length === 0) return;

    const [doneBefore, leftBefore] = [changer.done.length, changer.left.length];
    changer.apply(inApplyOrder(changes).map((change) => [change]));
    const did = regretted.length > 0 ? 'Put back' : failed.length > 0 ? 'Accepted' : 'Reverted';
    const left = changer.left.length - leftBefore;
    const note = left > 0 ? chalk.red(` Could not change ${plural(left, 'file')}: scroll back to see why.`) : '';
    this.status = `${changer.isDryRun ? 'Dry run: ' : ''}${did} ${plural(changer.done.length - doneBefore, 'file')}.${note}`;
  }

  /** No edit may be decided on from below the edge of the screen. */
  private fitted(pages: Page[]): Page[] {
    const fits = (page: Page): boolean => {
      const title = pageTitle(page, 10 * pages.length, 10 * pages.length, chalk);
      return this.fits([title, ...this.bodyOf(page)]);
    };
    return pages.flatMap((page) => splitToFit(page, fits));
  }

  /** A page that is too tall loses some context. Then a single edit is cut, and several scroll. */
  private brief(title: string, page: Page): string[] {
    let lines = [title, ...this.bodyOf(page)];
    const least = page.edits.length > 1 ? this.screen.height : 4;
    for (let maxLines = this.screen.height; maxLines >= least && !this.fits(lines); maxLines--) {
      lines = [title, ...this.bodyOf(page, { maxLines, context: 1 })];
    }
    return lines;
  }

  private bodyOf(page: Page, style?: Partial<PageStyle>): string[] {
    const { height } = this.screen;
    const size = height < 30 ? { maxNames: 2, context: 2 } : { maxNames: 5 };
    return pageBody(process.cwd(), page, {
      ...size,
      maxLines: height,
      whenCut: ' (d shows them)',
      colours: chalk,
      ...style,
    });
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
