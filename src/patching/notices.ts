import path from 'node:path';
import { readFolder } from '../disk/read';
import type { Notice } from '../model/run';
import type { Attempt } from '../sandbox/Attempt';
import type { Surroundings } from '../sandbox/Surroundings';
import type { Declarations } from './Declarations';
import type { CaseFolder } from './fixtures';
import { isOutcome, OUTCOMES } from './mocks';

/** What is left of one `mock` call for its notices. It is kept until the test file ends, so it holds no values. */
interface Trace {
  here: Surroundings;
  attempt: Attempt;
  declared: Declarations;
  folder: CaseFolder;
  /** The fixtures that the case has, and that went into a mock. */
  fed: { file: string; target: string; usage: { isUsed: boolean } }[];
}

/** Has the call looked into, should its test write a file. */
export function suspectMistakes(trace: Trace): void {
  trace.attempt.suspicions.push(() => [...nearAttrs(trace), ...unloadedFiles(trace), ...unusedMocks(trace)]);
}

function nearAttrs({ declared }: Trace): Notice[] {
  return declared.patches.flatMap(({ steps, fixture, target }) => {
    const near = nearStep(steps);
    if (!near || !fixture) return [];
    return {
      kind: 'near attr',
      message:
        `The attr "${steps.join('.')}" of ${fixture.file} gives the mock of ${target.address.text} a property ` +
        `called "${near.step}", and does not say what a call does.`,
      nextStep: `If you meant the step "${near.meant}", write that.`,
    };
  });
}

function unloadedFiles({ here: { inputs, place }, attempt, declared, folder }: Trace): Notice[] {
  const results = [...attempt.passed, ...attempt.differing];
  const checked = new Set(results.flatMap(({ claim }) => [claim.path, claim.home]));
  const isInUse = (file: string): boolean => inputs.has(file) || inputs.used.has(file) || checked.has(file);

  return [...new Set(declared.fixtures.map(({ file }) => file))].flatMap((fixture) => {
    const { dir, base } = path.parse(path.resolve(folder.path, fixture));
    const names = readFolder(dir).flatMap((entry) => (entry.isDirectory() ? [] : entry.name));
    const isThere = folder.found.has(fixture);
    // Where the file system ignores case, the fixture may have been loaded under another spelling.
    const loaded = isThere && !names.includes(base) ? names.find((x) => x.toLowerCase() === base.toLowerCase()) : base;
    return names
      .filter((name) => name !== loaded && isNearFile(name, base, isThere) && !isInUse(path.join(dir, name)))
      .map((name): Notice => {
        const file = path.join(dir, name);
        return {
          kind: 'unloaded fixture',
          path: file,
          message: `${place.show(file)} was not loaded, and its name is close to that of the fixture ${fixture}.`,
          nextStep: isThere ? `Merge it into ${base}, or delete it.` : `Rename it to ${base}.`,
        };
      });
  });
}

function unusedMocks({ folder, fed }: Trace): Notice[] {
  return fed
    .filter(({ usage }) => !usage.isUsed)
    .map(({ file, target }) => ({
      kind: 'unused mock',
      path: path.resolve(folder.path, file),
      message: `${folder.show(file)} is there, but the mock of ${target} was never used, so the real one may have been.`,
      nextStep:
        'Load the code under test inside the callback, or patch a method on the prototype. If the case has no use ' +
        'for the file, delete it.',
    }));
}

/** What Sinon, Jasmine and Jest's own methods call these steps. */
const SYNONYMS: [RegExp, string][] = [
  [/^(returns?|returned)$/, 'returnValue'],
  [/^(resolves?|resolved|resolveto)$/, 'resolvedValue'],
  [/^(rejects?|rejected|rejectwith)$/, 'rejectedValue'],
  [/^(throws?|throwerror|calls?fake|implementation)$/, 'sideEffect'],
];

/** The first step of an `attr` that is taken for a property and looks meant as a keyword. */
export function nearStep(steps: readonly string[]): { step: string; meant: string } | undefined {
  for (const [index, step] of steps.entries()) {
    if (isOutcome(step)) continue;
    const bare = step.toLowerCase().replace(/^mock|_|once$/g, '');
    const [nearest] = OUTCOMES.toSorted((a, b) => typos(bare, a.toLowerCase()) - typos(bare, b.toLowerCase()));
    if (typos(bare, nearest!.toLowerCase()) <= 2) return { step, meant: nearest! };
    // These are ordinary names too: of a result's property, or of a method that is given an outcome.
    if (isOutcome(steps[index - 1]) || isOutcome(steps[index + 1])) continue;
    const meant = SYNONYMS.find(([pattern]) => pattern.test(bare))?.[1];
    if (meant) return { step, meant };
  }
  return undefined;
}

/**
 * Whether a file's name looks like a slip for a fixture's: it starts alike, and its letters are one typo away. If the
 * fixture is absent, it is enough that the letters of one begin with those of the other.
 */
export function isNearFile(name: string, fixture: string, isFixtureThere: boolean): boolean {
  const [found, meant] = [name.toLowerCase(), fixture.toLowerCase()];
  if (found === meant || found[0] !== meant[0]) return found === meant;
  const [a, b] = [found.replace(/\P{L}/gu, ''), meant.replace(/\P{L}/gu, '')];
  return typos(a, b) === 1 || (!isFixtureThere && (a.startsWith(b) || b.startsWith(a)));
}

/** How many letters must be added, dropped, changed or swapped with a neighbour. */
function typos(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, column) => column)];
  for (let i = 1; i <= a.length; i++) {
    const [row, above] = [[i], rows[i - 1]!];
    for (let j = 1; j <= b.length; j++) {
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const changed = above[j - 1]! + Number(a[i - 1] !== b[j - 1]);
      row.push(Math.min(above[j]! + 1, row[j - 1]! + 1, changed, isSwap ? rows[i - 2]![j - 2]! + 1 : Infinity));
    }
    rows.push(row);
  }
  return rows[a.length]![b.length]!;
}
