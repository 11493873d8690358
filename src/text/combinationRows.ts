import { andThen, mapInTurn, type Eventually } from '../model/eventually';
import { groupBy } from '../model/groupBy';
import { printInline } from './printers';
import { plural } from './strings';

// The file of `checkCombinations` has a row for each call: `qty: 1, country: "DE" => 4.75`.

interface TableRow {
  line: string;
  /** Each with its name: `qty: 1`. */
  inputs: string[];
  result: string;
}

const PLAIN_NAME = /^[\p{L}\p{N}_$-]+$/u;
// Anything that an editor or git may take for the end of a line, or for binary data.
const CONTROLS = /[\p{Cc}\u2028\u2029]/gu;
const SHORT_ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

// A string, a RegExp, a bracket, or what ends an input.
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|(?<=[ [{])\/(?:\\.|\[(?:\\.|[^\]\\])*\]|[^/\\[])+\/|[[\]{}()]|, | =>(?: |$)/g;

export function printInputs(inputs: [name: string, value: unknown][]): string {
  return inputs
    .map(([name, value]) => `${PLAIN_NAME.test(name) ? name : JSON.stringify(name)}: ${printInline(value)}`)
    .join(', ');
}

/** It is one line, whatever the two hold. */
export function printRow(inputs: string, result: string): string {
  return `${inputs} => ${result}`.replace(CONTROLS, (control) => {
    return SHORT_ESCAPES[control] ?? `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`;
  });
}

/**
 * How many rows have changed, come and gone, and which inputs each kind shares. A row is known by its inputs. One whose
 * new line `accepts` takes for its old one has not changed.
 */
export function describeChangedRows(
  before: string,
  after: string,
  accepts: (line: string, oldLine: string) => Eventually<boolean> = () => false,
): Eventually<string[]> {
  const [oldRows, newRows] = [parseRows(before), parseRows(after)];
  if (oldRows.length === 0 || newRows.length === 0) return [];
  const keyOf = ({ inputs }: TableRow): string => inputs.toSorted().join('\n');
  // Two values may print alike, as two anonymous functions do. Their rows are paired in order.
  const unpaired = groupBy(oldRows.toReversed(), keyOf);
  const differing: [row: TableRow, old: TableRow][] = [];
  const added: TableRow[] = [];
  for (const row of newRows) {
    const old = unpaired.get(keyOf(row))?.pop();
    if (!old) added.push(row);
    else if (old.result !== row.result) differing.push([row, old]);
  }
  const removed = [...unpaired.values()].flat();

  // An input that every row has says nothing about a change.
  const everywhere = sharedBy([...oldRows, ...newRows]);
  const describe = (count: string, rows: TableRow[]): string => {
    const shared = sharedBy(rows).filter((input) => !everywhere.includes(input));
    return shared.length > 0 ? `${count}, all with ${shared.join(', ')}` : count;
  };
  const verdicts = mapInTurn(differing, ([row, old]) => accepts(row.line, old.line));
  return andThen(verdicts, (accepted) => {
    const changed = differing.flatMap(([row], index) => (accepted[index] ? [] : row));
    return [
      describe(`${changed.length} of ${plural(newRows.length, 'row')} changed`, changed),
      ...(added.length > 0 ? [describe(`${plural(added.length, 'row')} added`, added)] : []),
      ...(removed.length > 0 ? [describe(`${plural(removed.length, 'row')} removed`, removed)] : []),
    ];
  });
}

function sharedBy(rows: TableRow[]): string[] {
  return rows[0]?.inputs.filter((input) => rows.every(({ inputs }) => inputs.includes(input))) ?? [];
}

/** Both sides are read from their text, since a normalizer may have changed the inputs too. Other lines are skipped. */
function parseRows(text: string): TableRow[] {
  return text.split('\n').flatMap((line) => {
    const inputs: string[] = [];
    let [depth, start] = [0, 0];
    TOKEN.lastIndex = 0;
    for (let match; (match = TOKEN.exec(line));) {
      const [token] = match;
      if ('([{'.includes(token)) depth++;
      else if (')]}'.includes(token)) depth--;
      else if (depth <= 0 && (token === ', ' || token.startsWith(' =>'))) {
        inputs.push(line.slice(start, match.index));
        start = TOKEN.lastIndex;
        if (token !== ', ') return { line, inputs, result: line.slice(start) };
      }
    }
    // A bracket in the message of an error, say, was never closed.
    const arrow = line.indexOf(' => ', start);
    return arrow === -1 ? [] : { line, inputs: [...inputs, line.slice(start, arrow)], result: line.slice(arrow + 4) };
  });
}
