import chalk from 'chalk';
import { changesSince, type GitChange } from '../disk/changesSince';
import { bytesIfReadable } from '../disk/read';
import { writeOutput } from '../disk/write';
import { Unreviewed } from '../history/Unreviewed';
import { changeBetween } from '../model/change';
import { appliedEntry, isAcceptable } from '../model/run';
import type { Group } from '../review/edits/groupChanges';
import { plain } from '../review/describe';
import { htmlPage } from '../review/html/htmlPage';
import { withMoves, type ReviewEntry } from '../review/moves';
import { legendFor, pagesOf, printPages } from '../review/pages';
import { snapshotEntries } from '../review/snapFile';
import { totalsLine } from '../review/totals';
import { plural, showPath, visible } from '../text/strings';
import type { Changer } from './Changer';
import { hasTerminal, Pager } from './Pager';
import { TerminalReview } from './TerminalReview';

/** Walks through the unreviewed and the failed edits, prints them where there is no terminal, or writes them to the file `html`. */
export async function review(changer: Changer, { html }: { html?: string } = {}): Promise<number> {
  const run = changer.toReview();
  const entries = withMoves(run.entries, bytesIfReadable, () => new Unreviewed(changer.record.project).pruned());
  if (html && entries.length > 0) {
    const headline = totalsLine(run, plain);
    return writePage(
      html,
      htmlPage(process.cwd(), headline, entries, run.notices),
      run.entries.length,
      changer.isDryRun,
    );
  }
  const pages = pagesOf(entries);
  if (pages.length === 0) return changer.finish('', 'Nothing to review.');
  if (!hasTerminal()) {
    console.log(`\n${printed(pages)}`);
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

interface SinceOptions {
  /** Where to look, unless `selects` is given. */
  folder: string;
  /** `--only` */
  selects?: (file: string) => boolean;
  html?: string;
  isDryRun?: boolean;
}

/** `review --since`: shows what git says has changed. It needs no run, and decides nothing. */
export async function reviewSince(ref: string, { folder, selects, html, isDryRun }: SinceOptions): Promise<number> {
  // The page of the review before this one is no change to review.
  const changes = changesSince(ref, folder, selects).filter(({ path }) => path !== html);
  const found = changes.flatMap(entriesOf).map((entry) => ({ ...entry, isFromGit: true }));
  const entries = withMoves(found, () => null);
  const headline = `${plural(changes.length, 'file')} changed since ${visible(ref)}`;
  if (html) return writePage(html, htmlPage(process.cwd(), headline, entries), changes.length, isDryRun);
  if (changes.length === 0) {
    console.log(`Nothing ${selects ? 'that --only names' : 'in this folder'} has changed since ${visible(ref)}.`);
    return 0;
  }
  const pages = pagesOf(entries);
  if (!hasTerminal()) {
    console.log(`${printed(pages)}\n\n${chalk.bold(`${headline}.`)}`);
    return 0;
  }
  const pager = new Pager();
  try {
    return (await pager.browse(pages)) ? 130 : 0;
  } finally {
    pager.close();
  }
}

function printed(pages: Group[]): string {
  const texts = printPages(process.cwd(), pages);
  return [...texts, ...legendFor(texts)].join('\n\n');
}

function writePage(html: string, page: Iterable<string>, count: number, isDryRun = false): number {
  if (!isDryRun) writeOutput(html, page);
  const what = `the review of ${plural(count, 'file')} to ${showPath(process.cwd(), html)}`;
  console.log(isDryRun ? `Dry run: would write ${what}` : `Wrote ${what}`);
  return 0;
}

function entriesOf({ path, before, after }: GitChange): ReviewEntry[] {
  const change = changeBetween(path, before?.bytes ?? null, after?.bytes ?? null);
  const snapshots = snapshotEntries(change);
  const content = snapshots.length > 0 ? snapshots : [appliedEntry(change)];
  if (!before || !after || before.mode === after.mode) return content;
  const mode = changeBetween(path, Buffer.from(`mode ${before.mode}\n`), Buffer.from(`mode ${after.mode}\n`));
  return [...(before.bytes.equals(after.bytes) ? [] : content), { ...appliedEntry(mode), part: '(its mode)' }];
}
