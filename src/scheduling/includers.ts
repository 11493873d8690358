// A program may keep a file that it has read for one test, so the next test that needs it shows no read. What is left
// to go by is that one input names another when it includes it.
import path from 'node:path';
import { splitExtension } from '../model/paths';
import { escapeRegExp } from '../text/escapeRegExp';
import type { Dependencies } from './dependencies';
import { pathOf, usesOf, type Use } from './uses';

const INCLUDING = String.raw`(?:\b(?:import|include|require|use|using|extends|from|source|load)\b.{0,80}?|\.\.?/)`;
// Each is looked for in every input.
const MAX_FILES = 200;

/** The files that lead to a changed one. That is `unknown` if the program reads one which no input has asked for. */
export function includersOf(
  known: Dependencies,
  changed: string[],
  textOf: (file: string) => string,
): Use[] | 'unknown' {
  const uses = new Set(known.tests.flatMap(({ footprints }) => footprints[0]?.uses ?? []));
  const reached = new Set(changed.filter((file) => uses.has(`file ${file}`)));
  if (reached.size === 0) return [];
  const cases = new Set(known.tests.flatMap((test) => test.cases));
  // The test file is read too, for its source map, and code names much by chance.
  const shared = new Set(known.shared.uses);
  const isInput = (file: string): boolean => !shared.has(`file ${file}`);
  const texts = new Map(
    [...uses].flatMap((use) => (use.startsWith('file ') ? [[pathOf(use), textOf(pathOf(use))]] : [])),
  );

  for (const file of reached) {
    if (reached.size > MAX_FILES) return 'unknown';
    const owner = [...usesOf(file)].find((use) => cases.has(use));
    const names = namerOf(file, owner?.startsWith('tree ') ? pathOf(owner) : undefined);
    const includers = [...texts].flatMap(([other, text]) => (other !== file && names(text) ? other : []));
    const isAskedFor =
      owner !== undefined || includers.some(isInput) || uses.has(`given ${file}`) || uses.has(`tree ${file}`);
    if (!isAskedFor && changed.includes(file)) return 'unknown';
    for (const other of includers) reached.add(other);
  }
  return [...reached].filter(isInput).map((file): Use => `file ${file}`);
}

/** The files of directory cases are all called alike, so one of those goes by its folder. */
function namerOf(file: string, folder: string | undefined): (text: string) => boolean {
  const whole = path.basename(folder ?? file);
  const name = folder ? whole : splitExtension(whole)[0];
  const word = (text: string): string => String.raw`(?<![\w-])${escapeRegExp(text)}(?![\w-])`;
  const pattern = new RegExp(`${INCLUDING}${word(name)}|${word(whole)}${folder ? '/' : ''}`);
  return (text) => text.includes(name) && pattern.test(text);
}
