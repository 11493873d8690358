import path from 'node:path';
import { readFolder } from '../../disk/read';
import type { Notice } from '../../model/run';
import type { Attempt } from '../../sandbox/Attempt';
import type { Surroundings } from '../../sandbox/Surroundings';
import type { CaseFolder } from '../declaring/CaseFolder';
import type { Declarations } from '../declaring/Declarations';
import { isNearFile, nearStep } from './nearNames';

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
