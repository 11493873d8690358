import chalk from 'chalk';
import { bytesIfReadable } from '../disk/read';
import { writeOutput } from '../disk/write';
import { isAcceptable } from '../model/run';
import { htmlPage } from '../review/html/htmlPage';
import { withMoves } from '../review/moves';
import { pagesOf, printPages } from '../review/pages';
import { totalsLine } from '../review/totals';
import type { Changer } from './Changer';
import { hasTerminal, Pager } from './Pager';
import { wroteMessage } from './reviewSince';
import { TerminalReview } from './TerminalReview';

/** Walks through the unreviewed and the failed edits, prints them where there is no terminal, or writes them to the file `html`. */
export async function review(changer: Changer, { html }: { html?: string } = {}): Promise<number> {
  const run = changer.toReview();
  const entries = withMoves(run.entries, bytesIfReadable);
  if (html && entries.length > 0) {
    const headline = totalsLine(run, new chalk.Instance({ level: 0 }));
    if (!changer.isDryRun) writeOutput(html, htmlPage(process.cwd(), headline, entries, run.notices));
    console.log(wroteMessage(run.entries.length, html, changer.isDryRun));
    return 0;
  }
  const pages = pagesOf(entries);
  if (pages.length === 0) return changer.finish('', 'Nothing to review.');
  if (!hasTerminal()) {
    console.log(`\n${printPages(process.cwd(), pages).join('\n\n')}`);
    console.log(
      '\nTo decide group by group, run this in a terminal. `keep`, `revert` and `accept` act on all at once.',
    );
    return 0;
  }

  // Said now, and not after the user has read half of the pages.
  if (entries.some(isAcceptable)) changer.refuseOtherBranch(run);
  const pager = new Pager();
  try {
    const isInterrupted = await new TerminalReview(pages, changer, pager).run();
    const code = changer.finish('Changed', 'Nothing was changed.');
    return isInterrupted ? 130 : code;
  } finally {
    pager.close();
  }
}
