import path from 'node:path';
import type { TestFile } from '../../checks/TestFile';
import { lazily } from '../../disk/nodeFs';
import { readFile } from '../../disk/read';
import { pathOfId } from '../../model/paths';
import type { Claim } from '../../model/run';
import type { FileUsage } from '../../model/usage';
import type { Attempt } from '../../sandbox/Attempt';
import { NO_SITE } from '../../sandbox/Realm';
import { visibleLines } from '../../text/visible';

const watcher = lazily<typeof import('../../disk/watchReads')>(() => require('../../disk/watchReads'));
const dropped = lazily<typeof import('../../cases/droppedCases')>(() => require('../../cases/droppedCases'));

const PACKAGES = `${path.sep}node_modules${path.sep}`;

/** Follows which files a test file has a use for. */
export class FileUse {
  /** Of the test file. */
  readonly source: string;
  private watching?: { stop: (() => void) | undefined };

  constructor(private readonly file: TestFile) {
    file.inputs.beforeDiscovery = () => this.watchReads();
    this.source = readFile(file.place.testFile)?.toString() ?? '';
    // Its imports run before it discovers anything, and may read from the cases too.
    if (this.source.includes('discoverTest')) this.watchReads();
  }

  /** From now on, what the test file reads goes to `inputs.use`, unless it lies in an installed package. */
  watchReads(): void {
    if (this.watching) return;
    const { inputs, place } = this.file;
    const isInstalled = (file: string): boolean =>
      file.includes(PACKAGES, file.startsWith(place.root) ? place.root.length : 0) &&
      !inputs.discoveries.some(({ base }) => base.includes(PACKAGES) && file.startsWith(base));
    const stop = watcher().watchReads((file, kind) => isInstalled(file) || inputs.use(file, kind));
    this.watching = { stop };
    if (!stop) inputs.use('', 'unseen');
  }

  usage(ended: Attempt[], passed: Claim[]): FileUsage {
    const { inputs, trees } = this.file;
    const checked = new Set(passed.map(({ path }) => path));
    const used = new Set(differingClaims(ended).map(({ path }) => path));
    for (const file of inputs.used.keys()) if (!checked.has(file)) used.add(file);
    const isUnused = (file: string): boolean => !checked.has(file) && !used.has(file);
    return {
      discoveries: inputs.discoveries.map((discovery) => ({
        ...discovery,
        others: discovery.others.filter((id) => isUnused(pathOfId(discovery.base, id))),
      })),
      used: [...used],
      trees: [...trees, ...inputs.usedTrees],
      isWatched: this.watching?.stop !== undefined,
      hasUnseenReads: inputs.hasUnseenReads,
    };
  }

  /** The error, if any, for cases that discovery has left out. `ranWhole` is whether no test was left out too. */
  droppedCases(usage: FileUsage, ended: Attempt[], ranWhole: boolean): Error[] {
    if (!usage.discoveries.some(({ leaves, others }) => leaves && others.length > 0)) return [];
    const { place, realm } = this.file;
    const claims = [...ended.flatMap(({ passed }) => passed.map(({ claim }) => claim)), ...differingClaims(ended)];
    const message = dropped().droppedCasesMessage(place, usage, claims, ranWhole);
    return message === undefined ? [] : [realm.error(visibleLines(message), NO_SITE)];
  }

  dispose(): void {
    this.watching?.stop?.();
    // A discovery that outlives its test file must not start it again.
    this.watching = { stop: undefined };
    this.file.inputs.used.clear();
  }
}

function differingClaims(attempts: Attempt[]): Claim[] {
  return attempts.flatMap(({ differing }) => differing.map(({ claim }) => claim));
}
