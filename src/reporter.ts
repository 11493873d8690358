import type { Untyped } from './model/options';
import type { ReporterOptions } from './jest/reporter/options';
import { RemasterReporter } from './jest/reporter/RemasterReporter';

export type { ReporterOptions };

/** What Jest calls. Its own types for the arguments lie in packages that a project need not have in reach. */
interface Reporter {
  onRunStart(): void;
  onRunComplete(contexts: Set<Untyped>, results: Untyped): Promise<void>;
  getLastError(): Error | undefined;
}

/** The reporter, for `reporters: ['default', 'jest-remaster/reporter']`. */
const Reporter: new (globalConfig: Untyped, options: ReporterOptions) => Reporter = RemasterReporter;
export default Reporter;
