// Users' compilers read this file, and under Yarn PnP they cannot reach Jest's inner packages. So it imports none.

/** `reporters: ['default', ['jest-remaster/reporter', { … }]]` */
export interface ReporterOptions {
  /** Where to write the JSON report. A relative path starts from `rootDir`. */
  report?: string;
  /** Where to write the review as an HTML page, after a run with anything to show. */
  html?: string;
  /** What to do about files that belong to no check. The default is `'report'`. */
  obsolete?: 'report' | 'fail' | 'ignore';
  /** Globs for files that are never obsolete, such as those that only a child process reads. */
  keep?: string | readonly string[];
  /** What to do about probable mistakes that make no check differ. The default is `'report'`. */
  notices?: 'report' | 'fail' | 'ignore';
}
