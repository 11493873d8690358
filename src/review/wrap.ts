// eslint-disable-next-line no-control-regex
const PART = /\x1b\[\d+m|[^]/gu;
const WIDE =
  /[\p{Emoji_Presentation}\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}]/u;

/** For each code that ends a style, the codes that start one. */
const ENDS: Record<string, RegExp> = { 22: /^[12]$/, 27: /^7$/, 39: /^3\d$/ };

/** A styled line as the rows that it takes in a terminal. Each row can be printed by itself. */
export function wrap(line: string, columns: number): string[] {
  const rows: string[] = [];
  let [row, width, open] = ['', 0, [] as string[]];
  for (const [part] of line.matchAll(PART)) {
    if (part[0] === '\x1b') {
      const code = part.slice(2, -1);
      open = ENDS[code] ? open.filter((other) => !ENDS[code]!.test(other)) : [...open, code];
      row += part;
      continue;
    }
    const cells = part < '\u0300' ? 1 : /\p{Mn}|\p{Me}/u.test(part) ? 0 : WIDE.test(part) ? 2 : 1;
    if (width + cells > columns) {
      rows.push(open.length > 0 ? `${row}\x1b[0m` : row);
      [row, width] = [open.map((code) => `\x1b[${code}m`).join(''), 0];
    }
    row += part;
    width += cells;
  }
  return [...rows, row];
}
