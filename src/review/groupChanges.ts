import { groupBy } from '../model/groupBy';
import type { Entry } from '../model/run';
import { areStrays, type Alike, type Example } from './alike';
import { byLandmarks } from './byLandmarks';
import { keyOf, patternOf, type Edit } from './edit';
import { Member } from './Member';
import { withoutNames } from './words';

/** What is reviewed as one: the edits that only one file has, or edits that several files share. */
export interface Group {
  members: [Member, ...Member[]];
  edits: Alike[];
}

/**
 * Every edit of every entry is in exactly one group, so a file is in as many groups as it takes. The files with an
 * edit like no other come first, and then the shared edits, from the rarest.
 */
export function groupChanges(entries: Entry[]): Group[] {
  const found = new Map<string, Alike>();
  const members = entries.map((entry, index) => new Member(entry, index));
  for (const member of members) {
    member.isOdd = !member.entry.change;
    member.analyse().edits.forEach((edit, at) => {
      const { landmarks, title } = edit;
      const key = keyOf(edit);
      const alike = found.get(key);
      const last = alike?.at(-1);
      const form: Example['form'] = last?.form ?? edit;
      if (title[0] !== form.title[0] || title[1] !== form.title[1]) form.isVaried = true;
      if (last?.member === member && landmarks.every((text, index) => text === last.landmarks[index])) last.times++;
      else if (alike) alike.push({ member, at, times: 1, landmarks, form });
      else found.set(key, [{ member, at, times: 1, landmarks, form }]);
    });
  }

  const edits = byLandmarks([...found.values()]);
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

export function editOf({ member, at }: Example): Edit {
  return member.edits[at]!;
}

/** One thing done in several kinds of place goes together, and so do the things that were done to the same files. */
function sharedGroups(edits: Alike[]): Group[] {
  const byWhat = [...groupBy(edits, ([{ form }]) => form.what).values()];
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
  const families = groupBy(edits, ([{ form, isStray }]) => {
    return isStray ? `\0@${form.what}` : (patternOf(form) ?? withoutNames(keyOf(form)));
  });
  for (const family of families.values()) {
    // An edit that is only in an unusual place is less strange than one that is new.
    const count = membersOf(family).length + (areStrays(family) ? 0.5 : 0);
    for (const alike of family) kin.set(alike, count);
  }
  const ranked = groups.map((group) => {
    group.edits.sort((a, b) => kin.get(a)! - kin.get(b)! || a[0].times - b[0].times);
    const rarities = group.edits.reduce((most, [it]) => Math.max(most, it.rarities ?? 0), 0);
    const order = areStrays(group.edits) ? -rarities : group.edits.length || 1;
    return { group, kin: group.edits[0] ? kin.get(group.edits[0])! : 1, order };
  });
  return ranked.sort((a, b) => a.kin - b.kin || a.order - b.order).map(({ group }) => group);
}
