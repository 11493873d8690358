import path from 'node:path';
import { lazily } from '../../disk/nodeFs';
import { readFile, readFolder, stampOf, stat } from '../../disk/read';
import { isLitter } from '../../disk/walk';
import { ancestorsOf, basesOf, foldName, isWithin, pathOfId, relativeTo } from '../../model/paths';
import type { Claim, TestFileOutcome } from '../../model/run';
import { mayBeProjectFile } from '../projectFiles';

const history = lazily<typeof import('./wasWrittenByCheck')>(() => require('./wasWrittenByCheck'));

/** A module of the project, with the strings in its source. */
export interface SourceModule {
  file: string;
  text: string;
  strings: string[];
  /** An import that Jest cannot resolve, such as an alias that a transform replaces. It may lead anywhere. */
  unknownImport?: string;
}

export interface CompleteRun {
  outcomes: TestFileOutcome[];
  /** What ran outside our environment: other test files, and `globalSetup` and the like. */
  unwatched: string[];
  /** These files, and all that they import but for installed packages. */
  modulesOf(files: string[]): SourceModule[];
  rootDir: string;
  roots: string[];
  project: string;
}

/** A file that is named like an output, and that nothing in its tree accounts for. */
export interface Suspect {
  path: string;
  lostInputs: string[];
  /** What an input would call it. */
  name?: string;
  doubt?: string;
}

/** What the files of one folder of cases, or one `__golden__`, have come to. */
export interface Findings {
  folder: string;
  suspects: Suspect[];
  /** Whether a suspect of any tree may be needed in this one. */
  needs?(suspect: Suspect): boolean;
  /** Why the run may not have shown every use of the files in the folder. */
  doubt(): string | undefined;
}

/** All that a complete run has shown. The slow parts are worked out only once a file is in question. */
export class Evidence {
  readonly claims: Claim[];
  private readonly listings = new Map<string, { name: string; isFolder: boolean }[]>();
  private usedMatcher?: (file: string) => boolean;

  constructor(readonly run: CompleteRun) {
    this.claims = run.outcomes.flatMap(({ claims }) => claims);
  }

  /** Whether a test has checked, read or looked for the file, or a tree that it lies in. */
  isUsed(file: string): boolean {
    return (this.usedMatcher ??= usedMatcher(this.run.outcomes))(file);
  }

  /** The same for the file, or any that it would override in some environment. */
  isCovered(file: string): boolean {
    return [...basesOf(file)].some((base) => this.isUsed(base));
  }

  /** Whether the file is a note or a tool's settings, and not just some output with such a name. */
  isOfProject(file: string): boolean {
    return mayBeProjectFile(path.basename(file)) && !history().wasWrittenByCheck(this.run.project, file);
  }

  /** The names in a folder, without what file browsers leave there. */
  list(folder: string): { name: string; isFolder: boolean }[] {
    if (!this.listings.has(folder)) {
      const entries = readFolder(folder).filter(({ name }) => !isLitter(name));
      this.listings.set(
        folder,
        entries.map((entry) => ({ name: entry.name, isFolder: entry.isDirectory() })),
      );
    }
    return this.listings.get(folder)!;
  }

  show(file: string): string {
    return relativeTo(this.run.rootDir, file);
  }

  /** Beside an override at a path of the user's choosing, that of another environment could have any name. */
  freeOverrideIn(folder: string): string | undefined {
    const claim = this.claims.find(({ path: base, first, listing }) => {
      const isFree = first !== undefined && !listing && ![...basesOf(first)].includes(base);
      return isFree && (isWithin(folder, base) || isWithin(folder, first));
    });
    return claim && `${this.show(claim.path)} has an overridePath, so those of other environments could have any name`;
  }

  /** Where code was not seen to run, its source stands in. A string that is the path of a file spares just that file. */
  mentionOf(folder: string, files: string[], why: string, { evenOfFile = false } = {}): string | undefined {
    const mentions = ({ file, strings }: SourceModule): boolean =>
      strings.some(
        (text) => leadsTo(folder, text, path.dirname(file)) && (evenOfFile || !statOf(file, '..', text)?.isFile()),
      );
    const found = files.find((file) => this.run.modulesOf([file]).some(mentions));
    return found && `${this.show(found)} names the folder, and ${why}`;
  }
}

/** Names are folded, as macOS and Windows would read them. */
export function usedMatcher(outcomes: TestFileOutcome[], resolve = (file: string) => file): (file: string) => boolean {
  const keyOf = (file: string): string => foldName(resolve(file));
  const [files, folders] = [new Set<string>(), new Set<string>()];
  for (const { testFile, claims, uses, discoveries, trees } of outcomes) {
    const cases = new Set(discoveries.flatMap(({ base, ids }) => ids.map((id) => pathOfId(base, id))));
    for (const file of [testFile, ...cases]) files.add(file);
    for (const tree of trees) folders.add(tree);
    for (const { path, kind } of uses) {
      // The copy of a whole case takes its expected files along, which is no use of them.
      if (kind === 'tree' && !cases.has(path)) folders.add(path);
      else if (kind !== 'unseen') files.add(path);
    }
    for (const { path, first = path, home = path, listing } of claims) {
      if (!listing) files.add(path).add(first).add(home);
    }
  }
  const [used, trees] = [files, folders].map((paths) => new Set([...paths].map(keyOf))) as [Set<string>, Set<string>];
  return (file) => {
    const key = keyOf(file);
    return used.has(key) || (trees.size > 0 && [key, ...ancestorsOf(key)].some((own) => trees.has(own)));
  };
}

export function textOf(file: string): string {
  return (statOf(file)?.isFile() && readFile(file)?.toString()) || '';
}

/** Whether a string in a module of the folder `from` leads into `folder`, or to a folder above it but not above the module. */
function leadsTo(folder: string, text: string, from: string): boolean {
  const parts = text.split('/');
  const at = parts.indexOf(path.basename(folder));
  if (at < 0) return isWithin(path.join(from, text), folder) && !isWithin(path.join(from, text), from);
  // Unless it plainly leads to another folder of that name, it may be joined to anything.
  const meant = path.join(from, ...parts.slice(0, at + 1));
  return meant === folder || !statOf(meant)?.isDirectory();
}

/** Most strings are no paths, and some could not be. */
function statOf(...parts: string[]): ReturnType<typeof stat> {
  const file = path.join(...parts);
  return stampOf(file) ? stat(file) : undefined;
}
