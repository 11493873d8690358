import { sidesOf, type Change } from '../../model/change';
import { plural } from '../../text/plural';

const MAX_IMAGE_BYTES = 16 * 1024 * 1024;

const SIGNATURES = {
  'image/png': /^\x89PNG\r\n/,
  'image/jpeg': /^\xff\xd8\xff/,
  'image/gif': /^GIF8[79]a/,
  'image/webp': /^RIFF[^]{4}WEBP/,
};
const SVG_START = /^(?:\xef\xbb\xbf)?\s*(?:<[?!][^>]*>\s*)*<svg[\s>]/;

/** Both sides of a change as pictures, if either is one. In an `img` an SVG runs no script and loads nothing. */
export function imagesOf(change: Change): string | undefined {
  const sides = sidesOf(change);
  const types = sides.map((bytes) => bytes && typeOf(bytes, change.path));
  if (change.reason === 'redundant' || !types.some(Boolean)) return undefined;
  const figures = sides.map((bytes, index) => {
    const [name, type] = [index === 0 ? 'Before' : 'After', types[index]];
    const note = !bytes ? 'no file' : !type ? 'no image' : bytes.length > MAX_IMAGE_BYTES ? 'too large to show' : '';
    const picture = note ? `<p>${note}</p>` : `<img alt="${name}" src="${dataUrl(bytes!, type!)}">`;
    return `<figure><figcaption>${name}${bytes ? `, ${plural(bytes.length, 'byte')}` : ''}</figcaption>${picture}</figure>`;
  });
  return `<div class="images">${figures.join('')}</div>`;
}

function typeOf(bytes: Buffer, path: string): string | undefined {
  const head = bytes.toString('latin1', 0, 1024);
  const type = Object.entries(SIGNATURES).find(([, signature]) => signature.test(head))?.[0];
  return (
    type ?? (SVG_START.test(head) || (/\.svg$/i.test(path) && bytes.includes('<svg')) ? 'image/svg+xml' : undefined)
  );
}

function dataUrl(bytes: Buffer, type: string): string {
  // An SVG that was cut out of a web page has no namespace, and is not drawn without one.
  const isBare = type === 'image/svg+xml' && !bytes.includes('xmlns=');
  const image = isBare ? Buffer.from(bytes.toString().replace('<svg', '$& xmlns="http://www.w3.org/2000/svg"')) : bytes;
  return `data:${type};base64,${image.toString('base64')}`;
}
