import { MAX_JSON_DEPTH, tooDeep } from '../model/limits';
import { emptyCopyOf, fillCopy, hasFields, listedFields, unlistedFields, type Field } from './fields';
import { advance, hasToJson, parseKeyPaths, viewOf, type Step } from './keyPaths';

const REDACTED = '<redacted>';

/** An object, as reached with certain steps still to match. */
interface Visit {
  source: object;
  steps: Step[];
  /** In JSON its level, and elsewhere the number of getters and `toJSON` calls that led to it, which may never end. */
  depth: number;
  parents: Visit[];
  edits: Map<unknown, Visit | typeof REDACTED>;
  unlisted: Field[];
  /** Outside JSON: what its `toJSON` gives. */
  view?: Visit;
  copy?: object;
}

/** Gives the fields of an object that count beside the listed ones. */
export type Unlisted = typeof unlistedFields;

/** The copies whose `toJSON` redacts what it gives. */
const guarded = new WeakSet<object>();

/**
 * Copies only the objects that lead to a redacted value, so that dates and class instances elsewhere stay whole.
 * With `asJson`, the paths are those of the JSON, after any `toJSON`. Another serializer may read an object's own keys
 * or call `toJSON`, so there the paths apply to both.
 */
export function redact(value: unknown, paths: readonly string[], asJson: boolean, more = unlistedFields): unknown {
  return redactSteps(value, parseKeyPaths(paths), asJson, more);
}

function redactSteps(value: unknown, start: Step[], asJson: boolean, more: Unlisted): unknown {
  const visits: Visit[] = [];
  const known = new Map<object, Map<string, Visit>>();
  const reach = (item: unknown, steps: Step[], depth: number, parent?: Visit): Visit | undefined => {
    if (steps.length === 0 || !hasFields(item)) return undefined;
    if (depth > MAX_JSON_DEPTH) throw tooDeep();
    const state = steps.map(({ id }) => id).join();
    if (!known.has(item)) known.set(item, new Map());
    let visit = known.get(item)!.get(state);
    if (!visit) {
      const source = asJson && hasToJson(item) ? item.toJSON() : item;
      if (!hasFields(source)) return undefined;
      visit = { source, steps, depth, parents: [], edits: new Map(), unlisted: asJson ? [] : more(source, steps) };
      known.get(item)!.set(state, visit);
      visits.push(visit);
    }
    if (parent) visit.parents.push(parent);
    return visit;
  };

  const root = reach(value, start, 0);
  const changed = new Set<Visit>();
  for (const visit of visits) {
    const { source, depth, unlisted } = visit;
    for (const field of [...listedFields(source), ...unlisted]) {
      const [key, item] = field;
      const steps = advance(visit.steps, key);
      if (steps === 'matched') {
        if (item === undefined) continue;
        visit.edits.set(key, REDACTED);
        changed.add(visit);
      } else {
        const child = reach(item, steps, asJson || unlisted.includes(field) ? depth + 1 : depth, visit);
        if (child) visit.edits.set(key, child);
      }
    }
    const view = asJson || guarded.has(source) ? source : viewOf(source);
    if (view !== source) visit.view = reach(view, visit.steps, depth + 1, visit);
  }
  for (const visit of changed) for (const parent of visit.parents) changed.add(parent);
  for (const visit of changed) {
    visit.unlisted = visit.unlisted.filter(([key]) => {
      const edit = visit.edits.get(key);
      return edit === REDACTED || (edit !== undefined && changed.has(edit));
    });
    visit.copy = emptyCopyOf(visit.source, visit.unlisted.length > 0);
  }
  for (const visit of changed) fill(visit, asJson, more);
  return root?.copy ?? value;
}

function fill(visit: Visit, asJson: boolean, more: Unlisted): void {
  const { source, copy, edits, unlisted } = visit;
  const edited = ([key, item]: Field): Field => {
    const edit = edits.get(key);
    return [key, edit === REDACTED ? edit : (edit?.copy ?? item)];
  };
  const properties = fillCopy(copy!, source, Array.from(listedFields(source), edited), unlisted.map(edited));
  if (!asJson && hasToJson(source)) {
    properties.toJSON = { ...properties.toJSON, value: () => redactedView(visit, source, more) };
    guarded.add(copy!);
  }
  Object.defineProperties(copy, properties);
}

function redactedView({ copy, edits, steps, view }: Visit, source: { toJSON(): unknown }, more: Unlisted): unknown {
  const ofOriginal = (): unknown => (view ? (view.copy ?? view.source) : source.toJSON());
  if (![...edits.values()].some((edit) => edit === REDACTED || edit.copy)) return ofOriginal();
  try {
    // On the copy, it also hides a redacted field that it gives under another key.
    const given = source.toJSON.call(copy);
    return given === copy ? copy : redactSteps(given, steps, false, more);
  } catch {
    // It reads a private field, which no copy has.
    return ofOriginal();
  }
}
