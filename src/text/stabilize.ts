import { types } from 'node:util';
import { describeValue, messageOf, RemasterError } from '../model/errors';
import { MAX_JSON_DEPTH, tooDeep } from '../model/limits';
import type { AsymmetricMatcher, CheckOptions } from '../model/options';
import { anObject, toList } from '../model/validation';
import { emptyCopyOf, fillCopy, hasToJson, isCollection, unlistedFields, viewOf, type Field } from './fields';
import { advance, ANY_DEPTH, ANY_KEY, isMatch, keyPathOf, keysNamedBy, parseKeyPaths, walkPaths } from './keyPaths';
import type { PathStep, Visit, VisitedField, WalkOptions } from './keyPaths';

// `redact` and `unordered` take what is volatile out of a value, in a copy, before it is printed.

const REDACTED = '<redacted>';

/** The options `redact` and `unordered`, parsed. */
export interface VolatilePaths {
  redacted: PathStep[];
  matchers: Required<Redaction>[];
  unordered: PathStep[];
}

interface Redaction {
  path: string;
  matcher?: AsymmetricMatcher;
}

type Print = (value: unknown) => string;
type Unlisted = NonNullable<WalkOptions['unlisted']>;

const namedFields: Unlisted = (source, steps) => unlistedFields(source, keysNamedBy(steps));

export function parseVolatilePaths({ redact, unordered }: Pick<CheckOptions, 'redact' | 'unordered'>): VolatilePaths {
  const redactions = toList<unknown>(redact).flatMap<Redaction>((item) =>
    typeof item === 'string' ? { path: item } : flatten(item, []),
  );
  const paths = redactions.map(({ path }) => path);
  return {
    redacted: parseKeyPaths('redact', paths),
    matchers: redactions.flatMap(({ path, matcher }) => (matcher ? { path, matcher } : [])),
    unordered: parseKeyPaths('unordered', toList(unordered), true),
  };
}

/** Matchers may be nested in objects and lists, as Jest's property matchers are. */
function flatten(given: unknown, keys: string[]): Redaction[] {
  const path = keys.join('.');
  if (keys.length > MAX_JSON_DEPTH) throw tooDeep();
  if (keys.length > 0 && isMatcher(given)) return [{ path, matcher: given }];
  const entries =
    (anObject.test(given) || Array.isArray(given)) && !isMatcher(given) ? Object.entries(given as object) : [];
  if (entries.length > 0) return entries.flatMap(([key, inner]) => flatten(inner, [...keys, key]));
  throw new RemasterError(
    keys.length === 0
      ? 'redact: an object must map key paths to asymmetric matchers, as in { id: expect.any(Number) }.'
      : `redact: ${path} must have an asymmetric matcher, such as expect.any(Number), but got ${describeValue(given)}.`,
  );
}

function isMatcher(value: unknown): value is AsymmetricMatcher {
  return typeof (value as Partial<AsymmetricMatcher> | null | undefined)?.asymmetricMatch === 'function';
}

/** Throws unless every value that a matcher's path names is there and matches. With `**`, one at least must be there. */
export function verifyMatchers(root: unknown, { matchers }: VolatilePaths, asJson: boolean): void {
  for (const { path, matcher } of matchers) {
    const refuse = (subject: string, found: string): never => {
      const wanted = matcher.toAsymmetricMatcher?.() ?? 'its matcher';
      throw new RemasterError(
        `redact: ${subject} should match ${wanted}, but is ${found}. Fix the code, or the matcher.`,
      );
    };
    const start = parseKeyPaths('redact', [path]);
    const visits = [...walkPaths(root, start, { viewsOnly: true, unlisted: asJson ? undefined : namedFields })];
    const fields = visits.flatMap((visit) => visit.fields.filter(({ steps }) => steps.length > 0));
    const found = fields.filter((field) => isMatch(field) && field.value !== undefined);
    for (const field of found) {
      // In JSON a date is a string, and a matcher may describe either.
      const matches = [field.value, viewOf(field.value)].some((value) => matcher.asymmetricMatch(value));
      if (!matches) refuse(keyPathOf(field), describeValue(field.value));
    }
    if (isAtAnyDepth(start[0]) ? found.length === 0 : visits.length === 0) refuse(path, 'missing');
    if (isAtAnyDepth(start[0])) continue;

    const unset = fields.find((field) => isMatch(field) && field.value === undefined);
    if (unset) refuse(keyPathOf(unset), 'missing');
    const deadEnd = visits.find(lacksKey) ?? fields.find((field) => !isMatch(field) && !field.visit);
    if (deadEnd) refuse(path, deadEnd.parent ? `missing in ${keyPathOf(deadEnd)}` : 'missing');
  }
}

