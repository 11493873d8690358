import path from 'node:path';
import { bytesIfReadable, isLitter, readFolder } from '../../disk/read';
import type { JournalStep } from '../../history/historyFormat';
import { entryFolders, journalsIn, readJournal } from '../../history/readHistory';
import { orNothing } from '../../model/errors';
import { ancestorsOf, basesOf, foldName, pathOfId } from '../../model/paths';
import type { Claim, TestFileOutcome } from '../../model/run';
import { digest } from '../../text/digest';
import { mayBeProjectFile } from '../projectFiles';

export interface SourceModule {
  file: string;
  text: string;
  strings: string[];
  /** An import that Jest cannot resolve, such as an alias that a transform replaces. It may lead anywhere. */
  unknownImport?: string;
}

export interface CompleteRun {
  outcomes: TestFileOutcome[];
  /** The code whose reads were not watched: test files under another environment, `globalSetup` and the like. */
  unwatched: string[];
  /** These files, and all that they import but for installed packages. */
  modulesOf(files: string[]): SourceModule[];
  rootDir: string;
  roots: string[];
  project: string;
}

/** An unused file that is named like an output. `folder` is its tree, and `doubt` why it may be needed after all. */
export interface Suspect {
  path: string;
  folder: string;
  lostInputs: string[];
  doubt?: string;
}

/** All that a complete run has shown. The slow parts are worked out only once a file is in question. */
export class Evidence {
  readonly claims: Claim[];
  private readonly listings = new Map<string, { name: string; isFolder: boolean }[]>();
  private used?: { files: Set<string>; trees: Set<string> };

  constructor(
    readonly run: CompleteRun,
    private readonly resolve = (file: string) => file,
  ) {
    this.claims = run.outcomes.flatMap(({ claims }) => claims);
  }

  /** Whether a test has checked, read or looked for the file, or a tree that it lies in. */
  isUsed(file: string): boolean {
    const [{ files, trees }, key] = [(this.used ??= this.gatherUsed()), this.keyOf(file)];
    return files.has(key) || (trees.size > 0 && [key, ...ancestorsOf(key)].some((own) => trees.has(own)));
  }

  /** The same for the file, or any that it would override in some environment. */
  isCovered(file: string): boolean {
    return [...basesOf(file)].some((base) => this.isUsed(base));
  }

  /** Whether the file is a note or a tool's settings, and not just some output with such a name. */
  isOfProject(file: string): boolean {
    return mayBeProjectFile(path.basename(file)) && !wasWrittenByCheck(this.run.project, file);
  }

  /** The names in a folder, without what file browsers leave there. */
  list(folder: string): { name: string; isFolder: boolean }[] {
    if (!this.listings.has(folder)) {
      const entries = readFolder(folder).map((entry) => ({ name: entry.name, isFolder: entry.isDirectory() }));
      this.listings.set(
        folder,
        entries.filter(({ name }) => !isLitter(name)),
      );
    }
    return this.listings.get(folder)!;
  }

  private gatherUsed(): { files: Set<string>; trees: Set<string> } {
    const files = new Set(
      this.claims.flatMap(({ path, first = path, home = path, listing }) => (listing ? [] : [path, first, home])),
    );
    const trees = new Set(this.run.outcomes.flatMap((outcome) => outcome.trees));
    for (const { testFile, uses, discoveries } of this.run.outcomes) {
      const cases = new Set(discoveries.flatMap(({ base, ids }) => ids.map((id) => pathOfId(base, id))));
      for (const file of [testFile, ...cases]) files.add(file);
      // The copy of a whole case takes its expected files along, which is no use of them.
      for (const { path, kind } of uses) (kind === 'tree' && !cases.has(path) ? trees : files).add(path);
    }
    const keysOf = (paths: Set<string>) => new Set([...paths].map((file) => this.keyOf(file)));
    return { files: keysOf(files), trees: keysOf(trees) };
  }

  /** Names are folded, as macOS and Windows would read them. */
  private keyOf(file: string): string {
    return foldName(this.resolve(file));
  }
}

export function isUnfinished({ unfinished }: TestFileOutcome): boolean {
  return unfinished.some(({ todo }) => !todo);
}

/** Whether the history shows that a check gave the file its present content. */
function wasWrittenByCheck(project: string, file: string): boolean {
  const content = digest(bytesIfReadable(file) ?? '');
  const isIt = ({ path, after, test }: JournalStep): boolean =>
    path === file && after === content && test !== undefined;
  return entryFolders(project)
    .flatMap((folder) => journalsIn(folder.path))
    .filter((journal) => bytesIfReadable(journal.path)?.includes(content))
    .some((journal) => orNothing(() => readJournal(project, journal).steps.some(isIt)));
}
