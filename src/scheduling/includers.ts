// A program may keep a file that it has read for one test, so the next test that needs it shows no read. What is left
// to go by is that one input names another when it includes it.
import path from 'node:path';
import { splitExtension } from '../model/paths';
import { escapeRegExp } from '../text/escapeRegExp';
import type { Dependencies } from './dependencies';
import { isRead, pathOf, usesOf, type Use } from './uses';

// What stands around a name in `@import base;`, `from base import x`, `require('lib/base')` or `url(../base.css)`.
const BEFORE = String.raw`(?:\b(?:import|include|require|use|using|extends|from|source|load)[ (:]{0,3}["'<]?|\.\.?/)(?:[\w.@~-]{1,80}/){0,9}`;
const AFTER = String.raw`(?:["'>);/]|\.\w| import\b|[ \r]*$)`;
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
  const shared = new Set(known.shared.uses.filter(isRead).map(pathOf));
  const isInput = (file: string): boolean => !shared.has(file);
  const texts = new Map([...uses].filter(isRead).map((use) => [pathOf(use), textOf(pathOf(use))]));

  for (const file of reached) {
    if (reached.size > MAX_FILES) return 'unknown';
    const owner = [...usesOf(file)].find((use) => cases.has(use));
    const names = namerOf(file, owner?.startsWith('tree ') ? pathOf(owner) : undefined);
    const includers = [...texts].flatMap(([other, text]) => (other !== file && names(text) ? other : []));
    const isAskedFor = owner !== undefined || includers.some(isInput) || uses.has(`tree ${file}`);
    if (!isAskedFor && changed.includes(file)) return 'unknown';
    for (const other of includers) reached.add(other);
  }
  return [...reached].filter(isInput).flatMap((file): Use[] => [`file ${file}`, `given ${file}`]);
}

/** The files of directory cases are all called alike, so one of those goes by its folder. */
function namerOf(file: string, folder: string | undefined): (text: string) => boolean {
  const whole = path.basename(folder ?? file);
  const name = folder ? whole : splitExtension(whole)[0];
  const spelled = String.raw`(?<![\w-])${escapeRegExp(whole)}${folder ? '/' : String.raw`(?![\w-])`}`;
  const pattern = new RegExp(`${BEFORE}${escapeRegExp(name)}${AFTER}|${spelled}`, 'm');
  return (text) => text.includes(name) && pattern.test(text);
}
