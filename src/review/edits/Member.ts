import type { Change } from '../../model/change';
import { sameText } from '../../text/encoding';
import { diffChange, type Diff } from '../diff/diffChange';
import { CONTEXT } from '../diff/hunks';
import type { ReviewEntry } from '../moves';
import type { Edit } from './edit';
import { findEdits, plainEdit } from './findEdits';

/** Past this, a diff costs more to make twice than to keep. */
const MANY_LINES = 10_000;

interface Analysis {
  diff?: Diff;
  edits: Edit[];
}

/** A file in a review. Few of thousands are ever shown, so its diff is not kept, and is worked out again if asked for. */
export class Member {
  /** Whether it has an edit that no other file has, and whether it has one that another has too. */
  isOdd = false;
  sharesEdits = false;
  /** `+3 -1`, for text that changed. */
  lines?: string;
  /** About how many lines its whole diff has, context included. */
  diffLength = 0;
  /** For a file that moved, from what its origin held. */
  readonly change?: Change;
  private kept?: Analysis;

  constructor(
    readonly entry: ReviewEntry,
    /** Its place among the entries. */
    readonly index: number,
  ) {
    const { change, origin } = entry;
    this.change = change && origin ? { ...change, before: origin.bytes, reason: 'mismatch' } : change;
  }

  get diff(): Diff | undefined {
    return (this.kept ??= this.analyse()).diff;
  }

  get edits(): Edit[] {
    return (this.kept ??= this.analyse()).edits;
  }

  analyse(): Analysis {
    const { change } = this;
    if (!change) return { edits: [] };
    const isMoved = this.entry.origin && sameText(change.before!, change.after!, change.exact ?? false);
    if (isMoved) return { edits: [plainEdit({ kind: 'moved file' }, 'moved')] };
    const diff = diffChange(change);
    const analysis = { diff, edits: findEdits(change, diff) };
    if ('bytes' in diff || diff.rows.length === 0) return analysis;
    let [added, removed, context, end] = [0, 0, 0, 0];
    for (const row of diff.rows) {
      context += Math.min(row.newFrom - end, added + removed > 0 ? 2 * CONTEXT : CONTEXT);
      end = row.newFrom + Number(row.added !== undefined);
      if (row.added !== undefined) added++;
      if (row.removed !== undefined) removed++;
    }
    this.lines = `+${added} -${removed}${diff.isPartial ? ' and more' : ''}`;
    this.diffLength = 1 + added + removed + context + Math.min(diff.after.length - end, CONTEXT);
    if (diff.after.length > MANY_LINES) this.kept = analysis;
    return analysis;
  }
}
