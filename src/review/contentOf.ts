import { decode, tidy } from '../text/encoding';
import type { Content } from '../text/output';

/** A file as a diff shows it: its text if it has one, else its bytes. No file is empty text. */
export function contentOf(file: Content | null, exact: boolean): Content {
  const text = file === null ? '' : typeof file === 'string' ? file : decode(file);
  if (text === undefined || (typeof file !== 'string' && text.includes('\0'))) return file!;
  const tidied = typeof file === 'string' ? text : tidy(text, exact);
  return exact || tidied === '' ? tidied : `${tidied}\n`;
}
