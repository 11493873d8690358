import path from 'node:path';
import { droppedCasesMessage } from '../../cases/droppedCases';
import type { TestFile } from '../../checks/TestFile';
import { watchReads } from '../../disk/watchReads';
import { pathOfId } from '../../model/paths';
import type { Claim } from '../../model/run';
import type { FileUsage } from '../../model/usage';
import type { Attempt } from '../../sandbox/Attempt';
import { NO_SITE } from '../../sandbox/Realm';
import { visibleLines } from '../../text/strings';

const PACKAGES = `${path.sep}node_modules${path.sep}`;

/** Records what a test file uses, but for installed packages, from before its first import. */
export class UsageRecorder {
  private readonly stop: (() => void) | undefined;

  constructor(private readonly file: TestFile) {
    const { inputs, place } = file;
    const isInstalled = (used: string): boolean =>
      used.includes(PACKAGES, used.startsWith(place.root) ? place.root.length : 0) &&
      !inputs.discoveries.some(({ base }) => base.includes(PACKAGES) && used.startsWith(base));
    this.stop = watchReads((used, kind) => isInstalled(used) || inputs.use(used, kind));
    if (!this.stop) inputs.use('', 'unseen');
  }

  usage(ended: Attempt[], passed: Claim[]): FileUsage {
    const { inputs, trees } = this.file;
    // A check that comes to nothing leaves no claim.
    for (const { path } of differingClaims(ended)) inputs.use(path, 'name');
    const checked = new Set(passed.map(({ path }) => path));
    const isUnused = (file: string): boolean => !inputs.used.has(file) && !checked.has(file);
    return {
      discoveries: inputs.discoveries.map((discovery) => ({
        ...discovery,
        ignored: discovery.ignored.filter((id) => isUnused(pathOfId(discovery.base, id))),
        others: discovery.others.filter((id) => isUnused(pathOfId(discovery.base, id))),
      })),
      uses: inputs.uses(),
      trees: [...trees],
      isWatched: this.stop !== undefined,
    };
  }

  /** The error, if any, for cases that discovery has left out. `ranWhole` is whether no test was left out too. */
  droppedCases(usage: FileUsage, ended: Attempt[], ranWhole: boolean): Error[] {
    if (!usage.discoveries.some(({ leaves, others }) => leaves && others.length > 0)) return [];
    const { place, realm } = this.file;
    const claims = [...ended.flatMap(({ passed }) => passed.map(({ claim }) => claim)), ...differingClaims(ended)];
    const message = droppedCasesMessage(place, usage, claims, ranWhole);
    return message === undefined ? [] : [realm.error(visibleLines(message), NO_SITE)];
  }

  dispose(): void {
    this.stop?.();
    this.file.inputs.used.clear();
  }
}

function differingClaims(attempts: Attempt[]): Claim[] {
  return attempts.flatMap(({ differing }) => differing.map(({ claim }) => claim));
}
