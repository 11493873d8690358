import type { JestEnvironment } from '@jest/environment';
import type { TestFile } from '../../checks/TestFile';
import { pathOfId } from '../../model/paths';
import type { Claim } from '../../model/run';
import type { Discovery, FileUsage } from '../../model/usage';
import type { Attempt } from '../../sandbox/Attempt';

/** Follows which files a test file has a use for. */
export class FileUse {
  constructor(
    private readonly file: TestFile,
    readonly environment: JestEnvironment,
  ) {}

  usage(ended: Attempt[], claims: Claim[]): FileUsage {
    const { inputs, trees } = this.file;
    const held = ended.flatMap(({ differing }) => differing.map(({ claim }) => claim.path));
    const checked = new Set(claims.map(({ path }) => path));
    return {
      discoveries: inputs.discoveries.map((discovery) => withoutChecked(discovery, checked)),
      used: [...inputs.used, ...held].filter((path) => !checked.has(path)),
      trees: [...trees, ...inputs.usedTrees],
    };
  }

  dispose(): void {
    this.file.inputs.used.clear();
  }
}

function withoutChecked(discovery: Discovery, checked: Set<string>): Discovery {
  return { ...discovery, others: discovery.others.filter((id) => !checked.has(pathOfId(discovery.base, id))) };
}
