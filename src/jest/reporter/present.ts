import chalk from 'chalk';
import { bytesIfReadable, stat } from '../../disk/read';
import { appendToFile, writeOutput } from '../../disk/write';
import type { Entry, Report } from '../../model/run';
import { plain } from '../../review/describe';
import { annotations, MAX_STEP_SUMMARY_BYTES, stepSummary } from '../../review/github';
import { htmlPage } from '../../review/html/htmlPage';
import { summarize, summaryLines, type Summary } from '../../review/summary';
import { totalsLine } from '../../review/totals';

export function summaryOf(root: string, report: Report, earlier: Entry[], command: Summary['command']): Summary {
  return summarize(root, report, earlier, command, bytesIfReadable);
}

/** The lines for the terminal. Under GitHub Actions the annotations come first, so that the next step stays last. */
export function terminalLines(summary: Summary, env: NodeJS.ProcessEnv): string[] {
  const lines = summaryLines(summary, chalk);
  if (env.GITHUB_ACTIONS !== 'true') return lines;
  return [...annotations(summary, env.GITHUB_WORKSPACE ?? summary.root), ...lines];
}

/** The limit holds for the whole step, which may have written to the file already. */
export function writeStepSummary(summary: Summary, file: string): void {
  const used = stat(file)?.size ?? 0;
  const markdown = stepSummary(summary, MAX_STEP_SUMMARY_BYTES - used - 1);
  if (markdown !== '') appendToFile(file, used > 0 ? `\n${markdown}` : markdown);
}

/** The review of all that the summary lists, as one HTML page. */
export function writeHtml({ root, report, entries }: Summary, file: string): void {
  const headline = totalsLine(report, plain);
  writeOutput(file, htmlPage(root, headline, entries, report.notices));
}
