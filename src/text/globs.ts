import micromatch from 'micromatch';

/** A pattern with no slash matches at any depth. */
export function atAnyDepth(pattern: string): string {
  if (pattern.startsWith('!') && !pattern.startsWith('!(')) return `!${atAnyDepth(pattern.slice(1))}`;
  return pattern.includes('/') ? pattern.replace(/^\.\//, '') : `**/${pattern}`;
}

/** Tests a path, from the base and with `/`, against `ignore`. What lies in an ignored folder is ignored. */
export function ignoreMatcher(patterns: readonly string[]): (id: string) => boolean {
  const matchers = patterns.map((pattern) => {
    const glob = atAnyDepth(pattern.replace(/\/$/, ''));
    return micromatch.matcher([glob, `${glob}/**`] as unknown as string, { dot: true });
  });
  return (id) => matchers.some((matches) => matches(id));
}

/** Tests whether `discoverTestFiles` would take a path, from the base and with `/`, for an input. */
export function inputMatcher(patterns: readonly string[], ignore: readonly string[]): (id: string) => boolean {
  const isNegative = (glob: string): boolean => glob.startsWith('!') && !glob.startsWith('!(');
  const globs = patterns.map(atAnyDepth);
  const matchers = globs.filter((glob) => !isNegative(glob)).map((glob) => micromatch.matcher(glob));
  const isIgnored = ignoreMatcher([...ignore, ...globs.filter(isNegative).map((glob) => glob.slice(1))]);
  return (id) => matchers.some((matches) => matches(id)) && !isIgnored(id);
}
