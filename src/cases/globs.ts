import { lazily } from '../disk/nodeFs';
import { messageOf, RemasterError } from '../model/errors';
import { oneOrMany, someText } from '../model/validation';

/** Tests a path from the base, with `/`. */
type IdMatcher = (id: string) => boolean;

// Loading it takes longer than most suites take to discover their cases.
const micromatch = lazily<typeof import('micromatch')>(() => require('micromatch'));

export const someGlobs = oneOrMany(someText);

// As fast-glob has it. Without this, `[!x]` would match an x.
const SYNTAX = { posix: true };

const UNSUPPORTED: [form: RegExp, advice: string][] = [
  [/^$|^!(?!\()/, 'Give a name or a pattern, after one ! at most.'],
  [/^(\/|[a-z]:[\\/])/i, 'A glob is relative. Start it with ./ to match only at the top.'],
  [/(^|\/)\.\.(\/|$)/, 'A glob cannot lead out of its folder with "..".'],
  [/\\[\p{L}\p{N}_]/u, 'Separate folders with / on every system. A backslash only escapes a wildcard.'],
];

/** For a glob as Jest's config has it, where a wildcard matches a leading dot too. */
export function plainMatcher(glob: string): (name: string) => boolean {
  return micromatch().matcher(glob, { dot: true });
}

/** Checks a pattern, and spells out that one with no slash matches at any depth. */
export function atAnyDepth(pattern: string): string {
  const mark = isException(pattern) ? '!' : '';
  const glob = pattern.slice(mark.length);
  for (const [form, advice] of UNSUPPORTED) if (form.test(glob)) throw badGlob(pattern, advice);
  const names = glob.split('/').filter((name) => name !== '' && name !== '.');
  return mark + (names.length === 0 ? '**' : /\/./.test(glob) ? names.join('/') : `**/${names[0]}`);
}

/**
 * Matches what any pattern does and no `!` pattern does. A match on a folder covers what lies in it. An id that ends
 * in `/` asks about a whole folder, so that a walk can skip it: that is a no where a `!` pattern may reach inside.
 */
export function ignoreMatcher(patterns: readonly string[]): IdMatcher {
  if (patterns.length === 0) return () => false;
  const { globs, exceptions } = parse(patterns);
  const [isListed, isExcepted] = [globs, exceptions].map(withContents) as [IdMatcher, IdMatcher];
  const starts = exceptions
    .map((glob) => micromatch().scan(glob, { unescape: true }).base)
    .map((base) => base && `${base}/`);
  const isListedWhole = withContents(globs.filter(coversFolders));
  return (id) => {
    if (!id.endsWith('/')) return isListed(id) && !isExcepted(id);
    return isListedWhole(id.slice(0, -1)) && !starts.some((start) => start.startsWith(id) || id.startsWith(start));
  };
}

/** Tests whether `discoverTestFiles` would take a path for an input. */
export function inputMatcher(patterns: readonly string[], ignore: readonly string[]): IdMatcher {
  const { globs, exceptions } = parse(patterns);
  const matchers = globs.map((glob) => micromatch().matcher(glob, SYNTAX));
  const [isExcepted, isIgnored] = [withContents(exceptions), ignoreMatcher(ignore)];
  return (id) => matchers.some((matches) => matches(id)) && !isExcepted(id) && !isIgnored(id);
}

function parse(patterns: readonly string[]): { globs: string[]; exceptions: string[] } {
  const globs = patterns.filter((pattern) => !isException(pattern)).flatMap(expand);
  const exceptions = patterns.filter(isException).flatMap(expand);
  if (globs.length === 0 && exceptions.length > 0) {
    throw badGlob(patterns[0]!, "A ! makes an exception to the other globs. For all but this, add '**'.");
  }
  return { globs, exceptions };
}

/** Left to the matcher, `{1..10}` would be a class of characters. These are the options that fast-glob expands with. */
function expand(pattern: string): string[] {
  const glob = atAnyDepth(pattern).slice(isException(pattern) ? 1 : 0);
  try {
    return micromatch().braces(glob, { expand: true, nodupes: true, keepEscaping: true }).filter(Boolean);
  } catch (error) {
    throw badGlob(pattern, `Use a wildcard, since its braces cannot be expanded (${messageOf(error)}).`);
  }
}

function withContents(globs: string[]): IdMatcher {
  // Parentheses group, but `a (1).txt` must match the file of that name too.
  const spellings = new Set(globs.flatMap((glob) => [glob, glob.replace(/(?<!\\)[()]/g, '\\$&')]));
  const matchers = [...spellings]
    .flatMap((glob) => (coversFolders(glob) ? [glob, `${glob}/**`] : glob))
    .map((glob) => micromatch().matcher(glob, { ...SYNTAX, dot: true }));
  return (id) => matchers.some((matches) => matches(id));
}

/** At any depth, `!(*.js)` would match each folder on the way to the very files that it spares. */
function coversFolders(glob: string): boolean {
  return !/\*\*\/!\([^/]*$/.test(glob);
}

export function isException(pattern: string): boolean {
  return pattern.startsWith('!') && !pattern.startsWith('!(');
}

function badGlob(pattern: string, advice: string): RemasterError {
  return new RemasterError(`The glob ${JSON.stringify(pattern)} is not supported. ${advice}`);
}
