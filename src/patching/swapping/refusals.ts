import path from 'node:path';
import { readFolder } from '../../disk/read';
import { codeOf, describeValue, messageOf, RemasterError } from '../../model/errors';
import { isReference } from '../../sandbox/overlay';
import type { Place } from '../../sandbox/Surroundings';
import type { TargetAddress } from './address';

const MAX_LISTED = 40;

export const NOT_AWAITED =
  'patcher.mock was not awaited: its test ended first, so the rest of the callback runs without its patches.\n\n' +
  'Put `await` before it, or return it from the test.';

export const KEPT_WHILE_LOADING = 'a module used it while loading, and keeps what it got for all of them';

export function missingModule({ text, module }: TargetAddress, place: Place, failure: unknown): RemasterError {
  const start = `Cannot patch ${text}: cannot find the module "${module}" from ${place.show(place.testFile)}.`;
  // A faulty moduleNameMapper, for one, has a message of its own.
  if (codeOf(failure) !== 'MODULE_NOT_FOUND') return new RemasterError(`${start}\n\n${messageOf(failure)}`);
  if (!module.startsWith('.') && !path.isAbsolute(module)) {
    return new RemasterError(`${start} Install it, or start a path with ./ or ../ as an import would.`);
  }
  let folder = path.dirname(path.resolve(place.folder, module));
  while (readFolder(folder).length === 0 && folder !== path.dirname(folder)) folder = path.dirname(folder);
  const names = readFolder(folder).map(({ name }) => name);
  return new RemasterError(`${start} Correct the path.\nIn ${place.show(folder)} there is: ${list(names, module)}.`);
}

/** `depth` steps of the path were found, and led to `owner`. */
export function missingExport({ text, module, path }: TargetAddress, depth: number, owner: unknown): RemasterError {
  const name = depth === 0 ? module : `${module}#${path.slice(0, depth).join('.')}`;
  const lack = `Cannot patch ${text}: ${name} has no ${depth === 0 ? 'export' : 'property'} "${path[depth]}"`;
  if (!isReference(owner))
    return new RemasterError(`${lack}, since it is ${describeValue(owner)}. Correct the target.`);
  return new RemasterError(`${lack}. Correct the target.\nIt has: ${list(membersOf(owner), path[depth]!)}.`);
}

export function notMockable({ text }: TargetAddress, value: unknown): RemasterError {
  return new RemasterError(
    `Cannot mock ${text}: it is ${describeValue(value)}, not a function. To replace a constant, use ` +
      "attr: 'value' in addFilePatch, or the option `value` in addPatch.",
  );
}

export function frozen({ text }: TargetAddress): RemasterError {
  return new RemasterError(`Cannot patch ${text}: that property cannot be redefined. Patch the object that holds it.`);
}

export function readOnly({ text, module }: TargetAddress, isWhole: boolean): RemasterError {
  const reason = isWhole ? 'its importers hold that function itself' : 'that export is read-only, as with SWC and ESM';
  return new RemasterError(
    `Cannot patch ${text}: ${module} was imported before the patch was declared, and ${reason}. The code under ` +
      'test would use the real one. Do one of these:\n\n' +
      '  - Declare the registry at the top, and load the code under test only inside the callback, with require or ' +
      'await import().\n' +
      `  - Give the test file its own jest.mock('${module}'), or in native ESM jest.unstable_mockModule ahead of ` +
      'the import. The registry drives that mock.' +
      (isWhole ? `\n  - If the code calls a method of that function, patch the method: '${module}#method'.` : ''),
  );
}

export function overlap({ text }: TargetAddress, reason: string): RemasterError {
  return new RemasterError(
    `Cannot patch ${text} for overlapping mock calls: ${reason}. Run these cases one after another, without ` +
      'test.concurrent or Promise.all.',
  );
}

function membersOf(owner: object): string[] {
  const names = new Set<string>();
  // The last two links of a function's chain, and the last of an object's, hold only the language's own names.
  for (let link: object | null = owner; link; link = Reflect.getPrototypeOf(link)) {
    const isBuiltIn = link !== owner && (Object.hasOwn(link, 'hasOwnProperty') || Object.hasOwn(link, 'bind'));
    if (!isBuiltIn) for (const name of Object.getOwnPropertyNames(link)) names.add(name);
  }
  return [...names].filter((name) => name !== '__esModule' && name !== 'constructor');
}

/** A long list keeps the names that start most like the one that was asked for. */
function list(names: string[], wanted: string): string {
  const stem = path.basename(wanted).toLowerCase();
  const likeness = (name: string): number => [...stem, ''].findIndex((char, at) => name[at]?.toLowerCase() !== char);
  const shown = names.toSorted((a, b) => likeness(b) - likeness(a)).slice(0, MAX_LISTED);
  const rest = names.length - shown.length;
  return (shown.sort().join(', ') || 'nothing') + (rest > 0 ? ` and ${rest} more` : '');
}
