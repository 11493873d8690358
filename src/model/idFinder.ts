const WORD = /[^\s"'`:,()[\]]+/g;

export interface Mention {
  id: string;
  start: number;
}

/** Makes a function that finds each run of whole words in a test's name that is the id of a case. */
export function idFinder(ids: Iterable<string>): (name: string) => Mention[] {
  const known = new Set(ids);
  let mostWords = 0;
  for (const id of known) mostWords = Math.max(mostWords, id.match(WORD)?.length ?? 0);
  return (name) => {
    const words = [...name.matchAll(WORD)];
    return words.flatMap(({ index: start }, first) =>
      words.slice(first, first + mostWords).flatMap((last) => {
        const id = name.slice(start, last.index + last[0].length);
        return known.has(id) ? { id, start } : [];
      }),
    );
  };
}
