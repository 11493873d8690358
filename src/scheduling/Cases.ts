import { pathOfId, splitExtension } from '../model/paths';
import type { Discovery } from '../model/usage';
import { usesOf, type Use } from './uses';

const WORD = /[^\s"'`:,()[\]]+/g;

/** The cases that one test file has discovered. Each is known by the use that covers its files. */
export class Cases {
  private readonly byId = new Map<string, Use[]>();
  private readonly all = new Set<Use>();
  private mostWords = 1;

  constructor(discoveries: Pick<Discovery, 'base' | 'ids' | 'patterns'>[]) {
    for (const { base, ids, patterns } of discoveries) {
      for (const id of ids) {
        const input = pathOfId(base, id);
        const use: Use = patterns ? `stem ${splitExtension(input)[0]}` : `tree ${input}`;
        this.all.add(use);
        this.byId.set(id, [...(this.byId.get(id) ?? []), use]);
        this.mostWords = Math.max(this.mostWords, id.match(WORD)?.length ?? 1);
      }
    }
  }

  /** The case that a file lies in, or beside. */
  ownerOf(file: string): Use | undefined {
    for (const use of usesOf(file)) if (this.all.has(use)) return use;
    return undefined;
  }

  withId(id: string): Use[] {
    return this.byId.get(id) ?? [];
  }

  /** The id that a test is named after. `titles` are its own, then those of the blocks around it. */
  idIn(titles: string[]): string | undefined {
    const whole = titles.find((title) => this.byId.has(title));
    if (whole !== undefined || this.byId.size === 0) return whole;
    return titles.flatMap((title) => this.idsWithin(title)).sort((a, b) => b.length - a.length)[0];
  }

  private idsWithin(title: string): string[] {
    const words = [...title.matchAll(WORD)];
    return words.flatMap(({ index: start }, first) => {
      const spans = words
        .slice(first, first + this.mostWords)
        .map((last) => title.slice(start, last.index + last[0].length));
      return spans.filter((span) => this.byId.has(span));
    });
  }
}
