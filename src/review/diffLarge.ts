import { firstDifference, splitLines } from './contentOf';
import { diffSequences, type Span } from './diffSequences';

/** As many unchanged lines as a diff shows around a change. */
export const CONTEXT = 3;

const LF = 10;
const WINDOWS = [1, 16, 256].map((kibibytes) => kibibytes * 1024);
const MAX_SPANS = 20_000;
const MAX_BYTES_READ = 64 * 1024 * 1024;
/** Of a line in the place where the search gave up. */
const MAX_LINE_BYTES = 4096;

export interface LineDiff {
  /** For a large text, only the lines near a difference are filled in. */
  before: string[];
  after: string[];
  spans: Span[];
  /** The search gave up, and the spans leave differences out. */
  isPartial?: boolean;
  /** There are too many differences to match any lines up. */
  isRough?: boolean;
}

/**
 * Compares UTF-8 texts of any size in little memory. It skips what is equal, and at each difference reads just enough
 * lines to find where the two agree again.
 */
export function diffLarge(oldBytes: Buffer, newBytes: Buffer, exact: boolean): LineDiff {
  const [old, now] = [new Reader(oldBytes, exact), new Reader(newBytes, exact)];
  const diff: LineDiff = { before: old.lines, after: now.lines, spans: [] };
  for (;;) {
    const same = firstDifference(old.rest, now.rest);
    if (same === old.rest.length && same === now.rest.length) break;
    const lead = lineStart(old.rest, same, CONTEXT);
    const skipped = countLines(old.rest.subarray(0, lead));
    for (const reader of [old, now]) reader.skip(lead, skipped);

    const isSpent = diff.spans.length > MAX_SPANS || old.bytesRead > MAX_BYTES_READ;
    const spans = isSpent ? undefined : nextSpans(old, now);
    if (!spans) {
      diff.isPartial = true;
      // Where one text ends and the other goes on, there is nothing to match up.
      const shorter = Math.min(old.rest.length, now.rest.length);
      const tail = shorter === same - lead && shorter < WINDOWS[1]! ? spansIn(old, now, WINDOWS[2]!, true) : undefined;
      diff.isRough = diff.spans.length === 0 && !tail?.length;
      diff.spans.push(...(diff.isRough ? [firstLines(old, now, same - lead)] : (tail ?? [])));
      break;
    }
    for (const span of spans) diff.spans.push(span);
  }
  for (const reader of [old, now]) reader.lines.length = reader.line + countLines(reader.rest);
  return diff;
}

/** As `diffSequences`, and then in windows: many differences that lie apart are easy to find one after the other. */
export function diffStepwise(before: string[], after: string[]): { spans: Span[]; isRough: boolean } {
  const atOnce = diffSequences(before, after);
  if (!atOnce.isRough) return atOnce;
  const asLines = (items: string[]): Buffer => Buffer.from(items.map((item) => `${JSON.stringify(item)}\n`).join(''));
  const { spans, isPartial } = diffLarge(asLines(before), asLines(after), true);
  return isPartial ? atOnce : { spans, isRough: false };
}

function nextSpans(old: Reader, now: Reader): Span[] | undefined {
  for (const size of WINDOWS) {
    const spans = spansIn(old, now, size, old.rest.length <= size && now.rest.length <= size);
    if (spans) return spans;
  }
  return undefined;
}

/** The spans in a window, up to a stretch of equal lines unless it is the last. Both readers move past them. */
function spansIn(old: Reader, now: Reader, size: number, isLast: boolean): Span[] | undefined {
  const [before, after] = [old.peek(size), now.peek(size)];
  const { spans, isRough } = diffSequences(before, after);
  const isSettled = ({ to }: Span, index: number): boolean =>
    (spans[index + 1]?.from ?? before.length) - to > 2 * CONTEXT;
  // Towards its end, a window tells less of the texts than of where it was cut.
  const early = spans.findLastIndex((span, index) => span.to <= before.length / 2 && isSettled(span, index));
  const settled = early < 0 ? spans.findIndex(isSettled) : early;
  if (isRough || (!isLast && settled < 0)) return undefined;
  const taken = isLast ? spans : spans.slice(0, settled + 1);
  const [line, newLine] = [old.line, now.line];
  old.take(before, isLast ? before.length : taken.at(-1)!.to);
  now.take(after, isLast ? after.length : taken.at(-1)!.newTo);
  return taken.map(({ from, to, newFrom, newTo }) => {
    return { from: from + line, to: to + line, newFrom: newFrom + newLine, newTo: newTo + newLine };
  });
}

/** The first lines that differ, which may be far too long to read whole. */
function firstLines(old: Reader, now: Reader, offset: number): Span {
  const start = lineStart(old.rest, offset, 0);
  const skipped = countLines(old.rest.subarray(0, start));
  const [to, newTo] = [old, now].map((reader) => {
    const part = reader.rest.subarray(Math.max(start, offset - MAX_LINE_BYTES), offset + MAX_LINE_BYTES);
    reader.skip(start, skipped);
    if (part.length > 0) reader.lines[reader.line] = part.toString().split('\n', 1)[0]!;
    return reader.line + Number(part.length > 0);
  });
  return { from: old.line, to: to!, newFrom: now.line, newTo: newTo! };
}

class Reader {
  readonly lines: string[] = [];
  line = 0;
  bytesRead = 0;

  constructor(
    public rest: Buffer,
    private readonly exact: boolean,
  ) {}

  /** The whole lines within the next bytes. */
  peek(size: number): string[] {
    const end = this.rest.length <= size ? this.rest.length : lineStart(this.rest, size, 0);
    this.bytesRead += end;
    return splitLines(this.rest.toString('utf8', 0, end), this.exact);
  }

  /** Moves past some of the lines that `peek` gave, and keeps them and their context. */
  take(lines: string[], count: number): void {
    lines.slice(0, count + CONTEXT).forEach((line, index) => (this.lines[this.line + index] = line));
    let bytes = 0;
    for (let left = count; left > 0; left--) bytes = this.rest.indexOf(LF, bytes) + 1 || this.rest.length;
    this.skip(bytes, count);
  }

  skip(bytes: number, lines: number): void {
    this.rest = this.rest.subarray(bytes);
    this.line += lines;
  }
}

/** The start of the line that holds an offset, or of the one so many lines further back. */
function lineStart(bytes: Buffer, offset: number, back: number): number {
  const start = offset > 0 ? bytes.lastIndexOf(LF, offset - 1) + 1 : 0;
  return back > 0 && start > 0 ? lineStart(bytes, start - 1, back - 1) : start;
}

function countLines(bytes: Buffer): number {
  let count = bytes.length > 0 && bytes.at(-1) !== LF ? 1 : 0;
  for (let at = 0, { length } = bytes; at < length; at++) if (bytes[at] === LF) count++;
  return count;
}
