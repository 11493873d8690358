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
  /** For an edit of whole lines: its first, and those around it. What hardly varies in them is part of `where`. */
  landmarks?: string[];
  title: Replacement | string;
  spots: Spot[];
}

export function keyOf({ what, where }: Edit): string {
  return where === '' ? what : `${what}\0@${where}`;
}

/** For one word in the place of another: the step between two numbers, or the part that a name gains or loses. */
export function patternOf({ title, spots }: Edit): string | undefined {
  if (typeof title === 'string' || !spots[0]?.removed || !/^\w+ \w+$/.test(title.join(' '))) return undefined;
  const step = Number(title[1]) - Number(title[0]);
  if (step) return `numbers ${step > 0 ? '+' : ''}${step}`;
  const [start, end] = commonEnds(...title);
  const [lost, gained] = title.map((word) => word.slice(start, word.length - end));
  return lost === '' ? `names gain ${gained}` : gained === '' ? `names lose ${lost}` : undefined;
}
