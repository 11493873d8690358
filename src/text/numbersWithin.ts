import { RemasterError } from '../model/errors';
import type { Equals } from '../model/options';
import { validateOptions, type Rule } from '../model/validation';
import { textIn } from './encoding';

export interface Tolerance {
  /** The largest difference that is accepted. */
  absolute?: number;
  /** The same, as a share of the larger number: 0.01 is one percent. */
  relative?: number;
}

// Digits that go on from a word, as in `utf8` or a hash, are text. In a run of hex digits, `e` starts no exponent.
const NUMBER = /(?<![\w.])[-+]?(?:\d*\.\d+(?:e[-+]?\d+)?|\d+(?:e[-+]\d+|e\d+(?![\da-f]))?)/gi;

const aTolerance: Rule = {
  expects: 'a finite number that is not negative',
  test: (value) => Number.isFinite(value) && (value as number) >= 0,
};

export function numbersWithin(tolerance: Tolerance): Equals {
  validateOptions('numbersWithin', tolerance, { absolute: aTolerance, relative: aTolerance });
  if (tolerance?.absolute === undefined && tolerance?.relative === undefined) {
    throw new RemasterError('numbersWithin needs a tolerance: { absolute }, { relative } or both.');
  }
  const { absolute = 0, relative = 0 } = tolerance;

  const isClose = (a: string, b: string): boolean => {
    const size = Math.max(Math.abs(Number(a)), Math.abs(Number(b)));
    if (!Number.isFinite(size)) return false;
    const allowed = Math.max(absolute, relative * size);
    // 0.1 + 0.2 is a little over 0.3 in binary.
    const slack = /[.e]/i.test(a + b) ? Math.min(size * Number.EPSILON, allowed / 1e6) : 0;
    return distance(a, b) <= allowed + slack;
  };

  return (actual: string | Uint8Array, expected: string | Uint8Array) => {
    const [ours, theirs] = [actual, expected].map((side) => {
      const text = typeof side === 'string' ? side : textIn(Buffer.from(side));
      return text === undefined ? undefined : splitAtMeasurements(text);
    });
    if (!ours || ours.length !== theirs?.length) return false;
    return ours.every((part, index) => part === theirs[index] || (index % 2 === 1 && isClose(part, theirs[index]!)));
  };
}

/** Text and measurements in turn. */
function splitAtMeasurements(text: string): string[] {
  const parts: string[] = [];
  let copied = 0;
  for (const { 0: digits, index: start } of text.matchAll(NUMBER)) {
    const end = start + digits.length;
    if (isName(text, start, end)) continue;
    parts.push(text.slice(copied, start), digits);
    copied = end;
  }
  parts.push(text.slice(copied));
  return parts;
}

/** From the digits where it can, since long numbers can differ and still be one double. */
function distance(a: string, b: string): number {
  if (/e/i.test(a + b)) return Math.abs(Number(a) - Number(b));
  const halves = [a, b].map((number) => number.split('.') as [whole: string, fraction?: string]);
  const places = Math.max(...halves.map(([, fraction = '']) => fraction.length));
  const [first, second] = halves.map(([whole, fraction = '']) => BigInt(whole + fraction.padEnd(places, '0')));
  return Math.abs(Number(`${first! - second!}e-${places}`));
}

// Digits that name something, such as a version or a date, have no tolerance.

const CONTEXT = 40;

const MONTHS = [
  'Jan(uary)?|Feb(ruary)?|Mar(ch)?|Apr(il)?|May|June?|July?|Aug(ust)?|Sep(t|tember)?|Oct(ober)?|(Nov|Dec)(ember)?',
  'Januar|Februar|Mär(z)?|Mai|Ju[nl]i|Okt(ober)?|Dez(ember)?',
  '(jan|febr)uari|maart|mei|ju[nl]i|april|augustus|oktober|(sept|nov|dec)ember',
  'janvier|février|mars|avril|mai|juin|juillet|août|(sept|nov|déc)embre|octobre',
  'enero|febrero|marzo|abril|mayo|ju[nl]io|agosto|(sept|nov|dic)iembre|octubre',
  '(genn|febbr)aio|aprile|maggio|giugno|luglio|(sett|dic)embre|ottobre',
  '(jan|fever)eiro|março|maio|ju[nl]ho|(set|nov|dez)embro|outubro',
].join('|');
const FILE = String.raw`\w\.([cm]?[jt]sx?|vue|svelte|json|s?css|less|html|md|ya?ml|txt|sql|sh|py|rb|go|rs|java|kt|php|c|cc|cpp|cs|h)`;
const HOST = String.raw`localhost|\w\.(com|org|net|io|dev|local|test)|//[\w.@-]+|\[[\da-f]*:[\da-f:]+\]`;

