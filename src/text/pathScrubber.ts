import type { Normalizer } from '../model/options';
import { escapeRegExp } from './strings';

interface LabelledPath {
  /** An absolute path of any system. */
  path: string;
  label: string;
}

const NAME = String.raw`[\p{L}\p{N}_@~+-]`;
// These are matched backwards, so a look ahead is cheapest at the left.
const MID_PATH = [
  String.raw`[\p{L}\p{M}\p{N}_.~](?:-|\+\+|/)?`,
  // A wildcard, or the end of a variable or a parameter: `${HOME}`, `$(pwd)`, `%HOME%`, `"$HOME"`, `[id]`.
  String.raw`[*?})\]%]|\$\{?\w{1,64}\}?["']`,
  // The start of a web address, and a placeholder.
  String.raw`:/|<(?:root|tmp|cwd|redacted|uuid|timestamp|[\w-]{1,40}-\d{1,9})>`,
  // `<rootDir>`, unless it is a tag that closes.
  String.raw`(?!<[\w-]+>[^<]{0,4096}</)<[\w-]{0,40}(?:[Dd]ir|DIR|[Rr]oot|ROOT|[Hh]ome|HOME|[Ff]older)>`,
  // The route in a web address.
  String.raw`[^\s#]#|/#!`,
  // An import's alias, but not the file of `curl -d @/tmp/x` or of the stack frame `@/tmp/x.js:1:2`.
  String.raw`(?<![^\s"'\x60(])(?<!\s--?[\w-]{1,20} ["']?)(?!@[^\s:@]{1,300}:\d)@`,
].join('|');
// An escaped newline, a colour, a compiler's flag or Markdown's bold may come right before a path all the same.
const LEAD_IN = String.raw`(?<=\\[nrt]|\[[\d;]{0,20}m|(?:^|\s)-[A-Za-z])|(?<=(?:^|\s)\*\*)(?=[^*\n]{1,300}(?<!/)\*\*(?![*/]))`;
const BEFORE = `(?:(?<!${MID_PATH})|${LEAD_IN})`;
// A path of several folders does not follow a log's `[INFO]` or a dash by chance, as `/tmp` does `pages/[id]`.
const BEFORE_LONG = String.raw`${BEFORE}|(?<=[\])@#-])(?<!\$\(\w{1,64}\))`;
const AFTER = String.raw`(?!\.?${NAME})`;
const REST = /[\\/][^\s"'`<>|:;,*?]*/y;

export function pathScrubber(places: LabelledPath[]): Normalizer {
  // The longest goes first, since the project may lie in the temp directory.
  const known = places.filter(({ path }) => /[\\/][^\\/]/.test(path)).sort((a, b) => b.path.length - a.path.length);
  if (known.length === 0) return (text) => text;
  const pattern = new RegExp(`(?:${known.map(({ path }) => `(${spellingsOf(path)})`).join('|')})${AFTER}`, 'gu');
  const starts = known.map(({ path }) => new RegExp(/.[\\/]./.test(path) ? BEFORE_LONG : BEFORE, 'uy'));

  return (text) => {
    let [result, copied] = ['', 0];
    // Backslashes before this index belong to the path that was scrubbed last.
    let restEnd = 0;
    let isWindows = false;
    const copyUpTo = (end: number): string => {
      const split = Math.max(copied, Math.min(end, restEnd));
      return withSlashes(text.slice(copied, split), isWindows) + text.slice(split, end);
    };
    for (const match of text.matchAll(pattern)) {
      const found = match.slice(1).findIndex((group) => group !== undefined);
      const start = starts[found]!;
      start.lastIndex = match.index;
      if (!start.test(text) || (copied > 0 && match.index === copied)) continue;
      const { label, path } = known[found]!;
      result += copyUpTo(match.index) + label;
      copied = REST.lastIndex = match.index + match[0].length;
      isWindows = path.includes('\\');
      if (copied >= restEnd && REST.test(text)) restEnd = REST.lastIndex;
    }
    return result + copyUpTo(text.length);
  };
}

/** As it is, with the other slash, escaped in JSON, or in a `file:` URL. */
function spellingsOf(path: string): string {
  const isWindows = path.includes('\\');
  const names = path.replace(/[\\/]+$/, '').split(isWindows ? /[\\/]/ : '/');
  const spelled = names.map((name, index) => {
    if (index === 0 && /^[a-z]:$/i.test(name))
      return `(?:(?<=file://)/)?[${name[0]!.toLowerCase()}${name[0]!.toUpperCase()}]:`;
    const encoded = encodeURI(name.toWellFormed());
    return encoded === name ? escapeRegExp(name) : `(?:${escapeRegExp(name)}|${escapeRegExp(encoded)})`;
  });
  return spelled.join(isWindows ? String.raw`(?:\\{1,2}|/)` : '/');
}

function withSlashes(rest: string, isWindows: boolean): string {
  // Outside Windows, a path in a quoted string is followed by `\n` more often than it holds a backslash.
  if (!isWindows && !/\\(?![nrt]|u[\da-f]{4}|$)/.test(rest)) return rest;
  // A path whose separators are doubled is in a quoted string, where a single backslash starts an escape.
  return rest.startsWith('\\\\') ? rest.replaceAll('\\\\', '/') : rest.replace(/\\(?!$)/g, '/');
}
