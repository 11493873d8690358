import { types } from 'node:util';
import { MAX_JSON_DEPTH, tooDeep } from '../model/limits';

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
