import { MalformedCaseError, RemasterError, withoutStacks } from '../model/errors';
import { visibleLines } from '../text/strings';

// eslint-disable-next-line @typescript-eslint/no-unsafe-function-type
export type Entrance = Function;

/** Where the user called us: an error of the sandbox, kept for its stack. */
export type Site = Error;

/** For an error that no line of the user's is to blame for. */
export const NO_SITE: Site = { name: '', message: '', stack: '' };

type MalformedTestCaseClass = new (message?: string, options?: { cause?: unknown }) => Error;

/**
 * Our code runs outside the test's sandbox, where `Error`, `Promise` and `Array` are other objects. All that a test
 * gets from us is built here, so that `instanceof` and `toStrictEqual` work on it.
 */
export class Realm {
  readonly Error: ErrorConstructor;
  readonly Promise: PromiseConstructor;
  readonly Object: ObjectConstructor;
  readonly MalformedTestCase: MalformedTestCaseClass;
  private readonly Array: ArrayConstructor;
  private readonly Function: FunctionConstructor;

  constructor(readonly global: typeof globalThis) {
    ({ Error: this.Error, Promise: this.Promise, Object: this.Object } = global);
    ({ Array: this.Array, Function: this.Function } = global);
    this.MalformedTestCase = class MalformedTestCase extends this.Error {};
    Object.defineProperty(this.MalformedTestCase.prototype, 'name', { value: 'MalformedTestCase', writable: true });
  }

  array<T>(items: Iterable<T>): T[] {
    return this.Array.from(items);
  }

  object<T extends object>(properties: T): T {
    return Object.assign(new this.Object(), properties);
  }

  /** The caller of `entrance`, which must be on the stack now. */
  site(entrance: Entrance): Site {
    const site = new this.Error();
    this.Error.captureStackTrace(site, entrance);
    return site;
  }

  error(message: string, site: Site, cause?: unknown, Class: MalformedTestCaseClass = this.Error): Error {
    const error = withoutStacks(this.Error, () =>
      cause === undefined ? new Class(message) : new Class(message, { cause }),
    );
    const stack = String(site.stack);
    const frames = stack
      .slice(stack.search(/\n\s+at |$/))
      .replace(/^(\n.*[\\/](expect|jest-snapshot)[\\/]build[\\/].*)+/, '');
    error.stack = `${error.name}: ${message}${frames}`;
    return error;
  }

  /** Our own errors become the sandbox's. Anyone else's pass untouched. */
  adopt(error: unknown, site: () => Site): unknown {
    if (!(error instanceof RemasterError)) return error;
    const Class = error instanceof MalformedCaseError ? this.MalformedTestCase : this.Error;
    return this.error(visibleLines(error.message), site(), this.adopt(error.cause, site), Class);
  }

  /** A synchronous function as a test may call it. */
  expose<A extends unknown[], R>(action: (...args: A) => R): (...args: A) => R {
    const exposed = (...args: A): R => {
      try {
        return action(...args);
      } catch (error) {
        throw this.adopt(error, () => this.site(exposed));
      }
    };
    return this.native(exposed);
  }

  native<F extends Entrance>(ours: F): F {
    return Object.setPrototypeOf(ours, this.Function.prototype) as F;
  }
}

/**
 * The raw frames that led to `entrance`, with no source map applied. V8 gives none while a stack is being formatted,
 * which is when Jest reads its source maps.
 */
export function framesBelow(entrance: Entrance, limit: number): NodeJS.CallSite[] | undefined {
  const prepareStackTrace: unknown = Reflect.get(Error, 'prepareStackTrace');
  const { stackTraceLimit } = Error;
  try {
    Error.prepareStackTrace = (_, frames) => frames;
    Error.stackTraceLimit = limit;
    const holder: { stack?: NodeJS.CallSite[] | string } = {};
    Error.captureStackTrace(holder, entrance);
    return Array.isArray(holder.stack) ? holder.stack : undefined;
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}
