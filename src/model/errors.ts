/** A fault that the user can mend. Its message names the cause and the next step. */
export class RemasterError extends Error {}

/** Reaches a test as `MalformedTestCase`. */
export class MalformedCaseError extends RemasterError {}

export function codeOf(error: unknown): unknown {
  return (error as { code?: unknown } | null | undefined)?.code;
}

/** Errors come from several realms, so `instanceof` cannot tell one. */
export function messageOf(error: unknown): string {
  const message = (error as { message?: unknown } | null | undefined)?.message;
  return typeof message === 'string' ? message : String(error);
}

/** A few words on a wrong value, to end "…but got". */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return value.length === 0 ? 'an empty list' : 'a list';
  if (typeof value !== 'object' || value === null) return String(value);
  const type = typeOf(value);
  return type === 'Object' ? 'an object' : `${/^[AEIO]/.test(type) ? 'an' : 'a'} ${type}`;
}

/** The built-in kind of a value from any realm: `Object`, `Map`, `Promise`… */
export function typeOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** An error that outlives its test file keeps every object on its stack alive, which `--detectLeaks` reports. */
export function withoutStacks<T>(Class: ErrorConstructor, action: () => T): T {
  const { stackTraceLimit } = Class;
  Reflect.set(Class, 'stackTraceLimit', 0);
  try {
    return action();
  } finally {
    Reflect.set(Class, 'stackTraceLimit', stackTraceLimit);
  }
}
