import { rowsShown } from './diff';
import { keyOf } from './edit';
import { MAX_DIFFS, styleOf, type Shown, type View } from './failures';
import { findEdits } from './findEdits';
import { WIDTH } from './pieces';

const ALWAYS_IN_FULL = 3;

/** Remembers which edits the failures of one test file have shown. */
export class Repeats {
  private readonly inFull = new Set<string>();
  private readonly edits = new Set<string>();

  /** Whether a test has nothing new to show. If it has, that counts as shown from here on. */
  isRepeat(test: string, shown: Shown[], view: View): boolean {
    // A test that is retried or planned anew gets a new message, in the place of the one that showed its edits.
    if (view.expand || this.inFull.has(test)) return false;
    const changed = shown.filter(({ change }) => change.reason !== 'missing');
    const isKnown = ({ change, comparison, diff }: Shown): boolean =>
      !comparison?.problem && findEdits(change, diff()).every((edit) => this.edits.has(keyOf(edit)));
    if (this.inFull.size >= ALWAYS_IN_FULL && changed.every(isKnown)) return true;

    this.inFull.add(test);
    for (const { change, diff } of shown.slice(0, MAX_DIFFS)) {
      const rows = rowsShown(diff(), styleOf(view));
      for (const edit of change.reason === 'missing' ? [] : findEdits(change, diff())) {
        // A long line is shown only at its first edit, so that one uses the row up.
        const isSeen = edit.spots.every(({ row, removed }) => {
          const isLong = Math.max(row.removed?.length ?? 0, row.added?.length ?? 0) > WIDTH;
          return isLong ? removed !== undefined && rows.delete(row) : rows.has(row);
        });
        if (isSeen) this.edits.add(keyOf(edit));
      }
    }
    return false;
  }
}
