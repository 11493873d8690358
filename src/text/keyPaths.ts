import { types } from 'node:util';
import { RemasterError } from '../model/errors';

export const ANY_KEY = Symbol('*');
export const ANY_DEPTH = Symbol('**');

/** The rest of a key path. */
export interface Step {
  id: number;
  key: string | symbol;
  next: Step | undefined;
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

/** The steps that are left after a key. */
export function advance(steps: Step[], key: unknown): Step[] | 'matched' {
  const name = typeof key === 'number' ? String(key) : key;
  const after = new Set<Step>();
  for (let step of steps) {
    for (; step.key === ANY_DEPTH; step = step.next!) after.add(step);
    if (step.key !== ANY_KEY && step.key !== name) continue;
    if (!step.next) return 'matched';
    after.add(step.next);
  }
  return [...after].sort((a, b) => a.id - b.id);
}

/** The keys that the steps spell out next. */
export function keysNamedBy(steps: Step[]): string[] {
  return steps.flatMap((step) => {
    while (step.key === ANY_DEPTH) step = step.next!;
    return typeof step.key === 'string' ? step.key : [];
  });
}

/** A place in a value. It links to its parent, since a path for each place of a deep value would be quadratic. */
export interface Position {
  value: unknown;
  key?: unknown;
  parent?: Position;
  depth: number;
}

export function childrenOf(parent: Position, entries: Iterable<[unknown, unknown]>): Position[] {
  return Array.from(entries, ([key, value]) => ({ value, key, parent, depth: parent.depth + 1 }));
}

/** As `redact` takes it. */
export function keyPathOf(position: Position): string {
  const keys: string[] = [];
  for (let at = position; at.parent; at = at.parent) {
    keys.push(isContainer(at.key) ? '*' : String(at.key).replace(/[.*[\]\\]/g, '\\$&'));
  }
  return keys.reverse().join('.');
}

/**
 * Each object in a value, once, nearest first. `open` gives what to look at inside one. There is a limit, since getters
 * may make new objects for ever.
 */
export function* objectsIn(
  root: unknown,
  limit: number,
  open = entriesAsPrinted,
): Generator<Position & { value: object }> {
  const queue: Position[] = [{ value: root, depth: 0 }];
  const seen = new Set<object>();
  for (const position of queue) {
    const { value } = position;
    if (!isContainer(value) || seen.has(value)) continue;
    if (seen.add(value).size > limit) return;
    yield { ...position, value };
    for (const child of childrenOf(position, open(value))) if (isContainer(child.value)) queue.push(child);
  }
}

export function isContainer(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !ArrayBuffer.isView(value);
}

export function entriesOf(source: object): Iterable<[unknown, unknown]> {
  return types.isMap(source) ? source : Object.entries(types.isSet(source) ? [...source] : source);
}

export function entriesAsPrinted(source: object): Iterable<[unknown, unknown]> {
  const view = viewOf(source);
  return isContainer(view) ? entriesOf(view) : [];
}

export function hasToJson(value: object): value is { toJSON(): unknown } {
  return typeof (value as { toJSON?: unknown }).toJSON === 'function';
}

/** What JSON and Jest's printer both store for a value. If `toJSON` throws, it is for the serializer to say so. */
export function viewOf(value: unknown): unknown {
  try {
    return isContainer(value) && hasToJson(value) ? value.toJSON() : value;
  } catch {
    return value;
  }
}
