import path from 'node:path';
import { ancestorsOf, pathOfId } from '../model/paths';
import { caseFolders, stemOf, type Discovery } from '../model/usage';
import { escapeRegExp } from '../text/strings';

const WORD = /[^\s"'`:,()[\]]+/g;

/** What the paths of a case's files start with: the stem of a file case, or a folder with a separator at its end. */
export type CaseRoot = string;

export type CaseList = Pick<Discovery, 'base' | 'ids' | 'patterns' | 'extensions'>;

/** The cases that one test file has discovered. */
export class Cases {
  readonly byInput = new Map<string, CaseRoot>();
  private readonly roots = new Set<CaseRoot>();
  private readonly byId = new Map<string, CaseRoot[]>();
  private idsIn?: ReturnType<typeof idFinder>;

  constructor(lists: CaseList[]) {
    for (const list of lists) {
      const folders = caseFolders(list);
      for (const [index, id] of list.ids.entries()) {
        const input = pathOfId(list.base, id);
        const root = folders ? pathOfId(list.base, `${folders[index]}/`) : stemOf(input, list.extensions);
        this.byInput.set(input, root);
        this.roots.add(root);
        this.byId.set(id, [...this.withId(id), root]);
      }
    }
  }

  /** The case that a file lies in, or beside. */
  ownerOf(file: string): CaseRoot | undefined {
    if (this.byInput.has(file)) return this.byInput.get(file);
    for (const root of rootsOf(file)) if (this.roots.has(root)) return root;
    return undefined;
  }

  withId(id: string | undefined): CaseRoot[] {
    return (id !== undefined && this.byId.get(id)) || [];
  }

  /** The id that a test is named after. `titles` are its own, then those of the blocks around it. */
  idIn(titles: string[]): string | undefined {
    const whole = titles.find((title) => this.byId.has(title));
    if (whole !== undefined || this.byId.size === 0) return whole;
    this.idsIn ??= idFinder(this.byId.keys());
    return titles.flatMap(this.idsIn).sort((a, b) => b.id.length - a.id.length)[0]?.id;
  }
}

/** The stems and folders that a path starts with, longest first. */
export function* rootsOf(file: string): Generator<CaseRoot> {
  const start = file.lastIndexOf(path.sep) + 1;
  for (let end = file.length; end > start; end = file.lastIndexOf('.', end - 1)) yield file.slice(0, end);
  yield file + path.sep;
  for (const folder of ancestorsOf(file)) yield folder + path.sep;
}

/** Makes a function that finds each run of whole words in a test's name that is the id of a case. */
export function idFinder(ids: Iterable<string>): (name: string) => { id: string; start: number }[] {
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

/** Finds any of these names as a whole word. A leading underscore does not count: `_reset.scss` is included as `reset`. */
export function namePattern(names: string[]): RegExp {
  const words = new Set(names.map((name) => escapeRegExp(name.replace(/^_(?=.)/, ''))));
  return new RegExp(`(?<![\\w-])_?(?:${[...words].join('|')})(?![\\w-])`);
}
