// What runs have shown of each test file lies in Jest's cache, beside its timings. Losing it only means running more.
import path from 'node:path';
import type { Config } from '@jest/types';
import { bytesIfReadable, isSkippedFolder, namesIn, readFile, stampOf, walk } from '../../disk/read';
import { writeAtomically } from '../../disk/write';
import { parseLine, printLine } from '../../history/historyFormat';
import { orNothing, quietly } from '../../model/errors';
import type { Use } from '../../model/usage';
import type { Knowledge } from '../../scheduling/dependencies';
import type { DiskState } from '../../scheduling/selection';
import { digest } from '../../text/digest';
import { testFileKey } from '../mailbox';

const VERSION = 2;

type Project = Pick<Config.ProjectConfig, 'id' | 'cacheDirectory'>;

export function loadKnowledge(project: Project, testFile: string): Knowledge | undefined {
  const bytes = bytesIfReadable(fileOf(project, testFile));
  return orNothing(() => parseLine<Knowledge>(String(bytes).trimEnd()));
}

export function saveKnowledge(project: Project, testFile: string, known: Knowledge): void {
  quietly(() => writeAtomically(fileOf(project, testFile), [printLine(known)]));
}

/** Looks at each file once. */
export class CachedDisk implements DiskState {
  /** Of the files that it has looked at. */
  readonly digests: Knowledge['digests'] = {};
  private readonly texts = new Map<string, string>();

  constructor(private readonly known: Knowledge['digests'] = {}) {}

  /** It goes by content, so a file that git has put back is as it was. */
  readonly stampOf = (uses: Use[]): string => digest(uses.map((use) => this.stateOf(use)).join()).slice(0, 12);

  filesOf(folder: string): string[] {
    const files: string[] = [];
    quietly(() => {
      for (const found of walk(folder, ({ entry }) => !isSkippedFolder(entry.name))) {
        if (!found.entry.isDirectory()) files.push(found.path);
      }
    });
    return files;
  }

  textOf(file: string): string {
    if (!this.texts.has(file)) this.texts.set(file, bytesIfReadable(file)?.toString() ?? '');
    return this.texts.get(file)!;
  }

  /** A tree covers whatever is there, so nothing in it can have been missed. */
  private stateOf({ path: file, kind }: Use): string {
    if (kind === 'read') return this.digests[file]?.[1] ?? this.digestOf(file);
    if (kind === 'probe') return stampOf(file) && 'there';
    return kind === 'list' ? namesIn(file).join() : '';
  }

  private digestOf(file: string): string {
    const stamp = stampOf(file);
    const [knownStamp, knownDigest] = this.known[file] ?? ['', ''];
    let own = knownStamp === stamp ? knownDigest : stamp;
    if (knownStamp !== stamp && stamp !== '') quietly(() => (own = digest(readFile(file) ?? '').slice(0, 12)));
    this.digests[file] = [stamp, own];
    return own;
  }
}

function fileOf(project: Project, testFile: string): string {
  return path.join(project.cacheDirectory, `jest-remaster-${VERSION}`, testFileKey(project, testFile));
}
