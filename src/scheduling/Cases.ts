import { idFinder, type Mention } from '../model/idFinder';
import { pathOfId, splitExtension } from '../model/paths';
import type { Discovery } from '../model/usage';
import { usesOf, type Use } from './uses';

/** The cases that one test file has discovered. Each is known by the use that covers its files. */
export class Cases {
  private readonly byId = new Map<string, Use[]>();
  private readonly all = new Set<Use>();
  private idsIn?: (title: string) => Mention[];

  constructor(discoveries: Pick<Discovery, 'base' | 'ids' | 'patterns'>[]) {
    for (const { base, ids, patterns } of discoveries) {
      for (const id of ids) {
        const input = pathOfId(base, id);
        const use: Use = patterns ? `stem ${splitExtension(input)[0]}` : `tree ${input}`;
        this.all.add(use);
        this.byId.set(id, [...(this.byId.get(id) ?? []), use]);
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
    this.idsIn ??= idFinder(this.byId.keys());
    return titles.flatMap(this.idsIn).sort((a, b) => b.id.length - a.id.length)[0]?.id;
  }
}
