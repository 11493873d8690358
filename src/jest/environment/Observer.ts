import path from 'node:path';
import type { Config } from '@jest/types';
import type { TestFile } from '../../checks/TestFile';
import { stampOf } from '../../disk/read';
import { splitExtension } from '../../model/paths';
import type { Attempt } from '../../sandbox/Attempt';
import type { UseKind } from '../../sandbox/Inputs';
import type { Observation, Observations } from '../../scheduling/dependencies';
import { pathOf, type Use } from '../../scheduling/uses';
import type { AttemptTracker } from '../internals/AttemptTracker';

const KINDS = { read: 'file', input: 'given', probe: 'probe', list: 'folder', tree: 'tree' } as const;
const SYSTEM = /^\/(proc|dev|sys)\//;

const blank = (): Observation => ({ reads: new Set(), named: new Set(), isUnseen: false });

/** Notes which test uses which files. */
export class Observer {
  private readonly outside = blank();
  private readonly byTest = new Map<object, Observation>();

  constructor(
    private readonly file: TestFile,
    private readonly config: Config.ProjectConfig,
  ) {
    this.outside.reads.add(`file ${file.place.testFile}`);
    file.inputs.onUse((used, kind) => this.note(used, kind));
  }

  /** What has been looked for or listed outside any test. */
  looks(): Use[] {
    return [...this.outside.reads].filter((use) => use.startsWith('probe ') || use.startsWith('folder '));
  }

  /** A test that is skipped for good has nothing to depend on. One that is only filtered out stays unknown. */
  observations(attempts: AttemptTracker): Observations {
    const tests: Observations['tests'] = new Map();
    for (const test of attempts.tests) {
      const attempt = attempts.latestOf(test);
      if (!attempt.hasEnded && test.mode !== 'skip' && test.mode !== 'todo') continue;
      const sum = tests.get(attempt.name) ?? { ...blank(), duration: 0, hasFailed: false };
      tests.set(attempt.name, sum);
      sum.duration += test.duration ?? 0;
      sum.hasFailed ||= attempt.hasFailed();
      this.addTo(sum, this.byTest.get(test) ?? blank());
      for (const use of checkedBy(attempt)) sum.named.add(use);
    }
    return { outside: this.addTo(blank(), this.outside), tests };
  }

  private note(used: string, kind: UseKind): void {
    if (used.startsWith(this.config.cacheDirectory + path.sep) || SYSTEM.test(used)) return;
    const test = this.file.runner.attemptOfCaller()?.test;
    if (test && !this.byTest.has(test)) this.byTest.set(test, blank());
    const own = test ? this.byTest.get(test)! : this.outside;
    if (kind === 'unseen') own.isUnseen = true;
    else if (kind === 'name') own.named.add(`tree ${used}`);
    else own.reads.add(`${KINDS[kind]} ${used}`);
  }

  /** It leaves out scratch files, which lie outside the project and are gone. */
  private addTo(sum: Observation, { reads, named, isUnseen }: Observation): Observation {
    const project = this.file.place.root + path.sep;
    for (const use of reads) if (pathOf(use).startsWith(project) || stampOf(pathOf(use))) sum.reads.add(use);
    for (const use of named) sum.named.add(use);
    sum.isUnseen ||= isUnseen;
    return sum;
  }
}

/** A base's stem covers its overrides. */
function checkedBy({ passed, differing }: Attempt): Use[] {
  return [...passed, ...differing].flatMap(({ claim }): Use[] => {
    if (claim.listing) return [`tree ${claim.path}`];
    const files = [claim.path, claim.first ?? claim.path];
    return files.flatMap((file): Use[] => [`stem ${splitExtension(file)[0]}`, `golden ${file}`]);
  });
}
