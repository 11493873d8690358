import type { Edit } from './edit';
import type { Member } from './Member';

/** Edits that are alike: the first of them in each file that has one. */
export type Alike = [Example, ...Example[]];

export interface Example {
  member: Member;
  /** Which of the member's edits it is. */
  at: number;
  /** How often the file has it. */
  times: number;
  landmarks: string[];
  /** Other files have such an edit, but none in such a place. */
  isStray?: boolean;
  /** In how many ways its landmarks are rare. */
  rarities?: number;
  /** The first such edit of any file. `isVaried` says that others have other names in them. */
  form: Edit & { isVaried?: boolean };
}

export function areStrays(edits: Alike[]): boolean {
  return edits.length > 0 && edits.every(([{ isStray }]) => isStray);
}
