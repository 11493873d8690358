import path from 'node:path';
import { readFile, stat } from '../../disk/read';
import { isWithin } from '../../model/paths';

const QUOTED = /(?<=(\b(?:from|import|require\w*)\s*\(?\s*)?['"`])([^'"`\n]{1,300})(?=['"`])/g;
const FROM_HERE = /^(\$\{[\w.]*dirname\})?\//;
const EXTENSIONS = ['.js', '.ts', '.jsx', '.tsx', '.mjs', '.cjs', '.mts', '.cts'];

/** A string in the source, which may be a path. */
interface Mention {
  text: string;
  /** The folder of the module that has it. */
  from: string;
  isImport: boolean;
}

interface Module {
  mentions: Mention[];
  imports: string[];
  discovers: boolean;
}

/**
 * What the source of some test files, and of the project's modules that they import, says of paths. It stands in for
 * reads that the run could not see, and serves only to spare files.
 */
export class Sources {
  readonly discovers: boolean;
  private readonly mentions: Mention[];
  private names?: Set<string>;
  private paths?: Set<string>;

  constructor(testFiles: string[], known: Map<string, Module>) {
    const files = new Set(testFiles);
    for (const file of files) {
      if (!known.has(file)) known.set(file, readModule(file));
      for (const imported of known.get(file)!.imports) files.add(imported);
    }
    const modules = [...files].map((file) => known.get(file)!);
    this.mentions = modules.flatMap(({ mentions }) => mentions);
    this.discovers = modules.some(({ discovers }) => discovers);
  }

  /** Whether a string ends in this name. */
  hasName(name: string): boolean {
    return (this.names ??= new Set(this.mentions.flatMap(spellings).map((text) => path.posix.basename(text)))).has(
      name,
    );
  }

  /** Whether a string is the path of this very file. */
  spells(file: string): boolean {
    return (this.paths ??= new Set(
      this.mentions.flatMap((mention) => spellings(mention).map((text) => path.resolve(mention.from, text))),
    )).has(file);
  }

  /** Whether a string leads to the folder, or into it. */
  reaches(folder: string): boolean {
    return this.mentions.some((mention) => leadsTo(folder, mention));
  }

  /** The same, where the string does not settle which file in there is meant. */
  roams(folder: string): boolean {
    return this.mentions.some(
      (mention) =>
        leadsTo(folder, mention) && !spellings(mention).some((text) => isFile(path.resolve(mention.from, text))),
    );
  }
}

/** Gives the sources of any group of test files, and reads each module once. */
export function sourceReader(): (testFiles: string[]) => Sources {
  const known = new Map<string, Module>();
  return (testFiles) => new Sources(testFiles, known);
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

function readModule(file: string): Module {
  const source = readFile(file)?.toString() ?? '';
  const from = path.dirname(file);
  const mentions = [...source.matchAll(QUOTED)].map(([, keyword, text]) => {
    return { text: text!.replace(FROM_HERE, ''), from, isImport: keyword !== undefined };
  });
  const imports = mentions.flatMap(({ text, isImport }) =>
    isImport && text.startsWith('.') ? (moduleAt(path.resolve(from, text)) ?? []) : [],
  );
  return { mentions, imports, discovers: source.includes('discoverTest') };
}

function moduleAt(given: string): string | undefined {
  const stem = EXTENSIONS.includes(path.extname(given)) ? given.slice(0, given.lastIndexOf('.')) : given;
  const guesses = [stem, path.join(given, 'index')].flatMap((start) => EXTENSIONS.map((ending) => start + ending));
  return [...(stem === given ? [] : [given]), ...guesses].find(isFile);
}

function isFile(file: string): boolean {
  return statOf(file)?.isFile() === true;
}

/** Most strings are no paths, and some could not be. */
function statOf(file: string): ReturnType<typeof stat> {
  try {
    return stat(file);
  } catch {
    return undefined;
  }
}
