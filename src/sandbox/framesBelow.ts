import type { Entrance } from './Realm';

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
