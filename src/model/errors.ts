/** A fault that the user can fix. Its message names the cause and the next step. */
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

/** For housekeeping, whose failure harms nothing. Returns whether it worked. */
export function quietly(action: () => void): boolean {
  return orNothing(() => (action(), true)) ?? false;
}

/** For a value that can be done without. */
export function orNothing<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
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

/** The command line itself is wrong. It exits with 2. */
export class UsageError extends RemasterError {}

/** `Jest 30.5.2 on Node 20.19.0` */
export function versions(): string {
  // A tool may have brought only Jest's inner packages.
  const paths = [require.main?.path ?? '.', '.'];
  const jest = orNothing(() => require(require.resolve('jest/package.json', { paths })) as { version: string });
  return `${jest ? `Jest ${jest.version}` : 'this Jest'} on Node ${process.versions.node}`;
}

/** For undocumented behaviour that has changed, where there is no safe way to go on. */
export function unsupported(problem: string, workaround?: string): RemasterError {
  const otherwise = 'update jest-remaster, or go back to the versions that worked before.';
  return new RemasterError(
    `jest-remaster does not fully support ${versions()}: ${problem}.\n\n` +
      (workaround ? `${workaround}. Or ${otherwise}` : `Please ${otherwise}`),
  );
}
