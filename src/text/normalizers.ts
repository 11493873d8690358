import { messageOf, RemasterError } from '../model/errors';
import { MAX_JSON_DEPTH, tooDeep } from '../model/limits';
import { unify } from './encoding';

export function whitespaceNormalizer(text: string): string {
  return text
    .split(/\r\n?|\n/)
    .map((line) => line.trimEnd())
    .join('\n');
}

/** By code unit, which is one order in every locale. A final newline stays last. */
export function sortLines(text: string): string {
  const ending = text.endsWith('\n') ? '\n' : '';
  return (
    text
      .slice(0, text.length - ending.length)
      .split('\n')
      .sort()
      .join('\n') + ending
  );
}

export function jsonNormalizer(given: string): string {
  const text = unify(given);
  try {
    JSON.parse(text);
  } catch (error) {
    throw new RemasterError(`jsonNormalizer was given text that is not JSON: ${messageOf(error)}`);
  }
  return new JsonPrinter(text).value(0);
}

/** Reprints valid JSON from its source text, since parsing would round numbers and reorder keys like "9". */
class JsonPrinter {
  private at = 0;
  private readonly token = /[\s,:]*([[\]{}"]|[^\s,\]}]+)/y;

  constructor(private readonly text: string) {}

  value(depth: number, token = this.next()): string {
    if (token === '"') return JSON.stringify(this.string());
    if (token !== '[' && token !== '{') return token;
    if (depth >= MAX_JSON_DEPTH) throw tooDeep();
    const [items, close] = token === '[' ? [this.items(depth + 1), ']'] : [this.members(depth + 1), '}'];
    if (items.length === 0) return token + close;
    const indent = `\n${'  '.repeat(depth)}`;
    // `join` would copy the text of a deep value once for each level above it.
    return `${token}${indent}  ${items.reduce((all, item) => `${all},${indent}  ${item}`)}${indent}${close}`;
  }

  private items(depth: number): string[] {
    const items: string[] = [];
    for (let token = this.next(); token !== ']'; token = this.next()) items.push(this.value(depth, token));
    return items;
  }

  private members(depth: number): string[] {
    const members = new Map<string, string>();
    while (this.next() !== '}') members.set(this.string(), this.value(depth));
    return [...members.keys()].sort().map((key) => `${JSON.stringify(key)}: ${members.get(key)}`);
  }

  private next(): string {
    this.token.lastIndex = this.at;
    const token = this.token.exec(this.text)![1]!;
    this.at = this.token.lastIndex;
    return token;
  }

  private string(): string {
    const start = this.at - 1;
    while (this.text[this.at] !== '"') this.at += this.text[this.at] === '\\' ? 2 : 1;
    return JSON.parse(this.text.slice(start, ++this.at)) as string;
  }
}
