import { isUtf8 } from 'node:buffer';

export const BOM = '\uFEFF';

export const NO_BYTES: Buffer = Buffer.alloc(0);

export const NOT_TEXT = 'is neither UTF-8 nor UTF-16 with a byte-order mark (a legacy code page, or binary data)';

/** The text with its byte-order mark, or `undefined` if it is neither UTF-8 nor marked UTF-16. */
export function decode(bytes: Buffer): string | undefined {
  if (isUtf8(bytes)) return bytes.toString();
  const mark = bytes.length % 2 === 0 ? bytes.readUInt16BE(0) : 0;
  if (mark !== 0xfffe && mark !== 0xfeff) return undefined;
  const text = (mark === 0xfffe ? bytes : Buffer.from(bytes).swap16()).toString('utf16le');
  // A NUL right after the mark is how UTF-32 starts.
  return text.isWellFormed() && text[1] !== '\0' ? text : undefined;
}

/** As `decode`, and `undefined` too for binary data that happens to be valid UTF-8. */
export function textIn(bytes: Buffer): string | undefined {
  const text = decode(bytes);
  return text?.includes('\0') ? undefined : text;
}

/** Drops what depends on where a file was saved: the byte-order mark and CRLF. */
export function unify(text: string): string {
  const unmarked = text.startsWith(BOM) ? text.slice(1) : text;
  return unmarked.includes('\r') ? unmarked.replaceAll('\r\n', '\n') : unmarked;
}

/** The form in which texts are compared. */
export function tidy(text: string, exact: boolean): string {
  return exact ? text : unify(text).trimEnd();
}

/** Whether two files hold the same text, however they were saved. */
export function sameText(a: Buffer, b: Buffer, exact: boolean): boolean {
  if (a.equals(b)) return true;
  if (exact) return false;
  const [first, second] = [decode(a), decode(b)];
  return first !== undefined && second !== undefined && tidy(first, false) === tidy(second, false);
}

export function isBinary(bytes: Buffer): boolean {
  return bytes.includes(0) || !isUtf8(bytes);
}