function isAtAnyDepth(step: PathStep | undefined): boolean {
  return step !== undefined && (step.key === ANY_DEPTH || isAtAnyDepth(step.next));
}

/** An empty list lacks nothing for `*`. */
function lacksKey({ source, steps, fields }: Visit): boolean {
  return fields.every((field) => field.steps.length === 0) && !(steps[0]!.key === ANY_KEY && isCollection(source));
}

/**
 * The value as it is to be stored. With `asJson`, the paths are those of the JSON, after any `toJSON`. Another
 * serializer may read an object's own keys or call `toJSON`, so there the paths apply to both. `printItem` gives the
 * text by which the items of an unordered list are sorted.
 */
export function stabilize(
  value: unknown,
  { redacted, unordered }: VolatilePaths,
  asJson: boolean,
  printItem: Print,
  unlisted = asJson ? undefined : namedFields,
): unknown {
  const options = { viewsOnly: asJson, unlisted };
  const hidden = redacted.length > 0 ? new Copier(options).copy(value, redacted) : value;
  return unordered.length > 0 ? new Copier(options, printItem).copy(hidden, unordered) : hidden;
}

/** The stable copy of a value and its text. A copy has no private fields, so printing it can fail. */
export function printStable(given: unknown, paths: VolatilePaths, print: Print, printItem: Print) {
  const value = stabilize(given, paths, false, printItem);
  try {
    return { value, text: print(value) };
  } catch (cause) {
    if (Object.is(value, given) || cause instanceof RemasterError) throw cause;
    const harmless = withGettersLeft(given, paths, print, printItem);
    if (harmless) return harmless;
    // If the value itself cannot be printed, the fault is not that of the copy.
    print(given);
    const [option, copy] = paths.redacted.length > 0 ? ['redact', 'redacted'] : ['unordered', 'sorted'];
    throw new RemasterError(
      `${option}: the serializer fails on the ${copy} copy of the output (${messageOf(cause)}). A copy has no private ` +
        'fields, and holds a string for each redacted value. Turn the output into plain data first, or use a ' +
        'normalizer.',
      { cause },
    );
  }
}

