import { isBuiltin } from 'node:module';
import path from 'node:path';
import { readFile, stat } from '../../disk/read';
import { ancestorsOf, isInstalled } from '../../model/paths';

const QUOTED = /(?<=(\b(?:from|import|require\w*)\s*\(?\s*)?['"`])([^'"`\n]{1,300})(?=['"`])/g;
const TYPE_IMPORT = /\b(?:import|export) type\b[^'"`;=]{1,1000}\bfrom\s*['"][^'"\n]{1,300}['"]/g;
const FROM_HERE = /^(\$\{[\w.]*dirname\})?\//;
const ALIAS = /^(?:[@~#$][\w@./-]*|\w[\w.-]*\/[\w@./-]+)$/;
const OWN_PACKAGE = /^jest-remaster(\/|$)/;
const SCRIPT = /\.([cm]?[jt]sx?|vue|svelte)$/;
export const EXTENSIONS = ['.js', '.ts', '.jsx', '.tsx', '.mjs', '.cjs', '.mts', '.cts'];

/** The files that Jest may load for a name that a module imports. */
export type Resolve = (importer: string, name: string) => string[];

/** A string in the source, which may be a path. */
export interface Mention {
  text: string;
  /** The folder of the module that has it. */
  from: string;
  isImport: boolean;
}

export interface Module {
  mentions: Mention[];
  /** The files that it imports, but for installed ones. */
  imports: string[];
  /** It imports by an alias that Jest does not know, such as one that a Babel plugin replaces. */
  hasUnknownImport: boolean;
  discovers: boolean;
}

export function readModule(file: string, resolve: Resolve): Module {
  const source = (SCRIPT.test(file) && readFile(file)?.toString().replace(TYPE_IMPORT, '')) || '';
  const from = path.dirname(file);
  const mentions: Mention[] = [];
  const names = new Set<string>();
  for (const [, keyword, text = ''] of source.matchAll(QUOTED)) {
    mentions.push({ text: text.replace(FROM_HERE, ''), from, isImport: keyword !== undefined });
    // `Buffer.from('a/b')` imports nothing.
    if (keyword && !/^from\s*\(/.test(keyword) && !isBuiltin(text) && !OWN_PACKAGE.test(text)) names.add(text);
  }

  const imports: string[] = [];
  let hasUnknownImport = false;
  for (const name of names) {
    const found = [...(name.startsWith('.') ? moduleAt(path.resolve(from, name)) : []), ...resolve(file, name)];
    imports.push(...found.filter((imported) => !isInstalled(imported)));
    hasUnknownImport ||= found.length === 0 && ALIAS.test(name) && !isOfPackage(name, file);
  }
  return { mentions, imports, hasUnknownImport, discovers: source.includes('discoverTest') };
}

function moduleAt(given: string): string[] {
  const stem = EXTENSIONS.includes(path.extname(given)) ? given.slice(0, given.lastIndexOf('.')) : given;
  const guesses = [stem, path.join(given, 'index')].flatMap((start) => EXTENSIONS.map((ending) => start + ending));
  const found = [...(stem === given ? [] : [given]), ...guesses].find(isFile);
  return found === undefined ? [] : [found];
}

/** A package may hold nothing but types. */
function isOfPackage(name: string, importer: string): boolean {
  const folder = /^(@[^/]+\/)?\w[^/]*/.exec(name)?.[0];
  return !!folder && [...ancestorsOf(importer)].some((above) => statOf(path.join(above, 'node_modules', folder)));
}

export function isFile(file: string): boolean {
  return statOf(file)?.isFile() === true;
}

/** Most strings are no paths, and some could not be. */
export function statOf(file: string): ReturnType<typeof stat> {
  try {
    return stat(file);
  } catch {
    return undefined;
  }
}
