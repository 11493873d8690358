import path from 'node:path';
import { types } from 'node:util';
import { Case, protectInput, readInput, type CaseData } from '../cases/CaseData';
import { stat } from '../disk/read';
import { MalformedCaseError, messageOf, RemasterError } from '../model/errors';
import { isThenable } from '../model/eventually';
import type { PathLike } from '../model/options';
import { aPath, validateArgument } from '../model/validation';
import { isPlain } from '../sandbox/overlay';
import type { Surroundings } from '../sandbox/Surroundings';
import type { Context, Declarations, Fixture, Hook } from './Declarations';

const WHERE = 'PatchRegistry.mock';

/** Where a case keeps the files that drive its mocks. For a file case, that is beside the input. */
export class CaseFolder {
  readonly path: string;
  /** The fixtures that the case has. */
  readonly found = new Set<string>();
  private readonly id: string;

  constructor(
    private readonly here: Surroundings,
    given: CaseData | PathLike,
  ) {
    if (Case.is(given)) {
      this.path = Case.folderOf(given) ?? path.dirname(given.input);
      this.id = given.id;
      return;
    }
    validateArgument(WHERE, 'the case', given, { ...aPath, expects: 'one that discovery returned, or a directory' });
    this.path = here.place.resolve(WHERE, 'the directory', given as PathLike);
    this.id = here.place.show(this.path);
    // Every file would be absent, and the case would quietly run on the defaults.
    if (!stat(this.path)?.isDirectory()) {
      throw new RemasterError(`${WHERE}: there is no directory ${this.id}. A relative path starts at the test file.`);
    }
  }

  load(name: string, loader: ((text: string) => unknown) | undefined, fallback: unknown): unknown {
    const file = path.resolve(this.path, name);
    const text = readInput(this.here, this.id, file);
    if (text === undefined) return copyData(fallback);
    this.found.add(name);
    protectInput(this.here, file);
    try {
      // The sandbox's own JSON makes objects that pass `toStrictEqual` there.
      return loader ? loader(text) : this.here.realm.global.JSON.parse(text);
    } catch (cause) {
      const advice = loader ? 'Fix the file or its loader.' : 'Fix the JSON, or give the patch a loader.';
      throw new MalformedCaseError(
        `The case ${this.id} is malformed: ${this.show(name)} could not be loaded (${messageOf(cause)}). ${advice}`,
        { cause },
      );
    }
  }

  show(name: string): string {
    return this.here.place.show(path.resolve(this.path, name));
  }
}

/** Fills `ctx` and runs the hooks. Gives the value that each fixture has after that. */
export function loadFixtures({ fixtures, hooks }: Declarations, folder: CaseFolder, ctx: Context) {
  const loaded = new Map(fixtures.map((each) => [each, folder.load(each.file, each.loader, each.default)]));
  for (const [{ file }, value] of loaded) ctx[file] = value;
  const asLoaded = { ...ctx };
  for (const hook of hooks) runHook(hook, ctx, folder.path);
  // One file may be loaded in two ways, and `ctx` has room for only the later.
  return (fixture: Fixture): unknown =>
    Object.is(ctx[fixture.file], asLoaded[fixture.file]) ? loaded.get(fixture) : ctx[fixture.file];
}

function runHook(hook: Hook, ctx: Context, caseDir: string): void {
  const added = hook(ctx, caseDir);
  if (isThenable(added)) {
    throw new RemasterError(
      'PatchRegistry.postLoad: the hook returned a promise, but patching does not wait. Make the hook synchronous, ' +
        'and do async work in the callback.',
    );
  }
  // `(ctx) => (ctx.user = {…})` returns what it has assigned, and means no more than that.
  if (isPlain(added) && !Object.values(ctx).includes(added)) Object.assign(ctx, added);
}

type Maker<T> = new (source?: unknown) => T;

/**
 * A deep copy in the realm of the original, which `structuredClone` would leave. Functions and instances of other
 * classes cannot be copied safely, so they are shared.
 */
function copyData(value: unknown, copies = new Map<unknown, unknown>()): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (copies.has(value)) return copies.get(value);
  const keep = <T>(copy: T): T => (copies.set(value, copy), copy);
  const Kind = value.constructor;

  if (types.isDate(value)) return keep(new (Kind as Maker<Date>)(value.getTime()));
  // A Buffer's own `slice` shares its memory.
  if (types.isTypedArray(value)) return keep(Uint8Array.prototype.slice.call(value));
  if (types.isMap(value)) {
    const map = keep(new (Kind as Maker<Map<unknown, unknown>>)());
    for (const [key, item] of value) map.set(key, copyData(item, copies));
    return map;
  }
  if (types.isSet(value)) {
    const set = keep(new (Kind as Maker<Set<unknown>>)());
    for (const item of value) set.add(copyData(item, copies));
    return set;
  }
  if (!Array.isArray(value) && !isPlain(value)) return value;

  const copy = keep<object>(
    Array.isArray(value) ? value.slice() : (Object.create(Reflect.getPrototypeOf(value)) as object),
  );
  for (const key of Object.keys(value)) {
    const item = copyData(Reflect.get(value, key), copies);
    Object.defineProperty(copy, key, { value: item, writable: true, enumerable: true, configurable: true });
  }
  return copy;
}
