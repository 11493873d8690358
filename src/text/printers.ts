import { types } from 'node:util';
import { describeValue, messageOf, RemasterError } from '../model/errors';
import { MAX_JSON_DEPTH, tooDeep } from '../model/limits';

/** A Jest mock, or its `mock.calls`. */
export type MockCalls = { mock: { calls: readonly (readonly unknown[])[] } } | readonly (readonly unknown[])[];

/** A value on one line. The format is ours, so that the files stay the same from one Jest to the next. */
export function printInline(value: unknown): string {
  return print(value, []);
}

/** A line for each call. */
export function printMockCalls(name: string, given: MockCalls): string {
  const calls: unknown = Array.isArray(given) ? given : (given as { mock?: { calls?: unknown } } | null)?.mock?.calls;
  if (!Array.isArray(calls) || !calls.every((call) => Array.isArray(call))) {
    throw new RemasterError(
      `mockCallsSerializer needs a Jest mock or its mock.calls, but got ${describeValue(given)}.`,
    );
  }
  return calls.map((call: unknown[]) => `${name}(${printAll(call, [])})`).join('\n');
}

function printAll(values: Iterable<unknown>, parents: object[]): string {
  return Array.from(values, (value) => print(value, parents)).join(', ');
}

function print(value: unknown, parents: object[]): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return `[Function ${value.name || 'anonymous'}]`;
  if (typeof value !== 'object' || value === null) return Object.is(value, -0) ? '-0' : oneLine(String(value));
  if (parents.includes(value)) return '[Circular]';
  if (types.isDate(value)) return Number.isNaN(value.getTime()) ? 'Invalid Date' : value.toISOString();
  if (types.isRegExp(value)) return String(value);
  if (types.isNativeError(value)) return `[${oneLine(`${value.name}: ${messageOf(value)}`)}]`;
  return printContainer(value, [...parents, value]);
}

function printContainer(value: object, parents: object[]): string {
  const kind = (value.constructor as { name?: string } | undefined)?.name ?? 'Object';
  if (Array.isArray(value)) return `[${printAll(value, parents)}]`;
  if (types.isAnyArrayBuffer(value)) return `${kind} [${new Uint8Array(value).join(', ')}]`;
  if (types.isTypedArray(value)) return `${kind} [${value.join(', ')}]`;
  if (types.isSet(value)) return `${kind} {${printAll(value, parents)}}`;
  if (types.isMap(value) || ['Headers', 'URLSearchParams', 'FormData'].includes(kind)) {
    const pairs = Array.from(value as Iterable<unknown[]>, (pair) => pair.map((x) => print(x, parents)).join(' => '));
    return `${kind} {${pairs.join(', ')}}`;
  }
  const { toJSON } = value as { toJSON?: unknown };
  const json: unknown = typeof toJSON === 'function' ? toJSON.call(value) : value;
  if (json !== value) return print(json, parents);
  const keys = Object.keys(value).sort();
  return `{${keys.map((key) => `${JSON.stringify(key)}: ${print(Reflect.get(value, key), parents)}`).join(', ')}}`;
}

function oneLine(text: string): string {
  return text.replaceAll('\n', '\\n').replaceAll('\r', '\\r');
}

const DETAILS = ['code', 'errors', 'cause'] as const;

/** The parts of an error that are stored. They are plain keys here, so that `redact` reaches them. */
class ErrorParts {
  name?: unknown;
  message?: unknown;
  code?: unknown;
  errors?: unknown;
  cause?: unknown;
}

export function partsOf(thrown: unknown, parents: unknown[] = []): unknown {
  if (!isError(thrown)) return thrown;
  if (parents.includes(thrown)) return '[Circular]';
  if (parents.length >= MAX_JSON_DEPTH) throw tooDeep();
  const inner = (value: unknown): unknown => partsOf(value, [...parents, thrown]);
  const { name = 'Error', message, code, errors, cause } = thrown;
  const list = Array.isArray(errors) ? Array.from(errors, inner) : inner(errors);
  return Object.assign(new ErrorParts(), { name, message, code, errors: list, cause: inner(cause) });
}

/** `Name: message`, then a line for each detail. What is no error is printed as any value is. */
export function printThrown(parts: unknown, print: (value: unknown) => string): string {
  // Blank text would mean no file, and so pass whatever was thrown.
  if (!(parts instanceof ErrorParts)) return typeof parts === 'string' && parts.trim() !== '' ? parts : print(parts);
  const nested = (value: unknown): string =>
    typeof value === 'string' || value instanceof ErrorParts ? indent(printThrown(value, print)) : print(value);
  const lines = [parts.message === '' ? String(parts.name) : `${String(parts.name)}: ${String(parts.message)}`];
  for (const key of DETAILS) {
    const value = parts[key];
    if (key === 'errors' && Array.isArray(value) && value.length > 0) {
      lines.push('errors:', ...value.map((item) => `  - ${indent(indent(printThrown(item, print)))}`));
    } else if (value !== undefined) lines.push(`${key}: ${nested(value)}`);
  }
  return lines.join('\n');
}

/** Some libraries build their errors by hand. A plain object with a message and no stack is data. */
export function isError(value: unknown): value is ErrorParts {
  if (typeof value !== 'object' || value === null) return false;
  return types.isNativeError(value) || ('message' in value && ('stack' in value || inheritsFromError(value)));
}

/** In any realm. */
function inheritsFromError(value: object): boolean {
  const prototype = Reflect.getPrototypeOf(value);
  return prototype !== null && (prototype.constructor?.name === 'Error' || inheritsFromError(prototype));
}

function indent(text: string): string {
  return text.replace(/\n(?=[^\n])/g, '\n  ');
}
