import path from 'node:path';
import { stat } from '../disk/read';
import { RemasterError } from '../model/errors';
import type { PathLike } from '../model/options';
import { byCodeUnit, FORBIDDEN_IN_NAMES, pathOfId } from '../model/paths';
import { stemOf, type Discovery } from '../model/usage';
import { aFunction, oneOrMany, someText, toList, validateArgument, validateOptions } from '../model/validation';
import type { Surroundings } from '../sandbox/Surroundings';
import { Case, type CaseData } from './CaseData';
import { findCaseFiles, findCaseFolders } from './findCases';
import { ignoreMatcher } from './lazyGlobs';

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

export const someGlobs = oneOrMany(someText);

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