/** An object need not be copied for the sake of a getter whose value does not show in the text. */
function withGettersLeft(given: unknown, paths: VolatilePaths, print: Print, printItem: Print) {
  const left: unknown[] = [];
  const note: Unlisted = (source, steps) => {
    for (const [key, item] of namedFields(source, steps)) {
      if (item !== undefined && advance(steps, key).length > 0) left.push(item);
    }
    return [];
  };
  try {
    const value = stabilize(given, paths, false, printItem, note);
    const text = print(value);
    const isAbsent = (item: unknown): boolean =>
      (typeof item === 'string' || typeof item === 'number') && !text.includes(String(item));
    return left.every(isAbsent) ? { value, text } : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Redacts the values at which the paths end or, given `printItem`, sorts them. It copies only the objects that lead
 * there, so that dates and class instances elsewhere stay whole.
 */
class Copier {
  private readonly options: WalkOptions;
  private readonly copies = new Map<Visit | undefined, object>();
  /** The copies whose `toJSON` is ours. */
  private readonly guarded = new WeakSet<object>();

  constructor(
    options: WalkOptions,
    private readonly printItem?: Print,
  ) {
    this.options = { ...options, entersMatches: printItem !== undefined, skipsViewOf: this.guarded };
  }

  copy(value: unknown, start: PathStep[]): unknown {
    const visits = [...walkPaths(value, start, this.options)];
    const changed = new Set(
      visits.filter((visit) => this.sorts(visit) || visit.fields.some((field) => this.redacts(field))),
    );
    for (const visit of changed) for (const holder of visit.holders) changed.add(holder);
    const isChanged = (field: VisitedField): boolean => this.redacts(field) || changed.has(field.visit!);
    // All copies exist before any is filled, since they may hold each other.
    for (const visit of changed) {
      visit.fields = visit.fields.filter((field) => field.isListed || isChanged(field));
      const hasUnlisted = visit.fields.some(({ isListed }) => !isListed);
      this.copies.set(visit, emptyCopyOf(visit.source, hasUnlisted));
    }
    for (const visit of changed) this.fill(visit, visit.fields.some(isChanged));
    if (this.printItem) this.sortWithin(visits[0], changed, this.printItem);
    return this.copies.get(visits[0]) ?? value;
  }

  private redacts(field: VisitedField): boolean {
    return !this.printItem && isMatch(field) && field.value !== undefined;
  }

  private sorts(visit: Visit): boolean {
    return !!this.printItem && isMatch(visit) && (Array.isArray(visit.source) || types.isSet(visit.source));
  }

  private fill(visit: Visit, hasChangedField: boolean): void {
    const { source, fields, view } = visit;
    const copy = this.copies.get(visit)!;
    const [listed, unlisted]: [Field[], Field[]] = [[], []];
    for (const field of fields) {
      const value = this.redacts(field) ? REDACTED : (this.copies.get(field.visit) ?? field.value);
      (field.isListed ? listed : unlisted).push([field.key, value]);
    }
    const properties = fillCopy(copy, source, listed, unlisted);
    if (!this.options.viewsOnly && hasToJson(source)) {
      const ofOriginal = (): unknown => (view ? (this.copies.get(view) ?? view.source) : source.toJSON());
      const ofCopy = (): unknown => {
        try {
          // On the copy, it also hides a redacted field that it gives under another key.
          const given = source.toJSON.call(copy);
          return given === copy ? copy : this.copy(given, visit.steps);
        } catch {
          // It reads a private field, which no copy has.
          return ofOriginal();
        }
      };
      properties.toJSON = { ...properties.toJSON, value: () => (hasChangedField ? ofCopy() : ofOriginal()) };
      this.guarded.add(copy);
    }
    Object.defineProperties(copy, properties);
  }

  /** Inner lists go first, since their order is part of the text that the outer ones are sorted by. */
  private sortWithin(visit: Visit | undefined, waiting: Set<Visit>, printItem: Print): void {
    if (!visit || !waiting.delete(visit)) return;
    for (const field of visit.fields) this.sortWithin(field.visit, waiting, printItem);
    this.sortWithin(visit.view, waiting, printItem);
    if (!this.sorts(visit)) return;
    const list = this.copies.get(visit) as unknown[] | Set<unknown>;
    const items = sorted([...list], printItem);
    if (Array.isArray(list)) return void Object.assign(list, items);
    list.clear();
    for (const item of items) list.add(item);
  }
}

/** Numbers by size, then strings, then the rest by its text. It is one order in every locale. */
function sorted(items: unknown[], printItem: Print): unknown[] {
  const keyOf = (item: unknown): [rank: number, key: number | bigint | string, tieBreak?: number] => {
    if (typeof item === 'number' && !Number.isNaN(item)) return [0, item, Object.is(item, -0) ? -1 : 0];
    if (typeof item === 'bigint') return [0, item, 1];
    return typeof item === 'string' ? [1, item] : [2, printItem(item)];
  };
  return items
    .map((item) => ({ item, key: keyOf(item) }))
    .sort(({ key: a }, { key: b }) => a[0] - b[0] || (a[1] < b[1] ? -1 : a[1] > b[1] ? 1 : (a[2] ?? 0) - (b[2] ?? 0)))
    .map(({ item }) => item);
}
