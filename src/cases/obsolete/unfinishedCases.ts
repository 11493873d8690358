import { idFinder, type Mention } from '../../model/idFinder';
import type { Discovery } from '../../model/usage';
import type { Evidence } from './Evidence';

/**
 * The cases of a tree that a skipped or failed test may own files of. That is `all` unless each such test can be
 * pinned to a case by its name.
 */
export function unfinishedCases({ base }: Discovery, { outcomes, sourcesOf }: Evidence): Set<string> | 'all' {
  const cases = new Set<string>();
  for (const outcome of outcomes) {
    const unfinished = outcome.unfinished.filter(({ todo }) => !todo);
    if (unfinished.length === 0) continue;
    const discovered = outcome.discoveries.some((discovery) => discovery.base === base);
    if (!discovered && !sourcesOf([outcome.testFile]).reaches(base)) continue;

    const idsIn = idFinder(outcome.discoveries.flatMap((discovery) => discovery.ids));
    const names = new Set([...outcome.claims.map(({ test }) => test), ...unfinished.map(({ name }) => name)]);
    const readings = new Map([...names].map((name) => [name, idsIn(name).map((found) => readingOf(name, found))]));
    const uses = new Map<string, number>();
    for (const { template } of [...readings.values()].flat()) uses.set(template, (uses.get(template) ?? 0) + 1);
    for (const { name } of unfinished) {
      // An id in a name can be chance. It is not, where other cases have a test that is named the same way.
      const own = readings.get(name)!.filter(({ template }) => uses.get(template)! > 1);
      if (own.length === 0) return 'all';
      for (const { id } of own) cases.add(id);
    }
  }
  return cases;
}

/** A way to read a test's name: as some words around the id of a case. */
function readingOf(name: string, { id, start }: Mention): { id: string; template: string } {
  return { id, template: `${name.slice(0, start)}\0${name.slice(start + id.length)}` };
}
