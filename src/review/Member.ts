import type { Entry } from '../model/run';
import { diffChange, type Diff } from './diffChange';
import type { Edit } from './edit';
import { findEdits } from './findEdits';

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
  private kept?: Analysis;

  constructor(
    readonly entry: Entry,
    /** Its place among the entries. */
    readonly index: number,
  ) {}

  get diff(): Diff | undefined {
    return (this.kept ??= this.analyse()).diff;
  }

  get edits(): Edit[] {
    return (this.kept ??= this.analyse()).edits;
  }

  analyse(): Analysis {
    const { change } = this.entry;
    if (!change) return { edits: [] };
    const diff = diffChange(change);
    const analysis = { diff, edits: findEdits(change, diff) };
    if ('bytes' in diff || diff.rows.length === 0) return analysis;
    let [added, removed] = [0, 0];
    for (const row of diff.rows) {
      if (row.added !== undefined) added++;
      if (row.removed !== undefined) removed++;
    }
    this.lines = `+${added} -${removed}${diff.isPartial ? ' and more' : ''}`;
    if (diff.after.length > MANY_LINES) this.kept = analysis;
    return analysis;
  }
}