const WHOLE = /^\d+$/;
const SHORT_VERSION = /^\d+\.\d\d?$/;
const NO_UNIT = /^(?![a-z%])/i;

/** What stands before the digits, the digits, and what follows. */
const NAMES: { before?: RegExp; number?: RegExp; after?: RegExp }[] = [
  // 00501, 0e12345, 1.10.0, 1_000
  { number: /^[-+]?0(e\d)?\d/i },
  { after: /^[._]\d/ },
  // 10:30, 10:30:15.5, and a line with its column
  { number: /^[-+]?\d+$/, after: /^:\d/ },
  { before: /\d:$/, number: /^(\d+|\d\d\.\d+)$/ },
  // a.js:120, localhost:8080, a.ts(120,5)
  { before: new RegExp(`(${FILE}|${HOST}):$`), number: WHOLE, after: NO_UNIT },
  { before: new RegExp(String.raw`${FILE}\((\d+, ?)?$`), number: WHOLE, after: /^(, ?\d+)?\)/ },
  // 2024-03-05, 3/5/2024, ABC-123, <uuid-1>, #123456
  { number: WHOLE, after: /^(-\w|\/\d)/ },
  { before: /(\w-|\d\/|#)$/, number: WHOLE },
  // /users/1234, api/1.1/, but not the shares 1.5/2.5/3.5
  { before: /\/[a-z][\w.-]*\/$/i, number: /^\d+(\.\d+)?$/ },
  { before: /(?<![\d%])\/$/, after: /^\/(?!\d)/ },
  // March 5th, 2024; 5. März 2024; 5 de marzo de 2024
  {
    before: new RegExp(String.raw`\b(${MONTHS})(/|\.?,? +(de |\d\d?(st|nd|rd|th)?(, ?| [\d:]{8} | ))?)$`),
    number: /^(\d\d?|\d{4})$/,
  },
  { number: /^\d\d?$/, after: new RegExp(String.raw`^((st|nd|rd|th)\b|\.? (de )?(${MONTHS})(?!\p{L}))`, 'u') },
  // 2024年3月5日
  { number: /^\d{4}$/, after: /^[年년]/ },
  { before: /[年月년월] ?$/, number: /^\d\d?$/, after: /^[月日월일]/ },
  // node@20.10, node-20.10, and after the word "version", which may be a part of nodeVersion but not of conversion
  { before: /([A-Za-z]@|[A-Za-z]{2}-|(Version|(?<![A-Za-z])version|(?<![A-Z])VERSION)\W{1,4})$/ },
  // 1.10.x, 1.10-beta
  { after: /^(\.[x*](?!\w)|-(alpha|beta|rc|pre(view)?|dev|next|canary|nightly|snapshot)(?![a-z]))/i },
  // ^1.10, "~1.10", python>=3.10, but not x^1.5, x>=3.1 or >=3.1ms
  { before: /((?<![\w)\]] ?)\^|\w\w \^|["']~|(?<!(\b[a-z]|[\d)]) ?)[<>=~]=)$/i, number: SHORT_VERSION, after: NO_UNIT },
  // 123abc4, 0x1f: a unit has no digits after it, and is not a run of hex digits
  { number: WHOLE, after: /^([a-z]+\d|[a-f]{3,}\b)/i },
];

/** Whether the number at that place in a text names something, and measures nothing. */
function isName(text: string, start: number, end: number): boolean {
  const digits = text.slice(start, end);
  const [left, right] = [text.slice(Math.max(0, start - CONTEXT), start), text.slice(end, end + CONTEXT)];
  return NAMES.some(({ before, number, after }) => {
    return (number?.test(digits) ?? true) && (after?.test(right) ?? true) && (before?.test(left) ?? true);
  });
}
