import { types } from 'node:util';
import { MAX_JSON_DEPTH, tooDeep } from '../model/limits';
import { advance, entriesOf, hasToJson, isContainer, parseKeyPaths, viewOf, type Step } from './keyPaths';

const REDACTED = '<redacted>';

/** An object, as reached with certain steps still to match. */
interface Visit {
  source: object;
  steps: Step[];
  /** In JSON its level, and elsewhere the number of `toJSON` calls that led to it, which may never end. */
  depth: number;
  parents: Visit[];
  edits: Map<unknown, Visit | typeof REDACTED>;
  /** Outside JSON: what its `toJSON` gives. */
  view?: Visit;
  copy?: object;
}

/** The copies whose `toJSON` redacts what it gives. */
const guarded = new WeakSet<object>();

/**
 * Copies only the objects that lead to a redacted value, so that dates and class instances elsewhere stay whole.
 * With `asJson`, the paths are those of the JSON, after any `toJSON`. Another serializer may read an object's own keys
 * or call `toJSON`, so there the paths apply to both.
 */
export function redact(value: unknown, paths: readonly string[], asJson: boolean): unknown {
  return redactSteps(value, parseKeyPaths(paths), asJson);
}

function redactSteps(value: unknown, start: Step[], asJson: boolean): unknown {
  const visits: Visit[] = [];
  const known = new Map<object, Map<string, Visit>>();
  const reach = (item: unknown, steps: Step[], depth: number, parent?: Visit): Visit | undefined => {
    if (steps.length === 0 || !isContainer(item)) return undefined;
    if (depth > MAX_JSON_DEPTH) throw tooDeep();
    const state = steps.map(({ id }) => id).join();
    if (!known.has(item)) known.set(item, new Map());
    let visit = known.get(item)!.get(state);
    if (!visit) {
      const source = asJson && hasToJson(item) ? item.toJSON() : item;
      if (!isContainer(source)) return undefined;
      visit = { source, steps, depth, parents: [], edits: new Map() };
      known.get(item)!.set(state, visit);
      visits.push(visit);
    }
    if (parent) visit.parents.push(parent);
    return visit;
  };

  const root = reach(value, start, 0);
  const changed = new Set<Visit>();
  for (const visit of visits) {
    const { source, depth } = visit;
    for (const [key, item] of entriesOf(source)) {
      const steps = advance(visit.steps, key);
      if (steps === 'matched') {
        if (item === undefined) continue;
        visit.edits.set(key, REDACTED);
        changed.add(visit);
      } else {
        const child = reach(item, steps, asJson ? depth + 1 : depth, visit);
        if (child) visit.edits.set(key, child);
      }
    }
    const view = asJson || guarded.has(source) ? source : viewOf(source);
    if (view !== source) visit.view = reach(view, visit.steps, depth + 1, visit);
  }
  for (const visit of changed) {
    visit.copy = emptyCopyOf(visit.source);
    for (const parent of visit.parents) changed.add(parent);
  }
  for (const visit of changed) fill(visit, asJson);
  return root?.copy ?? value;
}

function emptyCopyOf(source: object): object {
  const copy = Array.isArray(source) ? [] : types.isMap(source) ? new Map() : types.isSet(source) ? new Set() : {};
  return Object.setPrototypeOf(copy, Object.getPrototypeOf(source) as object | null) as object;
}

function fill(visit: Visit, asJson: boolean): void {
  const { source, copy, edits } = visit;
  const properties: PropertyDescriptorMap = Object.getOwnPropertyDescriptors(source);
  for (const [key, item] of entriesOf(source)) {
    const edit = edits.get(key);
    const value = edit === REDACTED ? edit : (edit?.copy ?? item);
    if (types.isMap(copy)) copy.set(key, value);
    else if (types.isSet(copy)) copy.add(value);
    else properties[key as string] = { value, enumerable: true, writable: true, configurable: true };
  }
  if (!asJson && hasToJson(source)) {
    properties.toJSON = { ...properties.toJSON, value: () => redactedView(visit, source) };
    guarded.add(copy!);
  }
  Object.defineProperties(copy, properties);
}

function redactedView({ copy, edits, steps, view }: Visit, source: { toJSON(): unknown }): unknown {
  const ofOriginal = (): unknown => (view ? (view.copy ?? view.source) : source.toJSON());
  if (![...edits.values()].some((edit) => edit === REDACTED || edit.copy)) return ofOriginal();
  try {
    // On the copy, it also hides a redacted field that it gives under another key.
    const given = source.toJSON.call(copy);
    return given === copy ? copy : redactSteps(given, steps, false);
  } catch {
    // It reads a private field, which no copy has.
    return ofOriginal();
  }
}
