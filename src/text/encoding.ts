import { isUtf8 } from 'node:buffer';

const BOM = '\uFEFF';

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

/** How a text file was saved. It plays no part in a comparison, and a rewrite keeps it. */
interface FileForm {
  hasBom: boolean;
  lineEnd: '\n' | '\r\n';
  hasFinalNewline: boolean;
}

const NEW_FILE: FileForm = { hasBom: false, lineEnd: '\n', hasFinalNewline: true };
const BOM_BYTES = Buffer.from(BOM);
const [LF, CR] = [10, 13];

/** What to put in a file for `tidy` to give this text back. It comes in parts, since joining copies the text. */
export function fileParts(text: string, { hasBom, lineEnd, hasFinalNewline } = NEW_FILE): string[] {
  if (text === '') return [];
  // A mark or a CR that is still in the text is data, and reading would take it away unless it is doubled.
  return [
    hasBom || text.startsWith(BOM) ? BOM : '',
    lineEnd === '\n' ? text.replaceAll('\r\n', '\r\r\n') : text.replaceAll('\n', lineEnd),
    hasFinalNewline ? lineEnd : '',
  ];
}

/** Tidy text as the bytes of a file, in the form of the file that they replace. */
export function toFileBytes(text: string, replaced: Buffer | null): Buffer {
  const parts = fileParts(text, formOf(replaced ?? NO_BYTES));
  const bytes = Buffer.allocUnsafe(parts.reduce((size, part) => size + Buffer.byteLength(part), 0));
  parts.reduce((offset, part) => offset + bytes.write(part, offset), 0);
  return bytes;
}

/** The text of `content`, with the byte-order mark, line ends and final newline of the file that it replaces. */
export function inFormOf(content: Buffer, replaced: Buffer | null, exact: boolean): Buffer {
  if (exact || replaced === null || !isUtf8(content)) return content;
  const [given, wanted] = [content, replaced].map((bytes) => JSON.stringify(formOf(bytes)));
  return given === wanted ? content : toFileBytes(tidy(content.toString(), false), replaced);
}

function formOf(file: Buffer): FileForm {
  const hasBom = file.subarray(0, BOM_BYTES.length).equals(BOM_BYTES);
  if (!isUtf8(file)) return NEW_FILE;
  const isEmpty = file.length === (hasBom ? BOM_BYTES.length : 0);
  return { hasBom, lineEnd: isMostlyCrlf(file) ? '\r\n' : '\n', hasFinalNewline: isEmpty || file.at(-1) === LF };
}

function isMostlyCrlf(file: Buffer): boolean {
  if (!file.includes(CR)) return false;
  let lead = 0;
  for (let at = file.indexOf(LF); at !== -1; at = file.indexOf(LF, at + 1)) {
    // Two CRs are how a file with LF holds a CRLF that is data.
    if (file[at - 1] !== CR) lead--;
    else if (file[at - 2] !== CR) lead++;
  }
  return lead > 0;
}
