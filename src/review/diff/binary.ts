import { plural } from '../../text/strings';
import { firstDifference } from './sequences';

const SIGNATURES = {
  'image/png': /^\x89PNG\r\n/,
  'image/jpeg': /^\xff\xd8\xff/,
  'image/gif': /^GIF8[79]a/,
  'image/webp': /^RIFF[^]{4}WEBP/,
};
const SVG_START = /^(?:\xef\xbb\xbf)?\s*(?:<[?!][^>]*>\s*)*<svg[\s>]/;

/** Ends the title of an image in the terminal. */
export const IMAGE_HINT = ': see it with review --html';

type Sides = [before: Buffer, after: Buffer];

/** The media type of an image that a browser can show. */
export function imageTypeOf(bytes: Buffer, path = ''): string | undefined {
  const head = bytes.toString('latin1', 0, 1024);
  const isSvg = SVG_START.test(head) || (/\.svg$/i.test(path) && bytes.includes('<svg'));
  return Object.entries(SIGNATURES).find(([, start]) => start.test(head))?.[0] ?? (isSvg ? 'image/svg+xml' : undefined);
}

/** How two binary files differ, in one line. */
export function describeBytes(sides: Sides): string {
  const sizes = `${sides[0].length} → ${plural(sides[1].length, 'byte')}`;
  if (isImage(sides)) return `image, ${sizes}${IMAGE_HINT}`;
  const [offset, before, after] = hexOf(sides, 8);
  return `binary, ${sizes}, at offset ${offset}: - ${before} → + ${after}`;
}

/** The same at more length, in the place of a diff. */
export function bytesLines(sides: Sides): string[] {
  if (sides[0].equals(sides[1])) return [];
  const sizes = `expected ${plural(sides[0].length, 'byte')}, got ${plural(sides[1].length, 'byte')}.`;
  if (isImage(sides)) return [`An image: ${sizes}`, 'To see what differs: jest-remaster review --html review.html'];
  const [offset, before, after] = hexOf(sides, 16);
  return [`Binary content: ${sizes}`, `The first difference is at offset ${offset}:`, `-${before}`, `+${after}`];
}

function isImage(sides: Sides): boolean {
  return sides.some((bytes) => imageTypeOf(bytes));
}

function hexOf([before, after]: Sides, count: number): [offset: number, before: string, after: string] {
  const offset = firstDifference(before, after);
  const show = (bytes: Buffer): string =>
    bytes.toString('hex', offset, offset + count).replace(/..(?!$)/g, '$& ') || '(the end)';
  return [offset, show(before), show(after)];
}
