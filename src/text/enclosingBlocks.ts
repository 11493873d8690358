/** A pair of brackets in JavaScript or TypeScript source. */
export interface Block {
  bracket: string;
  /** The word before it. For `while (…) {` that is `while`. */
  word: string;
  start: number;
  end: number;
}

// Strings and regular expressions end with their line, so an apostrophe in JSX throws off one line at most.
const TOKEN = new RegExp(
  [
    String.raw`//.*|/\*[^]*?\*/`,
    String.raw`'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"`,
    '`(?:\\\\[^]|[^`\\\\])*`',
    String.raw`(?<=[(,=:]\s?)/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n[])+/`,
    String.raw`[\w$]+|\S`,
  ].join('|'),
  'g',
);

/** The brackets around a position, innermost first. It is a rough reading that needs no parser. */
export function enclosingBlocks(source: string, position: number): Block[] {
  const [open, found]: [Block[], Block[]] = [[], []];
  let word = '';
  for (const { 0: token, index } of source.matchAll(TOKEN)) {
    if (/^\/[/*]/.test(token)) continue;
    if (index > position && open.length === 0) break;
    const closed = ')]}'.includes(token) ? open.pop() : undefined;
    if ('([{'.includes(token)) open.push({ bracket: token, word, start: index, end: source.length });
    if (closed && closed.start < position && position <= index) found.push({ ...closed, end: index });
    word = closed && token === ')' ? closed.word : token;
  }
  return found;
}
