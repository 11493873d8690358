import type { Dirent } from 'node:fs';
import path from 'node:path';
import { fs, lazily } from '../disk/nodeFs';
import { isFileEntry, isLitter, isSkippedFolder, readFolder, stat } from '../disk/read';
import { RemasterError } from '../model/errors';
import type { PathLike } from '../model/options';
import { byCodeUnit, EXPECTED_NAME, FORBIDDEN_IN_NAMES, GOLDEN_FOLDER, pathOfId, relativeTo } from '../model/paths';
import { stemOf, type Discovery } from '../model/usage';
import { aFunction, oneOrMany, toList, validateArgument, validateOptions } from '../model/validation';
import type { Surroundings } from '../sandbox/Surroundings';
import { Case, type CaseData } from './CaseData';
import { atAnyDepth, ignoreMatcher, inputMatcher, someGlobs } from './globs';

export interface DiscoverFilesOptions {
  /** Globs, from the base. One with no slash matches at any depth. */
  ignore?: string | readonly string[];
  /**
   * Where the stem of an input ends, if not at its last dot. The names of its expected files start with the stem.
   *
   * @example
   * // a.input.js has the stem a, so testCase.expected({ suffix: '.output.js' }) is a.output.js.
   * discoverTestFiles('cases', '*.input.js', { extension: '.input.js' });
   */
  extension?: string | readonly string[];
}

export interface DiscoverCasesOptions extends Pick<DiscoverFilesOptions, 'ignore'> {
  /** Picks the directories that are cases, in place of the leaves. What lies inside a case is not asked about. */
  isCase?: (absolutePath: string) => boolean;
}

const someExtensions = oneOrMany({
  expects: "the end of a file name from a dot, hyphen or underscore on, such as '.input.js',",
  test: (value) => typeof value === 'string' && /^[._-]./.test(value) && !FORBIDDEN_IN_NAMES.test(value),
});

export function discoverTestCases(here: Surroundings, baseDir: PathLike, options?: DiscoverCasesOptions): CaseData[] {
  const where = 'discoverTestCases';
  validateOptions(where, options, { isCase: aFunction, ignore: someGlobs });
  const base = findBase(here, where, baseDir);
  const ignore = [...toList(options?.ignore)];
  const found = findCaseFolders(base, options?.isCase, ignoreMatcher(ignore));
  if (found.ids.length === 0) {
    const advice = options?.isCase ? 'isCase accepted no directory' : 'A case is a directory with files in it';
    throw new RemasterError(
      `${where}: there is no case in ${here.place.show(base)}. ${advice}. For a file per case, use discoverTestFiles.`,
    );
  }
  return register(here, { base, ignore, ...found, ...(!options?.isCase && { leaves: true }) });
}

export function discoverTestFiles(
  here: Surroundings,
  baseDir: PathLike,
  pattern: string | readonly string[],
  options?: DiscoverFilesOptions,
): CaseData[] {
  const where = 'discoverTestFiles';
  validateArgument(where, 'the pattern', pattern ?? null, someGlobs);
  validateOptions(where, options, { ignore: someGlobs, extension: someExtensions });
  const base = findBase(here, where, baseDir);
  const [patterns, ignore] = [[...toList(pattern)], [...toList(options?.ignore)]];
  if (patterns.some((glob) => path.isAbsolute(glob) || glob.split('/').includes('..'))) {
    throw new RemasterError(`${where}: ${patterns.join(', ')} leads out of the base. Put that part into the base.`);
  }
  const found = findCaseFiles(base, patterns, ignoreMatcher(ignore));
  if (found.ids.length === 0) {
    throw new RemasterError(
      `${where}: there is no case in ${here.place.show(base)}: no file matches ${patterns.join(', ')}. Check the ` +
        'pattern, which uses / on every system.',
    );
  }
  if (options?.extension === undefined) return register(here, { base, patterns, ignore, ...found });

  const extensions = toList(options.extension).toSorted((a, b) => b.length - a.length);
  const odd = found.ids.find((id) => !extensions.some((own) => path.posix.basename(id).slice(1).endsWith(own)));
  if (odd !== undefined) {
    throw new RemasterError(
      `${where}: ${here.place.show(pathOfId(base, odd))} is not named as a stem followed by ${extensions.join(' or ')}. ` +
        'Narrow the pattern, or give `extension` a list.',
    );
  }
  return register(here, { base, patterns, extensions, ignore, ...found });
}

