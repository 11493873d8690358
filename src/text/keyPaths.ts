import { RemasterError } from '../model/errors';
import { MAX_JSON_DEPTH, tooDeep } from '../model/limits';
import { hasFields, isContainer, listedFields, viewOf, type Field } from './fields';

// Key paths such as `items.*.id`, and the walk that follows them through a value.

export const ANY_KEY = Symbol('*');
export const ANY_DEPTH = Symbol('**');
const END = Symbol('end');

/** The path of the value itself. */
const WHOLE_VALUE = '.';

/** The rest of a key path. */
export interface PathStep {
  id: number;
  key: string | symbol;
  next?: PathStep;
}

/** `option` names the option in an error. */
export function parseKeyPaths(option: string, paths: readonly string[], mayBeWhole = false): PathStep[] {
  let id = 0;
  return paths.map((path) => {
    const keys = mayBeWhole && path === WHOLE_VALUE ? [] : path.split(/(?<!\\)\./);
    const isKey = (key: string): boolean => /^(?:\*\*?|(?:\\[.*[\]\\]|[^*[\]\\])+)$/.test(key);
    if (!keys.every(isKey) || keys.at(-1) === '**') {
      throw new RemasterError(
        `${option}: ${JSON.stringify(path)} is not a key path. Join keys and list indexes with dots, with * for any ` +
          'one key and ** for any depth before a key: items.0.id, items.*.id, **.id. A backslash escapes . * [ and ].' +
          (mayBeWhole ? ` "${WHOLE_VALUE}" is the output itself.` : ''),
      );
    }
    return keys.reduceRight<PathStep>(
      (next, key) => {
        return { id: id++, next, key: key === '*' ? ANY_KEY : key === '**' ? ANY_DEPTH : key.replace(/\\(.)/g, '$1') };
      },
      { id: id++, key: END },
    );
  });
}

/** The steps that are left after a key. None means that no path leads through it. */
export function advance(steps: PathStep[], key: unknown): PathStep[] {
  const name = typeof key === 'number' ? String(key) : key;
  const after = new Set<PathStep>();
  for (let step of steps) {
    for (; step.key === ANY_DEPTH; step = step.next!) after.add(step);
    if (step.key === ANY_KEY || step.key === name) after.add(step.next!);
  }
  return [...after].sort((a, b) => a.id - b.id);
}

/** Whether a path ends here. */
export function isMatch({ steps }: { steps: PathStep[] }): boolean {
  return steps.some(({ key }) => key === END);
}

/** The keys that the steps spell out next. */
export function keysNamedBy(steps: PathStep[]): string[] {
  return steps.flatMap((step) => {
    while (step.key === ANY_DEPTH) step = step.next!;
    return typeof step.key === 'string' ? step.key : [];
  });
}

/** A place in a value. It links to its parent, since a path for each place of a deep value would be quadratic. */
interface Position {
  key?: unknown;
  parent?: Position;
}

/** As `redact` takes it. */
export function keyPathOf(position: Position): string {
  const keys: string[] = [];
  for (let at = position; at.parent; at = at.parent) {
    keys.push(isContainer(at.key) ? '*' : String(at.key).replace(/[.*[\]\\]/g, '\\$&'));
  }
  return keys.reverse().join('.');
}

/** An object, as reached with certain steps still to match. Its position is the first at which it was found. */
export interface Visit extends Position {
  source: object;
  steps: PathStep[];
  /** Its level with `viewsOnly`. Otherwise the number of getters and `toJSON` calls that led to it, which may never end. */
  depth: number;
  holders: Visit[];
  fields: VisitedField[];
  /** Without `viewsOnly`: what its `toJSON` gives. */
  view?: Visit;
}

export interface VisitedField extends Position {
  value: unknown;
  steps: PathStep[];
  isListed: boolean;
  visit?: Visit;
}

export interface WalkOptions {
  /** What `toJSON` gives takes the place of its object, as in JSON. Otherwise the paths apply to both. */
  viewsOnly: boolean;
  /** Gives the fields of an object that count beside the listed ones. */
  unlisted?: (source: object, steps: PathStep[]) => Field[];
  /** Whether to go on inside a value at which a path has ended. */
  entersMatches?: boolean;
  /** Objects whose `toJSON` must not be called. */
  skipsViewOf?: WeakSet<object>;
  /** Objects whose fields are not followed. */
  isClosed?: (source: object) => boolean;
  limit?: number;
}

/** The objects that the paths lead through, nearest first, starting with the value itself. Cycles are followed once. */
export function* walkPaths(root: unknown, start: PathStep[], options: WalkOptions): Generator<Visit> {
  const { viewsOnly, unlisted, entersMatches, skipsViewOf, isClosed, limit = Infinity } = options;
  const visits: Visit[] = [];
  const known = new Map<object, Map<string, Visit>>();
  const reach = (value: unknown, steps: PathStep[], depth: number, parent?: Visit, key?: unknown) => {
    if (steps.length === 0 || !hasFields(value)) return undefined;
    if (depth > MAX_JSON_DEPTH) throw tooDeep();
    const state = steps.map(({ id }) => id).join();
    if (!known.has(value)) known.set(value, new Map());
    let visit = known.get(value)!.get(state);
    if (!visit) {
      const source = viewsOnly ? viewOf(value) : value;
      if (!hasFields(source)) return undefined;
      visit = { source, steps, depth, parent, key, holders: [], fields: [] };
      known.get(value)!.set(state, visit);
      visits.push(visit);
    }
    if (parent) visit.holders.push(parent);
    return visit;
  };

  let count = 0;
  reach(root, start, 0);
  for (const visit of visits) {
    const { source, steps, depth } = visit;
    if (++count > limit) return;
    yield visit;
    if (isClosed?.(source)) continue;
    const follow = ([key, value]: Field, isListed: boolean): void => {
      const field: VisitedField = { key, parent: visit, value, isListed, steps: advance(steps, key) };
      visit.fields.push(field);
      if (isMatch(field) && !entersMatches) return;
      field.visit = reach(value, field.steps, viewsOnly || !isListed ? depth + 1 : depth, visit, key);
    };
    for (const field of listedFields(source)) follow(field, true);
    for (const field of unlisted?.(source, steps) ?? []) follow(field, false);
    const view = viewsOnly || skipsViewOf?.has(source) ? source : viewOf(source);
    if (view !== source) visit.view = reach(view, steps, depth + 1, visit);
  }
}

const EVERYWHERE = parseKeyPaths('', ['**.*']);

/** Each object that a printer shows, up to a limit, since getters may make new ones for ever. */
export function walkAll(root: unknown, limit: number, isClosed?: WalkOptions['isClosed']): Generator<Visit> {
  return walkPaths(root, EVERYWHERE, { viewsOnly: true, entersMatches: true, isClosed, limit });
}
