import path from 'node:path';
import chalk from 'chalk';
import { appliedEntry } from '../../src/model/run';
import { pagesOf, printPages } from '../../src/review/pages';
import { summarize, summaryLines } from '../../src/review/summary';

export const root = path.resolve('/project');
export const plain = new chalk.Instance({ level: 0 });
export const range = (count: number) => [...Array(count).keys()];

type Side = string | Buffer | null;

export function changeOf(before: Side, after: Side, name = 'a.txt') {
  const bytes = (side: Side) => (side === null ? null : Buffer.from(side));
  const reason = before === null ? ('missing' as const) : ('mismatch' as const);
  return { path: path.join(root, name), before: bytes(before), after: bytes(after), reason };
}

/** Remastered files named `0.txt`, `1.txt` and so on, unless a third item names one. */
export function entriesOf(pairs: Side[][]) {
  return pairs.map(([before, after, name], id) => appliedEntry(changeOf(before, after, String(name ?? `${id}.txt`))));
}

/** The pages as `review` prints them without a terminal. */
export const printedPages = (entries) => printPages(root, pagesOf(entries), plain);

export function summaryOf(entries, notices = []) {
  return summarize(root, { mode: 'update', passed: 0, entries, notices });
}

export const printedSummary = (entries, notices = []) => summaryLines(summaryOf(entries, notices), plain).join('\n');
