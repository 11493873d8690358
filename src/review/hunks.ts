import type { TextDiff } from './diffChange';
import type { Row } from './rows';

/** A line of the new text around the rows, and what it was. The two differ where a row that is left out changed it. */
export interface ContextLine {
  from: number;
  newFrom: number;
  before: string | undefined;
  after: string;
}

/** Changed rows that follow each other, or the lines between them. */
export type Stretch = { rows: Row[] } | { same: ContextLine[] };

export interface Hunk {
  /** `@@ -3,7 +3,8 @@` */
  header: string;
  stretches: Stretch[];
}

/** Some or all rows of a diff, in order, with the lines of the new text around them. */
export function hunksOf({ after, rows: all }: TextDiff, rows: Row[], context: number): Hunk[] {
  const endOf = ({ newFrom, added }: Row): number => newFrom + Number(added !== undefined);
  const hunks: Hunk[] = [];
  for (let first = 0, last = 0; first < rows.length; first = ++last) {
    while (last + 1 < rows.length && rows[last + 1]!.newFrom - endOf(rows[last]!) <= 2 * context) last++;
    const head = rows[first]!;
    // A large text has only the lines that were read.
    const lead = after[head.newFrom - 1] === undefined ? 0 : Math.min(context, head.newFrom);
    const [start, newStart] = [Math.max(0, head.from - lead), head.newFrom - lead];
    let [at, newAt] = [start, newStart];
    const stretches: Stretch[] = [];
    const fillTo = (end: number): void => {
      // `flatMap` passes over the lines that were not read.
      const same = after.slice(newAt, end).flatMap((line, index) => contextLine(all, newAt + index, line));
      if (same.length > 0) stretches.push({ same });
      [at, newAt] = [at + same.length, newAt + same.length];
    };
    for (const row of rows.slice(first, last + 1)) {
      fillTo(row.newFrom);
      const stretch = stretches.at(-1);
      if (stretch && 'rows' in stretch) stretch.rows.push(row);
      else stretches.push({ rows: [row] });
      [at, newAt] = [at + Number(row.removed !== undefined), endOf(row)];
    }
    fillTo(newAt + context);
    const range = (from: number, to: number): string => `${to > from ? from + 1 : from},${to - from}`;
    hunks.push({ header: `@@ -${range(start, at)} +${range(newStart, newAt)} @@`, stretches });
  }
  return hunks;
}

function contextLine(rows: Row[], newFrom: number, after: string): ContextLine {
  let [passed, ahead] = [0, rows.length];
  while (passed < ahead) {
    const middle = (passed + ahead) >> 1;
    if (rows[middle]!.newFrom <= newFrom) passed = middle + 1;
    else ahead = middle;
  }
  const row = rows[passed - 1];
  if (!row) return { from: newFrom, newFrom, before: after, after };
  if (row.newFrom === newFrom && row.added !== undefined)
    return { from: row.from, newFrom, before: row.removed, after };
  const lost = Number(row.removed !== undefined) - Number(row.added !== undefined);
  return { from: newFrom + row.from - row.newFrom + lost, newFrom, before: after, after };
}
