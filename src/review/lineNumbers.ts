import type { Range } from './edit';

// `a.js:12`, `line 12`, `"endLine": 12`
const BEFORE_LINE_NUMBER = /(?:\.[a-z]\w*:|(?:\bl|L)ine(?:no|Number)?["']?[:=]? ?["']?)$/;
// `a.ts(12,5):` and `12:5`, but not a time of day with seconds or a leading zero
const BEFORE_COLUMN = /^(?:,\d+\):|:(?:0|[1-9]\d*)(?!:?\d))/;
// `12: message`, `> 12 | code`
const [LINE_START, AFTER_LINE_START] = [/^[\s>]*$/, /^(?:: | +\|)/];
const PADDED_NUMBER = /^( *)([1-9]\d{0,8})$/;

/** `+2`, if a number that reads as a line number has changed by that. Its padding may gain or lose a space. */
export function lineShift(line: string, [from, to]: Range, added: string): string | undefined {
  const after = PADDED_NUMBER.exec(added);
  const before = after && PADDED_NUMBER.exec(line.slice(from, to));
  if (!before || Math.abs(before[1]!.length - after[1]!.length) > 1) return undefined;
  const [left, right] = [line.slice(Math.max(0, from - 40), from) + before[1], line.slice(to, to + 12)];
  const isLineNumber =
    BEFORE_LINE_NUMBER.test(left) ||
    (BEFORE_COLUMN.test(right) && !/\d[:.]$/.test(left)) ||
    (LINE_START.test(left) && AFTER_LINE_START.test(right));
  const shift = Number(after[2]) - Number(before[2]);
  return isLineNumber && shift !== 0 ? `${shift > 0 ? '+' : ''}${shift}` : undefined;
}
