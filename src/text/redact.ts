import { types } from 'node:util';
import { RemasterError } from '../model/errors';
import { MAX_JSON_DEPTH, tooDeep } from '../model/limits';

const REDACTED = '<redacted>';
const ANY_KEY = Symbol('*');
const ANY_DEPTH = Symbol('**');

/** The rest of a key path. */
interface Step {
  id: number;
  key: string | symbol;
  next: Step | undefined;
}

/** An object, as reached with certain steps still to match. */
interface Visit {
  source: object;
  steps: Step[];
  depth: number;
  parents: Visit[];
  edits: Map<unknown, Visit | typeof REDACTED>;
  copy?: object;
}

/**
 * Copies only the objects that lead to a redacted value, so that dates and class instances elsewhere stay whole.
 * With `asJson`, the paths are those of the JSON, after any `toJSON`.
 */
export function redact(value: unknown, paths: readonly string[], asJson: boolean): unknown {
  const start = parseKeyPaths(paths);
  const visits: Visit[] = [];
  const known = new Map<object, Map<string, Visit>>();
  const reach = (item: unknown, steps: Step[], depth: number): Visit | undefined => {
    if (steps.length === 0 || !isContainer(item)) return undefined;
    if (asJson && depth > MAX_JSON_DEPTH) throw tooDeep();
    const state = steps.map(({ id }) => id).join();
    if (!known.has(item)) known.set(item, new Map());
    let visit = known.get(item)!.get(state);
    if (!visit) {
      const source = asJson && 'toJSON' in item && typeof item.toJSON === 'function' ? callToJson(item) : item;
      if (!isContainer(source)) return undefined;
      visit = { source, steps, depth, parents: [], edits: new Map() };
      known.get(item)!.set(state, visit);
      visits.push(visit);
    }
    return visit;
  };

  const root = reach(value, start, 0);
  const changed = new Set<Visit>();
  for (const visit of visits) {
    for (const [key, item] of entriesOf(visit.source)) {
      const steps = advance(visit.steps, typeof key === 'string' || typeof key === 'number' ? String(key) : undefined);
      if (steps === 'matched') {
        if (item === undefined) continue;
        visit.edits.set(key, REDACTED);
        changed.add(visit);
      } else {
        const child = reach(item, steps, visit.depth + 1);
        child?.parents.push(visit);
        if (child) visit.edits.set(key, child);
      }
    }
  }
  for (const visit of changed) {
    visit.copy = emptyCopyOf(visit.source);
    for (const parent of visit.parents) changed.add(parent);
  }
  for (const visit of changed) fill(visit);
  return root?.copy ?? value;
}

export function parseKeyPaths(paths: readonly string[]): Step[] {
  let id = 0;
  return paths.map((path) => {
    const keys = path.split(/(?<!\\)\./);
    const isKey = (key: string): boolean => /^(?:\*\*?|(?:\\[.*[\]\\]|[^*[\]\\])+)$/.test(key);
    if (!keys.every(isKey) || keys.at(-1) === '**') {
      throw new RemasterError(
        `redact: ${JSON.stringify(path)} is not a key path. Join keys and list indexes with dots, with * for any one ` +
          'key and ** for any depth before a key: items.0.id, items.*.id, **.id. A backslash escapes . * [ and ].',
      );
    }
    return keys.reduceRight<Step | undefined>((next, key) => {
      return { id: id++, next, key: key === '*' ? ANY_KEY : key === '**' ? ANY_DEPTH : key.replace(/\\(.)/g, '$1') };
    }, undefined)!;
  });
}

function advance(steps: Step[], key: string | undefined): Step[] | 'matched' {
  const after = new Set<Step>();
  for (let step of steps) {
    for (; step.key === ANY_DEPTH; step = step.next!) after.add(step);
    if (step.key !== ANY_KEY && step.key !== key) continue;
    if (!step.next) return 'matched';
    after.add(step.next);
  }
  return [...after].sort((a, b) => a.id - b.id);
}

function isContainer(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !ArrayBuffer.isView(value);
}

function callToJson(value: object): unknown {
  return (value as { toJSON(): unknown }).toJSON();
}

function entriesOf(source: object): Iterable<[unknown, unknown]> {
  return types.isMap(source) ? source : Object.entries(types.isSet(source) ? [...source] : source);
}

function emptyCopyOf(source: object): object {
  const copy = Array.isArray(source) ? [] : types.isMap(source) ? new Map() : types.isSet(source) ? new Set() : {};
  return Object.setPrototypeOf(copy, Object.getPrototypeOf(source) as object | null) as object;
}

function fill({ source, copy, edits }: Visit): void {
  const properties: PropertyDescriptorMap = Object.getOwnPropertyDescriptors(source);
  for (const [key, item] of entriesOf(source)) {
    const edit = edits.get(key);
    const value = edit === REDACTED ? edit : (edit?.copy ?? item);
    if (types.isMap(copy)) copy.set(key, value);
    else if (types.isSet(copy)) copy.add(value);
    else properties[key as string] = { value, enumerable: true, writable: true, configurable: true };
  }
  Object.defineProperties(copy, properties);
}
