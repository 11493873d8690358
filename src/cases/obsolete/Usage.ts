import path from 'node:path';
import { ancestorsOf, foldName, pathOfId } from '../../model/paths';
import type { TestFileOutcome } from '../../model/run';

/** All that the search for obsolete files may know of the disk. */
export interface Survey {
  /** The names in a folder, without what file browsers leave there. */
  list(folder: string): { name: string; isFolder: boolean }[];
  /** The text of a test file. */
  source(testFile: string): string;
}

/** Notes for people, which may lie among expected files and share their suffix. */
export const DOCUMENT = /^(\.|(readme|licen[cs]e|notes?|todo|changelog|copying|authors|contributing)(\.|$))/i;

/** The files that some test of the run has a use for. Names are folded, as macOS and Windows would read them. */
export class Usage {
  private readonly files = new Set<string>();
  private readonly trees = new Set<string>();
  /** Overrides at paths of the user's choosing, from which those of other environments cannot be told. */
  readonly freeOverrides: string[] = [];

  constructor(
    outcomes: TestFileOutcome[],
    private readonly resolve: (path: string) => string = (path) => path,
  ) {
    const add = (file: string): unknown => this.files.add(this.keyOf(file));
    for (const { testFile, claims, used, discoveries, trees } of outcomes) {
      [testFile, ...used].forEach(add);
      for (const { base, ids } of discoveries) for (const id of ids) add(pathOfId(base, id));
      for (const tree of trees) this.trees.add(this.keyOf(tree));
      for (const { path: base, first, home, listing } of claims) {
        if (listing) continue;
        for (const file of [base, first, home]) if (file !== undefined) add(file);
        if (first !== undefined && ![...basesOf(first)].includes(base)) this.freeOverrides.push(base, first);
      }
    }
  }

  /** Whether the file is in use, may be any environment's override of one that is, or lies in an expected tree. */
  covers(file: string): boolean {
    const isUsed = (base: string): boolean => this.files.has(this.keyOf(base));
    if ([...basesOf(file)].some(isUsed)) return true;
    return this.trees.size > 0 && [...ancestorsOf(this.keyOf(file))].some((folder) => this.trees.has(folder));
  }

  private keyOf(file: string): string {
    return foldName(this.resolve(file));
  }
}

/** The file itself, and each name that it would override: `a.22.linux.txt` gives `a.22.txt`, `a.txt`, `a`… */
function* basesOf(file: string): Generator<string> {
  yield file;
  const extension = path.extname(file);
  const start = file.length - path.basename(file).length;
  for (let dot = file.lastIndexOf('.'); dot > start; dot = file.lastIndexOf('.', dot - 1)) {
    yield file.slice(0, dot) + extension;
    yield file.slice(0, dot);
  }
}
