import path from 'node:path';
import { isWithin } from '../../model/paths';
import { EXTENSIONS, isFile, readModule, statOf, type Mention, type Module, type Resolve } from './readModule';

/**
 * What the source of some test files, and of the project's modules that they import, says of paths. It stands in for
 * reads that the run could not see, and serves only to spare files.
 */
export class Sources {
  readonly discovers: boolean;
  private readonly mentions: Mention[];
  private readonly files: Set<string>;
  /** A module that cannot be found may lead anywhere. */
  private readonly hasUnknownImport: boolean;
  private names?: Set<string>;
  private paths?: Set<string>;

  constructor(testFiles: string[], moduleOf: (file: string) => Module) {
    this.files = new Set(testFiles);
    for (const file of this.files) for (const imported of moduleOf(file).imports) this.files.add(imported);
    const modules = [...this.files].map(moduleOf);
    this.mentions = modules.flatMap(({ mentions }) => mentions);
    this.discovers = modules.some(({ discovers }) => discovers);
    this.hasUnknownImport = modules.some(({ hasUnknownImport }) => hasUnknownImport);
  }

  /** Whether a string ends in this name. */
  hasName(name: string): boolean {
    return (this.names ??= new Set(this.mentions.flatMap(spellings).map((text) => path.posix.basename(text)))).has(
      name,
    );
  }

  /** Whether a string is the path of this very file, or an alias for it. */
  spells(file: string): boolean {
    if (this.files.has(file)) return true;
    return (this.paths ??= new Set(
      this.mentions.flatMap((mention) => spellings(mention).map((text) => path.resolve(mention.from, text))),
    )).has(file);
  }

  /** Whether a string leads to the folder, or into it. */
  reaches(folder: string): boolean {
    return this.hasUnknownImport || this.mentions.some((mention) => leadsTo(folder, mention));
  }

  /** The same, where the string does not settle which file in there is meant. */
  roams(folder: string): boolean {
    if (this.hasUnknownImport) return true;
    return this.mentions.some(
      (mention) =>
        leadsTo(folder, mention) && !spellings(mention).some((text) => isFile(path.resolve(mention.from, text))),
    );
  }
}

/** Gives the sources of any group of test files, and reads each module once. */
export function sourceReader(resolve: Resolve): (testFiles: string[]) => Sources {
  const known = new Map<string, Module>();
  const moduleOf = (file: string): Module => known.get(file) ?? known.set(file, readModule(file, resolve)).get(file)!;
  return (testFiles) => new Sources(testFiles, moduleOf);
}

function spellings({ text, isImport }: Mention): string[] {
  return isImport && text.startsWith('.') ? ['', '.json', ...EXTENSIONS].map((ending) => text + ending) : [text];
}

function leadsTo(folder: string, { text, from, isImport }: Mention): boolean {
  const parts = text.split('/');
  const at = parts.indexOf(path.basename(folder));
  if (at >= 0) {
    // Unless it plainly leads to a namesake, it may be joined to anything.
    const meant = path.resolve(from, ...parts.slice(0, at + 1));
    return meant === folder || !statOf(meant)?.isDirectory();
  }
  if (isImport || !folder.includes(parts.findLast(Boolean) ?? '\0')) return false;
  const above = path.resolve(from, text);
  return isWithin(above, folder) && !isWithin(above, from);
}
