import path from 'node:path';

const OURS = path.join(__dirname, '..', '..', '..', path.sep);

/** The file of the nearest caller that is not part of this package. */
export function callerFile(): string | undefined {
  const prepare: unknown = Reflect.get(Error, 'prepareStackTrace');
  const { stackTraceLimit } = Error;
  try {
    Error.prepareStackTrace = (_, frames) => frames;
    Error.stackTraceLimit = 12;
    const files = (new Error().stack as unknown as NodeJS.CallSite[]).map((frame) => frame.getFileName());
    return files.find((file) => !file?.startsWith(OURS)) ?? undefined;
  } finally {
    Object.assign(Error, { prepareStackTrace: prepare, stackTraceLimit });
  }
}
