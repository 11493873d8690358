import type { ReporterOptions } from './jest/reporter/options';
import { RemasterReporter } from './jest/reporter/RemasterReporter';
import type { Untyped } from './model/options';

export type { ReporterOptions };

/** What Jest calls. Its own types for the arguments lie in packages that a project need not have in reach. */
interface Reporter {
  onRunStart(): void;
  onTestFileResult(test: Untyped, result: Untyped, results: Untyped): void;
  onRunComplete(contexts: Set<Untyped>, results: Untyped): Promise<void>;
  getLastError(): Error | undefined;
}

/** The reporter, for `reporters: ['default', 'jest-remaster/reporter']`. */
const Reporter: new (globalConfig: Untyped, options: ReporterOptions, context?: Untyped) => Reporter = RemasterReporter;
export default Reporter;
