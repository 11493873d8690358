import type { AggregatedResult, ReporterContext, Test, TestContext, TestResult } from '@jest/reporters';
import type { Config } from '@jest/types';
import { lazily } from '../../disk/nodeFs';
import { projectOf } from '../../disk/project';
import { uniqueName } from '../../disk/temporary';
import { printAtOnce } from '../../disk/write';
import { choosePolicy } from '../../model/mode';
import { oneOf, someText, validateOptions } from '../../model/validation';
import { announce, CHANNEL_KEY, type Channel } from '../internals/channel';
import { closeMailbox, collect, openMailbox, scheduleFolder } from '../mailbox';
import { describeRun, invocationOf } from '../policy';
import type { CaseWatcher } from '../sequencer/CaseWatcher';
import { OBSOLETE_RULES } from './obsoleteFiles';
import type { ReporterOptions } from './options';
import { RunSummary } from './RunSummary';
import { WatchMemory } from './WatchMemory';

const RULES = { report: someText, html: someText, ...OBSOLETE_RULES, notices: oneOf('report', 'fail', 'ignore') };

// Jest makes a new reporter for each run of watch mode.
let watch: WatchMemory | undefined;
let cases: CaseWatcher | undefined;

const caseWatcher = lazily<typeof import('../sequencer/CaseWatcher')>(() => require('../sequencer/CaseWatcher'));

/** Sums up what was remastered, deduplicated and failed, and makes the checks that need the whole run. */
export class RemasterReporter {
  private channel?: Channel;
  private summary?: RunSummary;
  private summing?: Promise<void>;

  constructor(
    private readonly config: Config.GlobalConfig,
    private readonly options: ReporterOptions & { [CHANNEL_KEY]?: Channel },
    private readonly context?: ReporterContext,
  ) {
    delete options[CHANNEL_KEY];
    validateOptions('jest-remaster/reporter', options, RULES);
    // A mistyped variable or flag is better refused once, here, than by every test file.
    choosePolicy(invocationOf(config));
  }

  onRunStart(): void {
    const { config } = this;
    const { flag, update, watch: isWatching } = invocationOf(config);
    if (isWatching) (watch ??= new WatchMemory()).start(update);
    if (isWatching && scheduleFolder()) (cases ??= new (caseWatcher().CaseWatcher)(watch!)).start();
    this.channel = {
      mailbox: openMailbox(),
      project: projectOf(config.rootDir),
      author: { key: uniqueName(), since: 0, by: describeRun(config), pid: process.pid },
      flag,
      looping: isWatching && watch!.isLooping,
    };
    process.once('exit', this.onExit);
    this.summary = new RunSummary(config, this.options, this.channel, isWatching ? watch : undefined);
    announce(this.channel, config, this.options);
  }

  onTestFileResult(test: Test, result: TestResult, results: AggregatedResult): void {
    this.summary?.finished.set(result, test);
    // Not at the end of the run, of which the reporters that are listed before ours hear first.
    if (results.testResults.length === results.numTotalTestSuites) this.summary?.correctResults(results);
  }

  /** Under `--bail`, Jest calls this for each test file that ends after the limit. */
  async onRunComplete(contexts: Set<TestContext>, results: AggregatedResult): Promise<void> {
    this.summary?.correctResults(results);
    if (this.channel) this.summing ??= this.summary!.sumUp(collect(this.channel.mailbox), contexts, results);
    await this.summing;
    cases?.end(this.config, this.context?.startRun);
  }

  /** Jest calls this after its own summary. It exits with 1 on an error, and does not print it. */
  getLastError(): Error | undefined {
    if (!this.summing) return undefined;
    process.off('exit', this.onExit);
    process.stderr.write(this.summary!.takeOutput());
    return this.summary!.hasFailed ? new Error('See the golden master summary.') : undefined;
  }

  /** On `--bail`, Jest exits without asking for errors. */
  private readonly onExit = (): void => {
    closeMailbox(this.channel!.mailbox);
    printAtOnce(this.summary!.takeOutput());
  };
}
