import { digest } from '../../text/digest';
import type { Row } from '../diff/rows';
import { commonEnds } from '../diff/sequences';
import { shapeOf } from '../diff/words';

export type Replacement = [removed: string, added: string];
export type Range = [from: number, to: number];

/** A row of a diff, and the characters of its old and its new line that matter. With no range, all of them do. */
export interface Spot {
  row: Row;
  removed?: Range;
  added?: Range;
}

/** What an edit does, with placeholders for the names that it leaves alone or merely moves. */
export interface Action {
  kind: 'words' | 'lines' | 'moved lines' | 'line number' | 'wrap' | 'file' | 'moved file' | 'redundant';
  removed?: string;
  added?: string;
}

/** One thing that was done to a file. */
export interface Edit {
  action: Action;
  /** Where it was done, as far as that is part of the edit. Edits are alike when this and the action are equal. */
  where: string;
  /** What stands around it. Edits that are alike get an example for each kind of place. */
  landmarks: string[];
  /** It added or moved whole lines, so that their place is most of what there is to know. */
  hasLanded?: boolean;
  /** The text that it replaced, or else a description. */
  title: Replacement | string;
  spots: Spot[];
}

/** What stands for a name that the file's other edits move, if they do. */
export type KnownNames = (name: string) => string | undefined;

const MAX_KEY = 1000;
const ONE_WORD = /^(?:\w+|\d*\.\d\w*)$/;

/** Equal for equal actions, and with `where` for edits that are alike. */
export function keyOf({ kind, removed = '', added = '' }: Action, where = ''): string {
  const key = `${kind} ${removed.length} ${added.length} ${removed}${added}${where}`;
  // A Map hashes a long string by its length alone.
  return key.length > MAX_KEY ? digest(key) : key;
}

/** What edits have in common that are not alike, but only differ in their names or numbers. */
interface Pattern {
  name: string;
  /** Of the items that were dropped or added. */
  shape?: string;
}

export function patternOf({ action, title }: Edit): Pattern | undefined {
  if (action.kind === 'line number') return { name: 'line numbers shift' };
  if (typeof title === 'string' || action.kind === 'file') return undefined;
  if (!action.removed !== !action.added) {
    const name = `${action.kind === 'lines' ? 'lines' : 'items'} ${action.added ? 'added' : 'dropped'}`;
    const text = action.kind === 'lines' ? title.join('') : (action.added || action.removed)!.replaceAll('\0', '');
    return { name, shape: shapeOf(text) };
  }
  const name = action.kind === 'words' && title.every((word) => ONE_WORD.test(word)) && patternOfWord(title);
  return name ? { name } : undefined;
}

/** The step between two numbers, a new case, or a part that is gained or lost. */
function patternOfWord([before, after]: Replacement): string | undefined {
  if (after === before.toUpperCase()) return 'names turn upper case';
  if (after === before.toLowerCase()) return 'names turn lower case';
  const step = Number((Number(after) - Number(before)).toFixed(9));
  if (step) return `numbers ${step > 0 ? '+' : ''}${step}`;
  const [start, end] = commonEnds(before, after);
  const [lost, gained] = [before, after].map((word) => word.slice(start, word.length - end));
  const kind = step === 0 ? 'numbers' : 'names';
  return lost === '' ? `${kind} gain ${gained}` : gained === '' ? `${kind} lose ${lost}` : undefined;
}
