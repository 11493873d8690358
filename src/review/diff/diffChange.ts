import { isUtf8 } from 'node:buffer';
import { sidesOf, type Change } from '../../model/change';
import { NO_BYTES, textIn, tidy } from '../../text/encoding';
import type { Content } from '../../text/output';
import { rowsOf, type Row } from './rows';
import { AGREEMENT, diffSequences, diffSpan, firstDifference, firstIndex, untilAgreement } from './sequences';
import type { Sequence, Span } from './sequences';

/** Past this a text is not decoded or split into lines as a whole. */
export const LARGE = 2 * 1024 * 1024;
/** How many characters of a large text are searched, where each line counts as some more. */
const [MAX_SEARCHED, LINE_COST] = [64_000_000, 600];
/** It marks a last line that has no line end, where that counts. */
export const UNENDED = '\n';
const LF = 10;

export interface TextDiff {
  before: Sequence;
  after: Sequence;
  rows: Row[];
  /** The search gave up at the last row. */
  isPartial?: boolean;
}

interface BytesDiff {
  bytes: [before: Buffer, after: Buffer];
}

export type Diff = TextDiff | BytesDiff;

/** How the two sides of a change differ. `compared` is the file as the normalizer left it, if that is known. */
export function diffChange(change: Change, compared?: Content): Diff {
  if (change.reason === 'redundant') return { before: [], after: [], rows: [] };
  const [before, after] = sidesOf(change);
  const exact = change.exact ?? false;
  const isLarge = Math.max(before?.length ?? 0, after?.length ?? 0) > LARGE;
  const diff = isLarge ? ofLarge(before, after, exact) : ofSmall(compared ?? before, after, exact);
  // Bytes can differ where their texts do not: in the encoding.
  return diff && (diff.rows.length > 0 || !before || !after)
    ? diff
    : { bytes: [before ?? NO_BYTES, after ?? NO_BYTES] };
}

/** A file as a diff shows it: its text as it is compared if it has one, else its bytes. No file is empty text. */
export function contentOf(file: Content | null, exact: boolean): Content {
  if (file === null || typeof file === 'string') return file ?? '';
  const text = textIn(file);
  return text === undefined ? file : tidy(text, exact);
}

/** As `contentOf`, in UTF-8, and with no copy of a file that is in that form already. Binary data gives nothing. */
export function utf8Of(file: Buffer | null, exact: boolean): Buffer | undefined {
  if (file && isUtf8(file) && !file.includes(0)) {
    if (exact) return file;
    const [head, tail] = [file.toString('utf8', 0, 3), file.toString('utf8', Math.max(0, file.length - 8))];
    if (head[0] !== '\uFEFF' && /\S\n?$/.test(tail) && !file.includes(13)) {
      return tail.endsWith('\n') ? file.subarray(0, -1) : file;
    }
  }
  const content = contentOf(file, exact);
  return typeof content === 'string' ? Buffer.from(content) : undefined;
}

function ofSmall(oldFile: Content | null, newFile: Buffer | null, exact: boolean): TextDiff | undefined {
  const [oldText, newText] = [contentOf(oldFile, exact), contentOf(newFile, exact)];
  if (typeof oldText !== 'string' || typeof newText !== 'string') return undefined;
  const [before, after] = [splitLines(oldText, exact), splitLines(newText, exact)];
  return { before, after, rows: rowsOf(before, after, diffSequences(before, after)) };
}

function splitLines(text: string, exact: boolean): string[] {
  const lines = text.split('\n');
  const last = lines.pop()!;
  if (last !== '') lines.push(exact ? last + UNENDED : last);
  return lines;
}

/**
 * Skips equal bytes, and decodes only the lines of each difference. The file is taken as it was stored, which is
 * normalized as a rule, to spare a copy of it.
 */
function ofLarge(oldFile: Buffer | null, newFile: Buffer | null, exact: boolean): TextDiff | undefined {
  const [before, after] = [utf8Of(oldFile, exact), utf8Of(newFile, exact)].map((it) => it && new LargeText(it, exact));
  if (!before || !after) return undefined;
  const spans: Span[][] = [];
  let [from, newFrom, searched, isPartial] = [0, 0, 0, false];
  const mayRead = (characters: number): boolean => (searched += characters + LINE_COST) <= MAX_SEARCHED;
  while (!isPartial) {
    const same = before.countSame(from, after, newFrom);
    [from, newFrom] = [from + same, newFrom + same];
    if (from === before.length && newFrom === after.length) break;
    const piece = untilAgreement(before, after, from, newFrom, AGREEMENT, mayRead);
    const { to, newTo } = piece ?? {
      to: Math.min(from + 1, before.length),
      newTo: Math.min(newFrom + 1, after.length),
    };
    spans.push(diffSpan(before, after, { from, to, newFrom, newTo }));
    [from, newFrom] = [to, newTo];
    isPartial = !piece && (from < before.length || newFrom < after.length);
  }
  return { before, after, rows: rowsOf(before, after, spans.flat()), isPartial };
}

/** The lines of UTF-8 text, each decoded when it is asked for. */
class LargeText implements Sequence {
  readonly length: number;
  /** Where each line starts, and where one after the last would. */
  private starts = new Uint32Array(1024);

  constructor(
    private readonly bytes: Buffer,
    private readonly exact: boolean,
  ) {
    let count = 0;
    for (let at = 0; at < bytes.length; this.starts[++count] = at) {
      at = bytes.indexOf(LF, at) + 1 || bytes.length + 1;
      if (count + 1 < this.starts.length) continue;
      const starts = new Uint32Array(2 * this.starts.length);
      starts.set(this.starts);
      this.starts = starts;
    }
    this.length = count;
  }

  at(index: number): string | undefined {
    if (index >= this.length) return undefined;
    const end = this.starts[index + 1]! - 1;
    const line = this.bytes.toString('utf8', this.starts[index], end);
    return this.exact && end === this.bytes.length ? line + UNENDED : line;
  }

  slice(from: number, to: number): string[] {
    return Array.from({ length: Math.min(to, this.length) - from }, (_, index) => this.at(from + index)!);
  }

  /** How many lines from `from` on have the same bytes as those of another text, line ends included. */
  countSame(from: number, other: LargeText, otherFrom: number): number {
    const [rest, otherRest] = [this.bytes.subarray(this.starts[from]), other.bytes.subarray(other.starts[otherFrom])];
    const same = firstDifference(rest, otherRest);
    if (same === rest.length && same === otherRest.length) return this.length - from;
    return firstIndex(this.length - from, (count) => this.starts[from + count + 1]! > this.starts[from]! + same);
  }
}
