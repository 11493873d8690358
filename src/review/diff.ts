import chalk from 'chalk';
import type { Content } from '../text/output';
import { plural } from '../text/plural';
import { escapeCharacter, visible } from '../text/visible';
import { diffSequences, splitLines, UNENDED, type Edit } from './diffSequences';

const CONTEXT = 3;
const WIDTH = 160;
const LEAD = 40;

export interface DiffStyle {
  maxLines: number;
  /** Ends the line that says how much was cut. */
  whenCut?: string;
  colours?: chalk.Chalk;
}

/** A unified diff, as lines that are safe for a terminal. */
export function renderDiff(expected: Content, actual: Content, style: DiffStyle): string[] {
  if (typeof expected !== 'string' || typeof actual !== 'string' || expected === actual) {
    return describeBytes(Buffer.from(expected), Buffer.from(actual));
  }
  const { maxLines, whenCut = '', colours = chalk } = style;
  const diff = new Diff(splitLines(expected), splitLines(actual), colours);
  const { edits, isRough } = diffSequences(diff.before, diff.after);
  if (isRough) {
    const size = (text: string, lines: string[]): string => {
      return `${plural(lines.length, 'line')} (${plural(Buffer.byteLength(text), 'byte')})`;
    };
    const { from } = edits[0]!;
    return [
      `Too many differences for a diff: expected ${size(expected, diff.before)}, got ${size(actual, diff.after)}.`,
      `The first difference is at line ${from + 1}:`,
      ...[...diff.edited({ from, to: from + 1, newFrom: from, newTo: from + 1 })].map((render) => render()),
    ];
  }
  const lines: string[] = [];
  let cut = 0;
  for (const render of diff.hunks(edits)) {
    if (lines.length < maxLines) lines.push(render());
    else cut++;
  }
  return cut > 0 ? [...lines, colours.dim(`… ${plural(cut, 'more line')}${whenCut}`)] : lines;
}

/** Its lines come as functions, so that those past the limit are only counted. */
class Diff {
  constructor(
    readonly before: string[],
    readonly after: string[],
    private readonly colours: chalk.Chalk,
  ) {}

  *hunks(edits: Edit[]): Generator<() => string> {
    for (let first = 0, last = 0; first < edits.length; first = ++last) {
      while (last + 1 < edits.length && edits[last + 1]!.from - edits[last]!.to <= 2 * CONTEXT) last++;
      const [head, tail] = [edits[first]!, edits[last]!];
      const lead = Math.min(CONTEXT, head.from);
      const trail = Math.min(CONTEXT, this.before.length - tail.to);
      const range = (from: number, to: number): string => `${to > from ? from + 1 : from},${to - from}`;
      const ranges = `-${range(head.from - lead, tail.to + trail)} +${range(head.newFrom - lead, tail.newTo + trail)}`;
      yield () => this.colours.yellow(`@@ ${ranges} @@`);
      let at = head.from - lead;
      for (const edit of edits.slice(first, last + 1)) {
        yield* this.context(at, edit.from);
        yield* this.edited(edit);
        at = edit.to;
      }
      yield* this.context(at, at + trail);
    }
  }

  *edited({ from, to, newFrom, newTo }: Edit): Generator<() => string> {
    const [removed, added] = [this.before.slice(from, to), this.after.slice(newFrom, newTo)];
    // Jest's colours: what was expected is green, and what was received is red.
    for (const [sign, paint, lines, others] of [
      ['-', this.colours.green, removed, added],
      ['+', this.colours.red, added, removed],
    ] as const) {
      for (const [index, line] of lines.entries()) {
        yield () => paint(sign + showChanged(line, others[index]));
        if (line.endsWith(UNENDED)) yield () => this.colours.dim('\\ No newline at end of file');
      }
    }
  }

  private *context(from: number, to: number): Generator<() => string> {
    for (const line of this.before.slice(from, to)) {
      // After a blank, Jest would take `at …` for the start of the stack, and GitHub would take `::` for a command.
      yield () => this.colours.dim((/^\s*(at\s|::)/.test(line) ? '·' : ' ') + visible(cutAround(line, 0)));
    }
  }
}

function showChanged(line: string, other: string | undefined): string {
  const text = cutAround(line, other === undefined ? 0 : firstDifference(line, other));
  const body = text.trimEnd();
  const shown = visible(body) + visible(text.slice(body.length).replaceAll(' ', '·'));
  // A composed and a decomposed accent look the same.
  return line.normalize() === other?.normalize() ? shown.replace(/\p{M}/gu, escapeCharacter) : shown;
}

function cutAround(ended: string, position: number): string {
  const line = ended.endsWith(UNENDED) ? ended.slice(0, -1) : ended;
  if (line.length <= WIDTH) return line;
  const start = position < WIDTH - LEAD ? 0 : position - LEAD;
  return `${start > 0 ? '…' : ''}${line.slice(start, start + WIDTH)}${start + WIDTH < line.length ? '…' : ''}`;
}

function firstDifference(a: ArrayLike<unknown>, b: ArrayLike<unknown>): number {
  let index = 0;
  while (index < a.length && a[index] === b[index]) index++;
  return index;
}

function describeBytes(expected: Buffer, actual: Buffer): string[] {
  if (expected.equals(actual)) return [];
  const offset = firstDifference(expected, actual);
  const show = (bytes: Buffer): string => {
    return bytes.toString('hex', offset, offset + 16).replace(/..(?!$)/g, '$& ') || '(the end)';
  };
  return [
    `Binary content: expected ${plural(expected.length, 'byte')}, got ${plural(actual.length, 'byte')}.`,
    `The first difference is at offset ${offset}:`,
    `-${show(expected)}`,
    `+${show(actual)}`,
  ];
}
