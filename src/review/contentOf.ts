import { textIn, tidy } from '../text/encoding';
import type { Content } from '../text/output';

/** A file as a diff shows it: its text as it is compared if it has one, else its bytes. No file is empty text. */
export function contentOf(file: Content | null, exact: boolean): Content {
  if (file === null || typeof file === 'string') return file ?? '';
  const text = textIn(file);
  return text === undefined ? file : tidy(text, exact);
}

/** It marks a last line that has no line end, where that counts. */
export const UNENDED = '\n';

export function splitLines(text: string, exact: boolean): string[] {
  const lines = text.split('\n');
  const last = lines.pop()!;
  if (last !== '') lines.push(exact ? last + UNENDED : last);
  return lines;
}

/** Where two texts or buffers first differ, or the length of the shorter. */
export function firstDifference<C extends Content>(a: C, b: C): number {
  const [end, step] = [Math.min(a.length, b.length), 4096];
  const isSameFrom = (at: number): boolean =>
    typeof a === 'string'
      ? a.slice(at, at + step) === b.slice(at, at + step)
      : a.compare(b as Buffer, at, at + step, at, at + step) === 0;
  let index = 0;
  while (index + step <= end && isSameFrom(index)) index += step;
  while (index < end && a[index] === b[index]) index++;
  return index;
}

/** How many characters two texts share at their start, and how many of the rest at their end. */
export function commonEnds(a: string, b: string): [start: number, end: number] {
  const start = firstDifference(a, b);
  const most = Math.min(a.length, b.length) - start;
  let end = 0;
  while (end < most && a.charCodeAt(a.length - 1 - end) === b.charCodeAt(b.length - 1 - end)) end++;
  return [start, end];
}