export function resolveWithOverride({ place, inputs }: Surroundings, base: PathLike, override?: PathLike): string {
  const where = 'resolveWithOverride';
  const file = place.resolve(where, 'the base', base);
  inputs.use(file, 'probe');
  if (override === undefined || override === null) return file;
  const preferred = place.resolve(where, 'the override', override);
  inputs.use(preferred, 'probe');
  return stat(preferred) ? preferred : file;
}

function findBase({ place }: Surroundings, where: string, baseDir: PathLike): string {
  const base = place.resolve(where, 'the base directory', baseDir);
  const stats = stat(base);
  if (stats?.isDirectory()) return base;
  throw new RemasterError(
    `${where}: ${place.show(base)} ${stats ? 'is not a directory' : 'does not exist'}. A relative path starts from ` +
      `the test file's directory, which is ${place.show(place.folder)}.`,
  );
}

function register(here: Surroundings, discovery: Discovery): CaseData[] {
  const { base, ids, patterns, extensions } = discovery;
  here.inputs.discoveries.push(discovery);
  // macOS may hand back an accent in two parts, which must not move the case.
  if (ids.some((id) => /[^ -~]/.test(id))) ids.sort((a, b) => byCodeUnit(a.normalize(), b.normalize()));
  else ids.sort();

  const Native = nativeCaseClass(here);
  return here.realm.array(
    ids.map((id) => {
      const input = pathOfId(base, id);
      here.inputs.add(input);
      return new Native(id, input, patterns && stemOf(input, extensions), here);
    }),
  );
}

const classes = new WeakMap<Surroundings, typeof Case>();

/** `Case`, with the sandbox's `Object` at the end of its prototype chain. */
function nativeCaseClass(here: Surroundings): typeof Case {
  if (!classes.has(here)) {
    class CaseData extends Case {}
    Object.defineProperties(CaseData.prototype, {
      ...Object.getOwnPropertyDescriptors(Case.prototype),
      constructor: { value: CaseData },
    });
    Object.setPrototypeOf(CaseData.prototype, here.realm.Object.prototype);
    classes.set(here, CaseData);
  }
  return classes.get(here)!;
}

const fastGlob = lazily<typeof import('fast-glob')>(() => require('fast-glob'));

const BY_EXTENSION = /^(?:\*\*\/)?\*((?:\.[\w-]+)+)$/;

type IsIgnored = (id: string) => boolean;
type FoundCases = Pick<Discovery, 'ids' | 'ignored' | 'others'>;

/** The ids of the files that match, and of the others in the folders that the patterns led to. */
function findCaseFiles(base: string, patterns: readonly string[], ignores: IsIgnored): FoundCases {
  const { isIgnored, ignored } = noting(ignores);
  const endings = patterns.flatMap((pattern) => BY_EXTENSION.exec(pattern)?.[1] ?? []);
  // Most patterns are like `*.js`, where loading and running fast-glob would cost more than the walk.
  const found =
    endings.length === patterns.length ? byEnding(base, endings, isIgnored) : byGlob(base, patterns, isIgnored);
  return { ...found, ignored: [...ignored] };
}

/** What `ignore` leaves out is still of interest for obsolete files. */
function noting(ignores: IsIgnored): { isIgnored: IsIgnored; ignored: Set<string> } {
  const ignored = new Set<string>();
  return { ignored, isIgnored: (id) => ignores(id) && Boolean(ignored.add(id)) };
}

function byEnding(base: string, endings: string[], isIgnored: IsIgnored) {
  const [ids, others]: [string[], string[]] = [[], []];
  const visit = (folder: string, prefix: string): void => {
    for (const entry of entriesIn(folder, prefix, isIgnored)) {
      const { name } = entry;
      if (entry.isDirectory()) visit(path.join(folder, name), `${prefix}${name}/`);
      else (name[0] !== '.' && endings.some((ending) => name.endsWith(ending)) ? ids : others).push(prefix + name);
    }
  };
  visit(base, '');
  return { ids, others };
}

