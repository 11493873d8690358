import path from 'node:path';
import type { AggregatedResult, Test, TestContext, TestResult } from '@jest/reporters';
import type { Config } from '@jest/types';
import chalk from 'chalk';
import { lazily } from '../../disk/nodeFs';
import { commandLine } from '../../disk/project';
import { endEntry } from '../../history/endEntry';
import { holdsReport, writeReport } from '../../history/reportFile';
import { RunRecord } from '../../history/RunRecord';
import { messageOf } from '../../model/errors';
import { choosePolicy } from '../../model/mode';
import { relativeTo } from '../../model/paths';
import { isApplied, type Entry, type Notice, type StoredReport, type TestFileOutcome } from '../../model/run';
import { totalsLine, unreviewedLines } from '../../review/totals';
import { visible, visibleLines } from '../../text/strings';
import { setupAdvice } from '../environment/refusals';
import type { Channel } from '../internals/channel';
import type { Letter } from '../mailbox';
import { invocationOf } from '../policy';
import { sliceOf } from '../sequencer/schedule';
import { correctResults } from './correctResults';
import { obsoleteFiles, type FinishedRun } from './obsoleteFiles';
import type { ReporterOptions } from './options';
import { revertConflicts } from './revertConflicts';
import { countUnreviewed, ignoredFileNotices, lastOutcomes, tally } from './tally';
import type { WatchMemory } from './WatchMemory';

// A run in which everything passes needs nothing of the review but its totals.
const present = lazily<typeof import('./present')>(() => require('./present'));

/** All that the reporter does at the end of one run. */
export class RunSummary {
  hasFailed = false;
  readonly finished = new Map<TestResult, Test>();
  private readonly output: string[] = [];
  private hasCorrected = false;

  constructor(
    private readonly config: Config.GlobalConfig,
    private readonly options: ReporterOptions,
    private readonly channel: Channel,
    private readonly watch: WatchMemory | undefined,
  ) {}

  correctResults(results: AggregatedResult): void {
    if (this.hasCorrected) return;
    this.hasCorrected = true;
    for (const { message, isVital } of correctResults(this.finished, results, this.channel.mailbox)) {
      this.fail(message, isVital);
    }
  }

  async sumUp(letters: Letter[], contexts: Set<TestContext>, results: AggregatedResult): Promise<void> {
    const { config, channel, watch } = this;
    const outcomes = this.outcomesIn(letters);
    for (const context of contexts) if (sliceOf(context.config) > 0) contexts.delete(context);
    if (results.numFailedTestSuites > 0) {
      this.output.push(
        ...setupAdvice(config.rootDir, results, new Set(outcomes.map(({ testFile }) => testFile)), contexts),
      );
    }
    const entries = this.entriesOf(outcomes, results);
    const hasChecks = outcomes.some(({ claims, entries }) => claims.length + entries.length > 0);
    const { complete, obsolete, unjudged } = await this.obsoleteOf(
      hasChecks && { config, contexts, results, outcomes },
      entries,
    );
    const { mode, cause } = choosePolicy(invocationOf(config, channel));
    const report: StoredReport = { root: config.rootDir, ...tally(outcomes, [...entries, ...obsolete], mode) };
    report.notices = this.noticesOf(outcomes, report.entries);

    const written = this.writeReport(report);
    const earlier = watch?.earlier ?? [];
    // `accept` must never write a mutant's output.
    if (hasChecks && cause !== 'mutation') {
      const record = new RunRecord(channel.project);
      this.attempt('keep the run record', false, () => record.update({ ...report, complete }, outcomes));
    }
    const waiting = this.attempt('read the history', false, () => countUnreviewed(channel, [...earlier, ...entries]));
    if (hasChecks || earlier.length > 0 || waiting?.unreviewed)
      written.push(...this.show({ ...report, ...waiting }, earlier));
    this.output.push(...unjudged.map((line) => chalk.yellow(visible(line))));
    const extensions = [...contexts].flatMap((context) => context.config.moduleFileExtensions);
    watch?.end(report.entries.filter(isApplied), written, extensions);
  }

  takeOutput(): string {
    return this.output.length > 0 ? `\n${this.output.splice(0).join('\n')}\n` : '';
  }

