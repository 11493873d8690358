import { groupBy } from '../model/groupBy';
import type { Notice } from '../model/run';
import { visible } from '../text/visible';
import { showPath } from './changes';
import { describeTest } from './groups';

/** The test that a notice is about, what is wrong, and what to do. No line starts with users' text. */
export function describeNotice(root: string, notice: Notice): string[] {
  const file = notice.path && showPath(root, notice.path);
  const place = [describeTest(root, notice), file && !notice.message.includes(file) && file].filter(Boolean);
  return [[notice.kind, ...place].join('  '), `  – ${visible(notice.message)}`, `  – ${visible(notice.nextStep)}`];
}

/** The kinds take turns, so that a hundred of one do not hide another. */
export function firstNotices(notices: Notice[], count: number): Notice[] {
  const kinds = [...groupBy(notices, ({ kind }) => kind).values()];
  const ranked = kinds.flatMap((same) => same.slice(0, count).map((notice, turn) => ({ notice, turn })));
  const chosen = new Set(ranked.toSorted((a, b) => a.turn - b.turn).slice(0, count));
  return ranked.filter((item) => chosen.has(item)).map(({ notice }) => notice);
}