function byGlob(base: string, patterns: readonly string[], isIgnored: IsIgnored) {
  const seen = new Set<string>();
  // fast-glob sees each folder through this, which keeps it to discovery's rules and saves a second walk.
  const readdirSync = (folder: string): Dirent[] => {
    const prefix = path.relative(base, folder) === '' ? '' : `${relativeTo(base, folder)}/`;
    const entries = entriesIn(folder, prefix, isIgnored);
    for (const entry of entries) if (!entry.isDirectory()) seen.add(prefix + entry.name);
    return entries;
  };
  const adapter = { statSync: fs.statSync, lstatSync: fs.lstatSync, readdirSync } as object;
  const options = { cwd: base, fs: adapter, onlyFiles: false, followSymbolicLinks: false };

  // fast-glob finds the candidates, and what a glob means is decided where it is for every other option.
  const isInput = inputMatcher(patterns, []);
  const found = fastGlob().sync(patterns.map(atAnyDepth), options).filter(isInput);
  // A pattern with no wildcard is looked up without a listing.
  const ids = found.filter((id) => seen.delete(id) || (!isIgnored(id) && stat(path.join(base, id))?.isFile()));
  return { ids, others: [...seen] };
}

/** The files and folders that discovery considers. */
function entriesIn(folder: string, prefix: string, isIgnored: IsIgnored): Dirent[] {
  return readFolder(folder).filter((entry) => {
    const { name } = entry;
    if (entry.isDirectory()) return !isSkippedFolder(name) && name !== GOLDEN_FOLDER && !isIgnored(`${prefix}${name}/`);
    return !isLitter(name) && isFileEntry(folder, entry) && !isIgnored(prefix + name);
  });
}

/**
 * The ids of the leaf directories, or of those that `isCase` accepts, and of the files in and between them.
 * Empty folders count for nothing, since git does not keep them and the result must be the same in every clone.
 */
function findCaseFolders(
  base: string,
  isCase: ((folder: string) => boolean) | undefined,
  ignores: IsIgnored,
): FoundCases {
  const { isIgnored, ignored } = noting(ignores);
  const ids: string[] = [];
  const others: string[] = [];

  /** Returns whether the folder holds a file at any depth. */
  const visit = (folder: string, id: string, isInCase: boolean): boolean => {
    const { files, folders } = contentsOf(folder);
    if (isInCase && files.length > 0) return true;
    const prefix = id === '' ? '' : `${id}/`;
    // An ignored folder is entered only for the sake of an exception below it.
    const mayBeCase = id !== '' && !isInCase && !ignores(id);
    const hasOwnFiles = mayBeCase && files.length > 0;
    const isAccepted = mayBeCase && files.length + folders.length > 0 && Boolean(isCase?.(folder));

    const trees: string[] = [];
    let isLeaf = true;
    for (const name of isAccepted && hasOwnFiles ? [] : folders) {
      if (isIgnored(`${prefix}${name}/`)) continue;
      // The expected directory of a tree belongs to its case.
      if (hasOwnFiles && !isCase && EXPECTED_NAME.test(name)) trees.push(name);
      else if (visit(pathOfId(folder, name), prefix + name, isInCase || isAccepted)) isLeaf = false;
    }
    const hasFiles = hasOwnFiles || !isLeaf;
    if (hasFiles && (isCase ? isAccepted : isLeaf)) ids.push(id);
    for (const name of !hasOwnFiles ? [] : isLeaf ? files : [...files, ...trees]) {
      if (!isIgnored(prefix + name)) others.push(prefix + name);
    }
    return hasFiles;
  };
  visit(base, '', false);
  return { ids, others, ignored: [...ignored] };
}

function contentsOf(folder: string): { files: string[]; folders: string[] } {
  const files: string[] = [];
  const folders: string[] = [];
  for (const entry of readFolder(folder)) {
    const { name } = entry;
    if (!entry.isDirectory()) {
      if (!isLitter(name) && isFileEntry(folder, entry)) files.push(name);
    } else if (!isSkippedFolder(name) && name !== GOLDEN_FOLDER) folders.push(name);
  }
  return { files, folders };
}
