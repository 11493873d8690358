import { commonEnds } from './contentOf';
import type { Row } from './rows';

export type Replacement = [removed: string, added: string];
export type Range = [from: number, to: number];

/** A row of a diff, and the characters of its old and its new line that matter. With no range, all of them do. */
export interface Spot {
  row: Row;
  removed?: Range;
  added?: Range;
}

/** One thing that was done to a file. */
export interface Edit {
  /** What was done, with placeholders for the names that it leaves alone or merely moves. */
  what: string;
  /** Where it was done, as far as that is part of the edit. Edits are alike when `what` and `where` are equal. */
  where: string;
  /** What stands around it. Edits that are otherwise alike are told apart where that is unusual. */
  landmarks: string[];
  /** It added or moved whole lines, so that their place is most of what there is to know. */
  hasLanded?: boolean;
  title: Replacement | string;
  spots: Spot[];
}

/** How `what` starts for a line number that changed. */
export const LINE_SHIFT = '\0line ';
const ONE_WORD = /^(?:\w+|\d*\.\d\w*)$/;

export function keyOf({ what, where }: Edit): string {
  return where === '' ? what : `${what}\0@${where}`;
}

/** For one word in the place of another: the step between two numbers, a new case, or a part that is gained or lost. */
export function patternOf({ what, title, spots }: Edit): string | undefined {
  if (what.startsWith(LINE_SHIFT)) return 'line numbers shift';
  if (typeof title === 'string' || !spots[0]?.removed || !title.every((word) => ONE_WORD.test(word))) return undefined;
  const [before, after] = title;
  if (after === before.toUpperCase()) return 'names turn upper case';
  if (after === before.toLowerCase()) return 'names turn lower case';
  const step = Number((Number(after) - Number(before)).toFixed(9));
  if (step) return `numbers ${step > 0 ? '+' : ''}${step}`;
  const [start, end] = commonEnds(before, after);
  const [lost, gained] = title.map((word) => word.slice(start, word.length - end));
  const kind = step === 0 ? 'numbers' : 'names';
  return lost === '' ? `${kind} gain ${gained}` : gained === '' ? `${kind} lose ${lost}` : undefined;
}
