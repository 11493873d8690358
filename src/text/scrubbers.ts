import { types } from 'node:util';
import type { Normalizer } from '../model/options';
import { validateArgument } from '../model/validation';
import { escapeRegExp } from './escapeRegExp';

// A string sequence, a control sequence, or any other escape. No ESC is left, so no new sequence can form.
const ESCAPES =
  // eslint-disable-next-line no-control-regex
  /\x1b[\]PX^_][^\x07\x1b\x9c]*(?:\x07|\x1b\\|\x9c)|(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]|\x1b(?:[ -/]*[0-~])?|\x9b/g;

const UUID = /(?<![\da-f])[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}(?![\da-f])/gi;

const ZONE = String.raw`(?:Z|[+-]\d\d(?::?\d\d)?(?!\d))`;
// After a comma, digits may as well be the next column, unless a zone or a log line's message follows.
const FRACTION = String.raw`(?:\.\d+|,\d+(?=${ZONE})|,\d{3}(?= ))`;
const EXTENDED = String.raw`\d{4}-[01]\d-[0-3]\d[T ][0-2]\d:[0-5]\d(?::[0-6]\d${FRACTION}?)?`;
const BASIC = String.raw`\d{4}[01]\d[0-3]\dT[0-2]\d[0-5]\d[0-6]\d${FRACTION}?`;
const TIMESTAMP = new RegExp(String.raw`(?<!\d)(?:${EXTENDED}|${BASIC})${ZONE}?`, 'g');

export function scrubAnsi(text: string): string {
  return text.replace(ESCAPES, '');
}

export const scrubUuids = numbering(UUID, 'uuid', (uuid) => uuid.toLowerCase());

export const scrubTimestamps = numbering(TIMESTAMP, 'timestamp');

export function scrub(pattern: RegExp, label: string): Normalizer {
  validateArgument('scrub', 'the pattern', pattern, { expects: 'a RegExp', test: types.isRegExp });
  validateArgument('scrub', 'the label', label, {
    expects: 'a name on one line, without < or >',
    test: (value) => typeof value === 'string' && /^[^<>\r\n]+$/.test(value),
  });
  return numbering(new RegExp(pattern.source, `${pattern.flags.replace(/[gy]/g, '')}g`), label);
}

function numbering(pattern: RegExp, label: string, keyOf = (value: string) => value): Normalizer {
  const placeholders = new RegExp(
    `<(?:${escapeRegExp(label)}-(\\d+)|[a-zA-Z][\\w-]{0,40}-\\d+|root|tmp|redacted)>`,
    'g',
  );
  return (text) => {
    const present = [...text.matchAll(placeholders)];
    const taken = new Set(present.map((placeholder) => Number(placeholder[1])));
    const numbers = new Map<string, number>();
    let [result, copied, last, nearest] = ['', 0, 0, 0];
    for (const match of text.matchAll(pattern)) {
      const [start, end] = [match.index, endOf(match)];
      while (nearest < present.length && endOf(present[nearest]!) < start) nearest++;
      if (start === end || disturbs(present, nearest, start, end)) continue;
      const key = keyOf(match[0]);
      if (!numbers.has(key)) {
        while (taken.has(++last));
        numbers.set(key, last);
      }
      result += `${text.slice(copied, start)}<${label}-${numbers.get(key)}>`;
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
