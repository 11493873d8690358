import path from 'node:path';
import type { JestEnvironment } from '@jest/environment';
import type { TestFile } from '../../checks/TestFile';
import { lazily } from '../../disk/nodeFs';
import { readFile } from '../../disk/read';
import { pathOfId } from '../../model/paths';
import type { Claim } from '../../model/run';
import type { Discovery, FileUsage } from '../../model/usage';
import type { Attempt } from '../../sandbox/Attempt';

const watcher = lazily<typeof import('../../disk/watchReads')>(() => require('../../disk/watchReads'));

const PACKAGES = `${path.sep}node_modules${path.sep}`;

/** Follows which files a test file has a use for. */
export class FileUse {
  private watching?: { stop: (() => void) | undefined };

  constructor(
    private readonly file: TestFile,
    readonly environment: JestEnvironment,
  ) {
    file.inputs.beforeDiscovery = () => this.watchReads();
    // Its imports run before it discovers anything, and may read from the cases too.
    if (readFile(file.place.testFile)?.includes('discoverTest')) this.watchReads();
  }

  /** From now on, what the test file reads goes to `inputs.use`, unless it lies in an installed package. */
  watchReads(): void {
    if (this.watching) return;
    const { inputs, place } = this.file;
    const isInstalled = (file: string): boolean =>
      file.includes(PACKAGES, file.startsWith(place.root) ? place.root.length : 0);
    const stop = watcher().watchReads((file, kind) => isInstalled(file) || inputs.use(file, kind));
    this.watching = { stop };
    if (!stop) inputs.use('', 'unseen');
  }

  usage(ended: Attempt[], claims: Claim[]): FileUsage {
    const { inputs, trees } = this.file;
    const held = ended.flatMap(({ differing }) => differing.map(({ claim }) => claim.path));
    const checked = new Set(claims.map(({ path }) => path));
    // Without the watcher, any file among the cases may have been read.
    const unwatched = this.watching?.stop ? [] : inputs.discoveries.map(({ base }) => base);
    return {
      discoveries: inputs.discoveries.map((discovery) => withoutChecked(discovery, checked)),
      used: [...inputs.used, ...held].filter((path) => !checked.has(path)),
      trees: [...trees, ...inputs.usedTrees, ...unwatched],
    };
  }

  dispose(): void {
    this.watching?.stop?.();
    // A discovery that outlives its test file must not start it again.
    this.watching = { stop: undefined };
    this.file.inputs.used.clear();
  }
}

function withoutChecked(discovery: Discovery, checked: Set<string>): Discovery {
  return { ...discovery, others: discovery.others.filter((id) => !checked.has(pathOfId(discovery.base, id))) };
}
