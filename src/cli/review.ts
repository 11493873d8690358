import chalk from 'chalk';
import { writeOutput } from '../disk/write';
import { isAcceptable, isApplied } from '../model/run';
import { htmlPage } from '../review/html/htmlPage';
import { pagesOf, type Page } from '../review/pages';
import { pageBody, pageTitle } from '../review/reviewPage';
import { plural } from '../text/plural';
import type { Changer } from './Changer';
import { Keyboard } from './Keyboard';
import { TerminalReview } from './TerminalReview';

const PRINTED = { maxNames: Infinity, maxLines: 1000, colours: chalk };

/** Walks through the unreviewed and the failed edits, prints them where there is no terminal, or writes them to the file `html`. */
export async function review(changer: Changer, { html }: { html?: string } = {}): Promise<number> {
  const run = changer.toReview();
  const { entries } = run;
  const changed = entries.filter((entry) => entry.change && (isApplied(entry) || isAcceptable(entry)));
  if ((html ? entries : changed).length === 0) return changer.finish('', 'Nothing to review.');

  if (html) {
    if (!changer.isDryRun) writeOutput(html, htmlPage(process.cwd(), run));
    const what = `the review of ${plural(entries.length, 'file')} to ${changer.show(html)}`;
    console.log(changer.isDryRun ? `Dry run: would write ${what}` : `Wrote ${what}`);
    return 0;
  }
  const pages = pagesOf(changed);
  if (!process.stdin.isTTY || !process.stdout.isTTY) return print(pages);

  // Said now, and not after the user has read half of the pages.
  if (changed.some(isAcceptable)) changer.refuseOtherBranch(run);
  const keyboard = new Keyboard(process.stdin);
  try {
    const isInterrupted = await new TerminalReview(pages, changer, keyboard).run();
    const code = changer.finish('Changed', 'Nothing was changed.');
    return isInterrupted ? 130 : code;
  } finally {
    keyboard.close();
  }
}

function print(pages: Page[]): number {
  const lines = pages.flatMap((page, index) => {
    return ['', chalk.bold(pageTitle(page, index + 1, pages.length, chalk)), ...pageBody(process.cwd(), page, PRINTED)];
  });
  console.log(lines.join('\n'));
  console.log('\nTo decide group by group, run this in a terminal. `keep`, `revert` and `accept` act on all at once.');
  return 0;
}
