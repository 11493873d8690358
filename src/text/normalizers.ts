import { types } from 'node:util';
import { messageOf, RemasterError } from '../model/errors';
import { MAX_JSON_DEPTH, tooDeep } from '../model/limits';
import type { Normalizer } from '../model/options';
import { someText, validateArgument } from '../model/validation';
import { unify } from './encoding';
import { escapeRegExp } from './strings';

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

// A string sequence, a control sequence, or any other escape. No ESC is left, so no new sequence can form.
const ESCAPES =
  // eslint-disable-next-line no-control-regex
  /\x1b[\]PX^_][^\x07\x1b\x9c]*(?:\x07|\x1b\\|\x9c)|(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]|\x1b(?:[ -/]*[0-~])?|\x9b/g;

const UUID = /(?<![\da-f])[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}(?![\da-f])/gi;

const EAST = String.raw`Z|\+\d\d(?::?\d\d)?(?!\d)`;
// After a hyphen, what no place has for its offset is the end of a range.
const WEST = String.raw`-(?:0\d|1[0-2])(?::?(?:00|30|45))?(?!:?\d)`;
const ZONE = `(?:${EAST}|${WEST})`;
// After a comma, digits may as well be the next column, unless a zone or a log line's message follows.
const FRACTION = String.raw`(?:\.\d+|,\d+(?=${ZONE})|,\d{3}(?= ))`;
const [MONTH, DAY, HOUR] = [String.raw`(?:0\d|1[0-2])`, String.raw`(?:[0-2]\d|3[01])`, String.raw`(?:[01]\d|2[0-4])`];
const SECONDS = String.raw`(?:[0-5]\d|60)${FRACTION}?`;
// After a space and with no seconds, people write `10:00-11:00`, `10:00-12` and `10:00+15 min`, and programs do not.
const SPAN = String.raw`-\d\d:|(?:-1\d|\+1[5-9]|\+[2-9]\d)(?!:?\d)|[+-]\d\d ?(?:min(?:ute)?s?|h(?:ours?|rs?)?|m)\b`;
const TIME = String.raw`[T ]${HOUR}:[0-5]\d:${SECONDS}${ZONE}?|T${HOUR}:[0-5]\d${ZONE}?| ${HOUR}:[0-5]\d(?:(?!${SPAN})${ZONE})?`;
const EXTENDED = String.raw`\d{4}-${MONTH}-${DAY}(?:${TIME})`;
const BASIC = String.raw`\d{4}${MONTH}${DAY}T${HOUR}[0-5]\d${SECONDS}${ZONE}?`;
const TIMESTAMP = new RegExp(String.raw`(?<!\d)(?:${EXTENDED}|${BASIC})`, 'g');

/** A normalizer that turns values into `<label-1>`, `<label-2>`…, so that equal ones stay visibly equal. */
export interface Scrubber {
  (text: string): string;
  /** Turns every value into `<label>`. For values that are only sometimes equal, or that come in no fixed order. */
  readonly unnumbered: Normalizer;
}

export function scrubAnsi(text: string): string {
  return text.replace(ESCAPES, '');
}

export const scrubUuids = scrubber(UUID, 'uuid', (uuid) => uuid.toLowerCase());

export const scrubTimestamps = scrubber(TIMESTAMP, 'timestamp');

export function scrub(pattern: RegExp | string, label: string): Scrubber {
  validateArgument('scrub', 'the pattern', pattern, {
    expects: 'a RegExp or a non-empty string',
    test: (value) => types.isRegExp(value) || someText.test(value),
  });
  validateArgument('scrub', 'the label', label, {
    expects: 'a name on one line, without < or >',
    test: (value) => typeof value === 'string' && /^[^<>\r\n]+$/.test(value),
  });
  const { source, flags } = typeof pattern === 'string' ? { source: escapeRegExp(pattern), flags: '' } : pattern;
  return scrubber(new RegExp(source, `${flags.replace(/[gy]/g, '')}g`), label);
}

function scrubber(pattern: RegExp, label: string, keyOf?: (value: string) => string): Scrubber {
  const unnumbered = replacing(pattern, label, false, () => () => `<${label}>`);
  return Object.assign(numbering(pattern, label, keyOf), { unnumbered });
}

function numbering(pattern: RegExp, label: string, keyOf = (value: string) => value): Normalizer {
  return replacing(pattern, label, true, (present) => {
    const taken = new Set(present.map((placeholder) => Number(placeholder[1])));
    const numbers = new Map<string, number>();
    let last = 0;
    return (value) => {
      const key = keyOf(value);
      if (!numbers.has(key)) {
        while (taken.has(++last));
        numbers.set(key, last);
      }
      return `<${label}-${numbers.get(key)}>`;
    };
  });
}

/** Replaces matches, but for those in a placeholder. `naming` gets the placeholders that a text has already. */
function replacing(
  pattern: RegExp,
  label: string,
  isNumbered: boolean,
  naming: (present: RegExpExecArray[]) => (value: string) => string,
): Normalizer {
  const own = escapeRegExp(label);
  const others = `[a-zA-Z][\\w-]{0,40}-\\d+|root|tmp|redacted${isNumbered ? '' : `|${own}`}`;
  const placeholders = new RegExp(`<(?:${own}-(\\d+)|${others})>`, 'g');
  return (text) => {
    const present = [...text.matchAll(placeholders)];
    const nameOf = naming(present);
    let [result, copied, nearest] = ['', 0, 0];
    for (const match of text.matchAll(pattern)) {
      const [start, end] = [match.index, endOf(match)];
      while (nearest < present.length && endOf(present[nearest]!) < start) nearest++;
      if (start === end || disturbs(present, nearest, start, end)) continue;
      result += text.slice(copied, start) + nameOf(match[0]);
      copied = end;
    }
    return result + text.slice(copied);
  };
}

/** A match must not touch a placeholder of its own label, which shows that it was scrubbed, nor cut into another. */
function disturbs(placeholders: RegExpExecArray[], from: number, start: number, end: number): boolean {
  for (let index = from; index < placeholders.length && placeholders[index]!.index <= end; index++) {
    const placeholder = placeholders[index]!;
    const cuts = (at: number): boolean => placeholder.index < at && at < endOf(placeholder);
    if (placeholder[1] !== undefined || cuts(start) || cuts(end)) return true;
  }
  return false;
}

function endOf(match: RegExpExecArray): number {
  return match.index + match[0].length;
}