  private outcomesIn(letters: Letter[]): TestFileOutcome[] {
    if (!this.channel.mailbox.folder) this.complain('hear from workers', false, 'the temp directory cannot be written');
    for (const testFile of new Set(letters.flatMap((letter) => ('late' in letter ? letter.late : [])))) {
      const name = relativeTo(this.config.rootDir, testFile);
      this.fail(`A golden master check in ${name} came after its test file had ended. Wait for it in its test.`);
    }
    return lastOutcomes(letters.flatMap((letter) => ('outcome' in letter ? letter.outcome : [])));
  }

  private entriesOf(outcomes: TestFileOutcome[], results: AggregatedResult): Entry[] {
    const { config, channel } = this;
    const entries = revertConflicts(config.rootDir, outcomes, channel);
    if (outcomes.some(({ entries }) => entries.length > 0)) {
      const isCutShort = results.wasInterrupted || results.testResults.length < results.numTotalTestSuites;
      endEntry(channel.project, channel.author, { isCutShort });
    }
    // The test has failed already, unless its result was lost with its worker.
    this.hasFailed ||= outcomes.some(({ mode, entries }) => mode === 'remaster' && entries.some(isApplied));
    this.hasFailed ||= entries.some(({ reason }) => reason === 'conflict');
    return entries;
  }

  private async obsoleteOf(run: FinishedRun | false, entries: Entry[]): ReturnType<typeof obsoleteFiles> {
    const fails = this.options.obsolete === 'fail';
    const complain = (error: unknown): undefined => this.complain('look for obsolete files', fails, error);
    const {
      complete = false,
      obsolete = [],
      unjudged = [],
    } = (run && (await obsoleteFiles(run, this.options).catch(complain))) || {};
    const listed = new Set(entries.map((entry) => entry.path));
    const unlisted = obsolete.filter((entry) => !listed.has(entry.path));
    this.hasFailed ||= fails && unlisted.length > 0;
    return { complete, obsolete: unlisted, unjudged };
  }

  private noticesOf(outcomes: TestFileOutcome[], entries: Entry[]): Notice[] {
    if (this.options.notices === 'ignore' || entries.length === 0) return [];
    const notices = [
      ...outcomes.toSorted((a, b) => (a.testFile < b.testFile ? -1 : 1)).flatMap((outcome) => outcome.notices),
      ...(this.attempt('ask git what it ignores', false, () => ignoredFileNotices(entries)) ?? []),
    ];
    this.hasFailed ||= this.options.notices === 'fail' && notices.length > 0;
    return notices;
  }

  /** Returns the paths that it wrote. Watch mode would take a needless write for a reason to run again. */
  private writeReport(report: StoredReport): string[] {
    const { project, looping } = this.channel;
    if (this.options.report === undefined || looping) return [];
    const file = this.resolve(this.options.report);
    if (this.watch && holdsReport(file, report, project)) return [];
    this.attempt(`write the report ${file}`, true, () => writeReport(file, report, project));
    return [file];
  }

  /** Returns the paths that it wrote. */
  private show(report: StoredReport, earlier: Entry[]): string[] {
    const { env } = process;
    const stepSummary = env.GITHUB_ACTIONS === 'true' && env.GITHUB_STEP_SUMMARY;
    const isQuiet = report.entries.length + earlier.length === 0;
    const command = (args: string): string => commandLine(this.channel.project, args);
    if (isQuiet) this.output.push(totalsLine(report, chalk), ...unreviewedLines(report, command, chalk));
    if (isQuiet && !stepSummary) return [];

    const summary = present().summaryOf(report.root, report, earlier, command);
    if (stepSummary)
      this.attempt('write the step summary', false, () => present().writeStepSummary(summary, stepSummary));
    if (isQuiet) return [];
    const pages = this.options.html === undefined ? [] : [this.resolve(this.options.html)];
    for (const page of pages) this.attempt(`write the page ${page}`, true, () => present().writeHtml(summary, page));
    this.output.push(present().terminalLines(summary, env).join('\n'));
    return pages;
  }

  private resolve(option: string): string {
    return path.resolve(this.config.rootDir, option.replace(/^<rootDir>/, '.'));
  }

  /** The summary must still appear when a side job fails, since it may list files that have changed. */
  private attempt<T>(job: string, isVital: boolean, action: () => T): T | undefined {
    try {
      return action();
    } catch (error) {
      return this.complain(job, isVital, error);
    }
  }

  private complain(job: string, isVital: boolean, error: unknown): undefined {
    this.fail(`jest-remaster could not ${job}: ${messageOf(error)}`, isVital);
  }

  private fail(message: string, isVital = true): void {
    this.output.push(chalk.red(visibleLines(message)));
    this.hasFailed ||= isVital;
  }
}
