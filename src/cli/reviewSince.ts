import chalk from 'chalk';
import { changesSince, type GitChange } from '../disk/changesSince';
import { writeOutput } from '../disk/write';
import type { Change } from '../model/change';
import { appliedEntry } from '../model/run';
import { showPath } from '../review/changes';
import { htmlPage } from '../review/html/htmlPage';
import { withMoves, type ReviewEntry } from '../review/moves';
import { pagesOf, printPages } from '../review/pages';
import { snapshotEntries } from '../review/snapFile';
import { plural } from '../text/plural';
import { visible } from '../text/visible';
import { hasTerminal, Pager } from './Pager';

export interface SinceOptions {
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
  if (html) {
    if (!isDryRun) writeOutput(html, htmlPage(process.cwd(), headline, entries));
    console.log(wroteMessage(changes.length, html, isDryRun));
    return 0;
  }
  if (changes.length === 0) {
    console.log(`Nothing ${selects ? 'that --only names' : 'in this folder'} has changed since ${visible(ref)}.`);
    return 0;
  }
  const pages = pagesOf(entries);
  if (!hasTerminal()) {
    console.log([...printPages(process.cwd(), pages), chalk.bold(`${headline}.`)].join('\n\n'));
    return 0;
  }
  const pager = new Pager();
  try {
    return (await pager.browse(pages)) ? 130 : 0;
  } finally {
    pager.close();
  }
}

export function wroteMessage(count: number, html: string, isDryRun = false): string {
  const what = `the review of ${plural(count, 'file')} to ${showPath(process.cwd(), html)}`;
  return isDryRun ? `Dry run: would write ${what}` : `Wrote ${what}`;
}

function entriesOf({ path, before, after }: GitChange): ReviewEntry[] {
  const changeOf = (before: Buffer | null, after: Buffer | null): Change => {
    return { path, before, after, reason: !before ? 'missing' : !after ? 'surplus' : 'mismatch', exact: true };
  };
  const change = changeOf(before?.bytes ?? null, after?.bytes ?? null);
  const snapshots = snapshotEntries(change);
  const content = snapshots.length > 0 ? snapshots : [appliedEntry(change)];
  if (!before || !after || before.mode === after.mode) return content;
  const mode = changeOf(Buffer.from(`mode ${before.mode}\n`), Buffer.from(`mode ${after.mode}\n`));
  return [...(before.bytes.equals(after.bytes) ? [] : content), { ...appliedEntry(mode), part: '(its mode)' }];
}
