// What runs have shown of each test file lies in Jest's cache, beside its timings. Losing it only means running more.
import path from 'node:path';
import type { Config } from '@jest/types';
import { readFile, readFolder, stampOf } from '../../disk/read';
import { quietly, writeAtomically } from '../../disk/write';
import { parseLine, printLine } from '../../history/historyFormat';
import type { Dependencies } from '../../scheduling/dependencies';
import { isRead, pathOf, type Use } from '../../scheduling/uses';
import { digest } from '../../text/digest';
import { testFileKey } from '../testFileKey';

const VERSION = 1;

type Project = Pick<Config.ProjectConfig, 'id' | 'cacheDirectory'>;

export function loadDependencies(project: Project, testFile: string): Dependencies | undefined {
  let known: Dependencies | undefined;
  quietly(() => {
    const bytes = readFile(fileOf(project, testFile));
    if (bytes) known = parseLine(bytes.toString().trimEnd());
  });
  return known;
}

export function saveDependencies(project: Project, testFile: string, known: Dependencies): void {
  quietly(() => writeAtomically(fileOf(project, testFile), [printLine(known)]));
}

/** Sums up the state of some uses. It goes by content, so a file that git has put back is as it was. */
export class Stamper {
  private readonly states = new Map<Use, string>();
  /** Of the files that it has looked at. */
  readonly digests: Dependencies['digests'] = {};

  constructor(private readonly known: Dependencies['digests'] = {}) {}

  readonly stampOf = (uses: Use[]): string => {
    for (const use of uses) if (!this.states.has(use)) this.states.set(use, this.stateOf(use));
    return digest(uses.map((use) => this.states.get(use)).join()).slice(0, 12);
  };

  /** A tree or a stem covers whatever is there, so nothing in it can have been missed. */
  private stateOf(use: Use): string {
    if (isRead(use)) return this.digestOf(pathOf(use));
    if (use.startsWith('probe ')) return stampOf(pathOf(use)) && 'there';
    let names: string[] = [];
    if (use.startsWith('folder ')) quietly(() => (names = readFolder(pathOf(use)).map(({ name }) => name)));
    return names.join();
  }

  private digestOf(file: string): string {
    const stamp = stampOf(file);
    if (stamp === '') return '';
    const [knownStamp, knownDigest] = this.known[file] ?? [];
    let own = knownStamp === stamp ? knownDigest! : stamp;
    if (knownStamp !== stamp) quietly(() => (own = digest(readFile(file) ?? '').slice(0, 12)));
    this.digests[file] = [stamp, own];
    return own;
  }
}

function fileOf(project: Project, testFile: string): string {
  return path.join(project.cacheDirectory, `jest-remaster-${VERSION}`, testFileKey(project, testFile));
}
