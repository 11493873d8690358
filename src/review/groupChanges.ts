import { groupBy } from '../model/groupBy';
import type { Entry } from '../model/run';
import { diffChange, type Diff } from './diffChange';
import { keyOf, patternOf, type Edit } from './edit';
import { findEdits } from './findEdits';
import { replaceNames } from './words';

export interface Member {
  entry: Entry;
  /** Its place among the entries. */
  index: number;
  diff?: Diff;
  /** Whether it has an edit that no other file has. */
  isOdd: boolean;
  /** Whether it has an edit that another file has too. */
  sharesEdits?: boolean;
}

/** Edits that are alike: the first of them in each file that has one. */
export type Alike = [Example, ...Example[]];

export interface Example {
  member: Member;
  edit: Edit;
  /** How often the file has it. */
  times: number;
}

/** What is reviewed as one: the edits that only one file has, or edits that several files share. */
export interface Group {
  members: [Member, ...Member[]];
  edits: Alike[];
}

/** A landmark with more values than this is just a name that varies. */
const MAX_LANDMARK_VALUES = 4;

/**
 * Every edit of every entry is in exactly one group, so a file is in as many groups as it takes. The files with an
 * edit like no other come first, and then the shared edits, from the rarest.
 */
export function groupChanges(entries: Entry[]): Group[] {
  const found = new Map<string, Alike>();
  const members = entries.map((entry, index) => {
    const { change } = entry;
    const member: Member = { entry, index, diff: change && diffChange(change), isOdd: !change };
    for (const edit of change ? findEdits(change, member.diff!) : []) {
      const key = keyOf(edit);
      const alike = found.get(key);
      const last = alike?.at(-1);
      if (last?.member === member && !edit.landmarks) last.times++;
      else if (alike) alike.push({ member, edit, times: 1 });
      else found.set(key, [{ member, edit, times: 1 }]);
    }
    return member;
  });

  const edits = [...found.values()].flatMap((alike) => (alike[0].edit.landmarks ? byLandmarks(alike) : [alike]));
  const lone = groupBy(
    edits.filter((alike) => alike.length === 1),
    ([{ member }]) => member,
  );
  for (const member of lone.keys()) member.isOdd = true;
  const shared = sharedGroups(edits.filter((alike) => alike.length > 1));
  for (const group of shared) for (const member of group.members) member.sharesEdits = true;
  const odd = members.filter(({ isOdd }) => isOdd);
  const ownGroups = odd.map((member): Group => ({ members: [member], edits: lone.get(member) ?? [] }));
  return [...strangestFirst(ownGroups, edits), ...shared];
}

/** The files that have any of these edits, in the order of the entries. */
export function membersOf(edits: Alike[]): Group['members'] {
  const members = new Set<Member>();
  for (const alike of edits) for (const { member } of alike) members.add(member);
  return [...members].sort((a, b) => a.index - b.index) as Group['members'];
}

/** The one that a page shows. A file with an edit of its own is the likeliest to be rejected by then. */
export function exampleOf(alike: Alike): Example {
  return alike.find(({ member }) => !member.isOdd) ?? alike[0];
}

/** If a line lands after `open()` in every file but one, then `open` is not just any name. */
function byLandmarks(examples: Alike): Alike[] {
  const most = Math.min(MAX_LANDMARK_VALUES, Math.ceil(examples.length / 2));
  const telling = [...examples[0].edit.landmarks!.keys()].filter((index) => {
    return new Set(examples.map(({ edit }) => edit.landmarks![index])).size <= most;
  });
  const sorts = groupBy(examples, ({ edit }) => telling.map((index) => edit.landmarks![index]).join('\n'));
  return [...sorts.values()].map((sort) => {
    const inFiles = [...groupBy(sort, ({ member }) => member).values()];
    return inFiles.map((own) => ({ ...own[0], times: own.length })) as Alike;
  });
}

/** One thing done in several kinds of place goes together, and so do the things that were done to the same files. */
function sharedGroups(edits: Alike[]): Group[] {
  const byWhat = [...groupBy(edits, ([{ edit }]) => edit.what).values()];
  const groups = byWhat.map((edits) => ({ members: membersOf(edits), edits }));
  return [...groupBy(groups, ({ members }) => members.map(({ index }) => index).join()).values()]
    .map((same) => ({ members: same[0].members, edits: same.flatMap((group) => group.edits) }))
    .sort((a, b) => a.members.length - b.members.length);
}

/**
 * Many files can each have an edit of their own for one reason, such as a prefix for a name. A file whose edit does
 * not even resemble another comes before those.
 */
function strangestFirst(groups: Group[], edits: Alike[]): Group[] {
  if (groups.length < 2) return groups;
  const kin = new Map<Alike, number>();
  const families = groupBy(edits, ([{ edit }]) => patternOf(edit) ?? replaceNames(keyOf(edit), () => 'x'));
  for (const family of families.values()) {
    const { length } = membersOf(family);
    for (const alike of family) kin.set(alike, length);
  }
  const ranked = groups.map((group) => {
    group.edits.sort((a, b) => kin.get(a)! - kin.get(b)! || a[0].times - b[0].times);
    return { group, kin: group.edits[0] ? kin.get(group.edits[0])! : 1, count: group.edits.length || 1 };
  });
  return ranked.sort((a, b) => a.kin - b.kin || a.count - b.count).map(({ group }) => group);
}
