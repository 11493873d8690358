import { isUtf8 } from 'node:buffer';
import { sidesOf, type Change } from '../model/change';
import { NO_BYTES } from '../text/encoding';
import type { Content } from '../text/output';
import { contentOf, splitLines } from './contentOf';
import { diffLarge, diffStepwise, type LineDiff } from './diffLarge';
import { rowsOf, type Row } from './rows';

/** Past this a text is not decoded or split into lines as a whole. */
export const LARGE = 2 * 1024 * 1024;

export interface TextDiff extends Omit<LineDiff, 'spans' | 'isRough'> {
  rows: Row[];
  /** The sizes of both sides in bytes, where there are too many differences to match any lines up. */
  rough?: [before: number, after: number];
}

export interface BytesDiff {
  bytes: [before: Buffer, after: Buffer];
}

export type Diff = TextDiff | BytesDiff;

/** How the two sides of a change differ. `compared` is the file as the normalizer left it, if that is known. */
export function diffChange(change: Change, compared?: Content): Diff {
  if (change.reason === 'redundant') return { before: [], after: [], rows: [] };
  const [before, after] = sidesOf(change);
  const exact = change.exact ?? false;
  const isLarge = Math.max(before?.length ?? 0, after?.length ?? 0) > LARGE;
  const lines = isLarge ? ofLarge(before, after, exact) : ofSmall(compared ?? before, after, exact);
  // Bytes can differ where their texts do not: in the encoding.
  if (!lines || (lines.spans.length === 0 && before && after))
    return { bytes: [before ?? NO_BYTES, after ?? NO_BYTES] };
  const { isPartial, isRough } = lines;
  const rough: TextDiff['rough'] = isRough ? [before?.length ?? 0, after?.length ?? 0] : undefined;
  const rows = rowsOf(lines.before, lines.after, lines.spans);
  return { before: lines.before, after: lines.after, rows, rough, isPartial };
}

function ofSmall(oldFile: Content | null, newFile: Buffer | null, exact: boolean): LineDiff | undefined {
  const [oldText, newText] = [contentOf(oldFile, exact), contentOf(newFile, exact)];
  if (typeof oldText !== 'string' || typeof newText !== 'string') return undefined;
  const [before, after] = [splitLines(oldText, exact), splitLines(newText, exact)];
  const { spans, isRough } = diffStepwise(before, after);
  return { before, after, spans, isRough };
}

/** The file is taken as it was stored, which is normalized as a rule, to spare a copy of it. */
function ofLarge(oldFile: Buffer | null, newFile: Buffer | null, exact: boolean): LineDiff | undefined {
  const [before, after] = [utf8Of(oldFile, exact), utf8Of(newFile, exact)];
  return before && after && diffLarge(before, after, exact);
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
