import path from 'node:path';
import type { AggregatedResult, TestContext } from '@jest/reporters';
import type { Config } from '@jest/types';
import chalk from 'chalk';
import { commandLine } from '../../disk/commandLine';
import { lazily } from '../../disk/nodeFs';
import { projectOf } from '../../disk/projectOf';
import { printAtOnce } from '../../disk/write';
import { RunRecord } from '../../history/RunRecord';
import { updateRecord } from '../../history/updateRecord';
import { messageOf } from '../../model/errors';
import { readFlag, type Mode } from '../../model/mode';
import { isApplied, type Entry, type StoredReport, type TestFileOutcome } from '../../model/run';
import { someText, validateOptions } from '../../model/validation';
import { totalsLine } from '../../review/totals';
import { visibleLines } from '../../text/visible';
import { CHANNEL_KEY, type Channel } from '../internals/channel';
import { closeMailbox, collect, openMailbox } from '../mailbox';
import { policyOf } from '../policy';
import { obsoleteFiles, OBSOLETE_RULES, type FinishedRun, type ObsoleteOptions } from './obsoleteFiles';
import { tally } from './tally';
import { WatchMemory } from './WatchMemory';

export interface ReporterOptions extends ObsoleteOptions {
  /** Where to write the JSON report. A relative path starts from `rootDir`. */
  report?: string;
}

const RULES = { report: someText, ...OBSOLETE_RULES };

// A run in which everything passes needs none of these.
const present = lazily<typeof import('./present')>(() => require('./present'));
const conflicts = lazily<typeof import('./revertConflicts')>(() => require('./revertConflicts'));
const reportFile = lazily<typeof import('../../history/reportFile')>(() => require('../../history/reportFile'));

// Jest makes a new reporter for each run of watch mode.
const watch = new WatchMemory();

/** Sums up what was remastered, deduplicated and failed, and makes the checks that need the whole run. */
export class RemasterReporter {
  private readonly mode: Mode;
  private channel?: Channel;
  private output: string[] = [];
  private hasFailed = false;

  constructor(
    private readonly config: Config.GlobalConfig,
    private readonly options: ReporterOptions & { [CHANNEL_KEY]?: Channel },
  ) {
    delete options[CHANNEL_KEY];
    validateOptions('jest-remaster/reporter', options, RULES);
    // A mistyped variable or flag is better refused once, here, than by every test file.
    this.mode = policyOf(config, undefined, true).mode;
  }

  onRunStart(): void {
    watch.start(Date.now());
    this.channel = { mailbox: openMailbox(), flag: readFlag(process.argv), looping: watch.isLooping };
    this.options[CHANNEL_KEY] = this.channel;
    process.once('exit', this.onExit);
  }

  async onRunComplete(contexts: Set<TestContext>, results: AggregatedResult): Promise<void> {
    const { channel, config } = this;
    if (!channel) return;
    this.channel = undefined;
    const outcomes = collect(channel.mailbox).sort((a, b) => a.finishedAt - b.finishedAt);
    closeMailbox(channel.mailbox);

    const projects = [...contexts].map((context) => context.config);
    const hasChecks = outcomes.some(({ claims, entries }) => claims.length + entries.length > 0);
    const entries = this.entriesOf(outcomes);
    const { complete, obsolete } = hasChecks
      ? await this.obsoleteOf({ config, contexts, results, outcomes }, entries)
      : { complete: false, obsolete: [] };
    const report = { root: config.rootDir, ...tally(outcomes, [...entries, ...obsolete], this.mode) };

    const record = new RunRecord(projectOf(report.root));
    const written = this.writeReport(report, record.project);
    // An echo that found only the same obsolete files must leave the run before it to be reviewed.
    if (hasChecks && (entries.length > 0 || watch.earlier.length === 0)) {
      this.attempt('keep the run record', false, () => updateRecord(record, { ...report, complete }, outcomes));
    }
    if (hasChecks || watch.earlier.length > 0) this.show(report, record.project);
    if (this.isWatching) {
      const extensions = projects.flatMap((project) => project.moduleFileExtensions);
      watch.end(Date.now(), report.entries.filter(isApplied), written, extensions);
    }
  }

  /** Jest calls this after its own summary. It exits with 1 on an error, and does not print it. */
  getLastError(): Error | undefined {
    if (this.channel) return undefined;
    process.off('exit', this.onExit);
    if (this.output.length > 0) process.stderr.write(this.takeOutput());
    return this.hasFailed ? new Error('See the golden master summary.') : undefined;
  }

  /** On `--bail`, Jest exits without asking for errors. */
  private readonly onExit = (): void => {
    if (this.channel) closeMailbox(this.channel.mailbox);
    if (this.output.length > 0) printAtOnce(this.takeOutput());
  };

  private takeOutput(): string {
    return `\n${this.output.splice(0).join('\n')}\n`;
  }

  private get isWatching(): boolean {
    return this.config.watch || this.config.watchAll;
  }

  private entriesOf(outcomes: TestFileOutcome[]): Entry[] {
    const mayConflict = outcomes.length > 1 && outcomes.some(({ claims }) => claims.some(({ differs }) => differs));
    const entries = mayConflict
      ? conflicts().revertConflicts(this.config.rootDir, outcomes)
      : outcomes.flatMap((outcome) => outcome.entries);
    this.hasFailed ||= entries.some(({ reason }) => reason === 'conflict');
    return entries;
  }

  private async obsoleteOf(run: FinishedRun, entries: Entry[]): Promise<{ complete: boolean; obsolete: Entry[] }> {
    const fails = this.options.obsolete === 'fail';
    const { complete = false, obsolete = [] } =
      (await obsoleteFiles(run, this.options).catch((error) =>
        this.complain('look for obsolete files', fails, error),
      )) ?? {};
    const listed = new Set(entries.map((entry) => entry.path));
    const unlisted = obsolete.filter((entry) => !listed.has(entry.path));
    this.hasFailed ||= fails && unlisted.length > 0;
    return { complete, obsolete: unlisted };
  }

  /** Returns the paths that it wrote. Watch mode would take a needless write for a reason to run again. */
  private writeReport(report: StoredReport, project: string): string[] {
    if (this.options.report === undefined || watch.isLooping) return [];
    const file = path.resolve(report.root, this.options.report.replace(/^<rootDir>/, '.'));
    if (this.isWatching && reportFile().holdsReport(file, report, project)) return [];
    this.attempt(`write the report ${file}`, true, () => reportFile().writeReport(file, report, project));
    return [file];
  }

  private show(report: StoredReport, project: string): void {
    const { env } = process;
    const stepSummary = env.GITHUB_ACTIONS === 'true' && env.GITHUB_STEP_SUMMARY;
    const isQuiet = report.entries.length + watch.earlier.length === 0;
    if (isQuiet && !stepSummary) return void this.output.push(totalsLine(report, chalk));

    const summary = present().summarize(report.root, report, watch.earlier, (args) => commandLine(project, args));
    if (stepSummary)
      this.attempt('write the step summary', false, () => present().writeStepSummary(summary, stepSummary));
    this.output.push(...(isQuiet ? [totalsLine(report, chalk)] : present().terminalLines(summary, env)));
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
    this.output.push(chalk.red(visibleLines(`jest-remaster could not ${job}: ${messageOf(error)}`)));
    this.hasFailed ||= isVital;
  }
}
