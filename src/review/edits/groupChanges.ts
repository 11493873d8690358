import { groupBy } from '../../model/groupBy';
import { firstWord, withoutNames } from '../diff/words';
import type { ReviewEntry } from '../moves';
import { keyOf, patternOf, type Edit } from './edit';
import { Member } from './Member';

/** One file's share of an edit. */
export interface Example {
  member: Member;
  /** Which of the member's edits it is. */
  at: number;
  /** How often the file has it. */
  times: number;
  landmarks: string[];
  /** The first such edit of any file. `isVaried` says that others have other names in them. */
  form: Edit & { isVaried?: boolean };
  /** No other file has this edit, or none in such a place. */
  isOwn?: boolean;
  /** For an edit that other files have too: how many of its landmarks stand out. */
  strayness?: number;
}

/** Edits that are alike, and in the same kind of place: the first of them in each file that has one. */
export type Alike = [Example, ...Example[]];

/** What one decision is about: some edits, and all the files that have any of them. */
export interface Group {
  members: [Member, ...Member[]];
  edits: Alike[];
  /** What its edits have in common, where they are not alike. */
  pattern?: string;
}

/** A landmark is read as it is, by its first word, and with its names left out. */
const READINGS = [(text: string) => text.trim(), firstWord, (text: string) => withoutNames(text.trim())];
/** A landmark with more values than this is just a name that varies. */
const MAX_PLACES = 12;
/** Where more values than this occur in just one file, one more is no surprise. */
const MAX_STRAYS = 3;
/** Fewer edits than this are no pattern. Whole lines take more, since any two statements may have the same shape. */
const [MIN_JOINED, MIN_JOINED_LINES] = [3, 6];

/**
 * Every edit of every entry is in exactly one group, so a file is in as many groups as it takes. The edits that only
 * one file has come first, from the smallest. Then come the shared edits, from the rarest.
 */
export function groupChanges(entries: ReviewEntry[]): Group[] {
  const members = entries.map((entry, index) => new Member(entry, index));
  const edits = byPlace(alikeIn(members));
  for (const alike of edits) {
    for (const { member } of alike) member[isOwn(alike) ? 'isOdd' : 'sharesEdits'] = true;
  }
  const patterns = patternGroups(edits);
  const joined = new Set(patterns.flatMap((group) => group.edits));
  const rest = edits.filter((alike) => !joined.has(alike));
  const lone = groupBy(rest.filter(isOwn), ([{ member }]) => member);
  const files = members.flatMap((member): Group[] => {
    return lone.has(member) || !member.change ? [{ members: [member], edits: lone.get(member) ?? [] }] : [];
  });
  const shared = byAction(rest.filter((alike) => !isOwn(alike))).map((same) => groupOf(same));
  const groups = bySameFiles([...joinStrays(files), ...patterns, ...shared]);
  const isOdd = (group: Group): boolean => group.members.length === 1 || group.edits.every(isOwn);
  const common = groups.filter((group) => !isOdd(group)).sort((a, b) => a.members.length - b.members.length);
  return [...smallestFirst(groups.filter(isOdd)), ...common];
}

export function groupOf(edits: Alike[], pattern?: string): Group {
  return { members: membersOf(edits), edits, pattern };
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

export function isOwn([first]: Alike): boolean {
  return first.isOwn === true;
}

export function areStrays(edits: Alike[]): boolean {
  return edits.length > 0 && edits.every(([{ strayness }]) => strayness);
}

export function byAction(edits: Alike[]): Alike[][] {
  return [...groupBy(edits, ([{ form }]) => keyOf(form.action)).values()];
}

/** All the instances of each edit, in the order of the files. */
function alikeIn(members: Member[]): Alike[] {
  const found = new Map<string, Alike>();
  for (const member of members) {
    member.analyse().edits.forEach((edit, at) => {
      const { landmarks, title } = edit;
      const key = keyOf(edit.action, edit.where);
      const alike = found.get(key);
      const last = alike?.at(-1);
      const form: Example['form'] = last?.form ?? edit;
      if (title[0] !== form.title[0] || title[1] !== form.title[1]) form.isVaried = true;
      if (last?.member === member && landmarks.every((text, index) => text === last.landmarks[index])) last.times++;
      else if (alike) alike.push({ member, at, times: 1, landmarks, form });
      else found.set(key, [{ member, at, times: 1, landmarks, form }]);
    });
  }
  return [...found.values()];
}

/**
 * Sorts the instances of each edit by their places, so that each place gets an example. If `false` becomes `true`
 * after `sourceMap` in every file, then `sourceMap` is not just any name, and after `isAdmin` is another place.
 */
function byPlace(edits: Alike[]): Alike[] {
  // Which landmarks are just names is learnt from all that did the same. Only lines that land are compared one by one.
  const families = groupBy(edits, (alike) => (alike[0].form.hasLanded ? alike : keyOf(alike[0].form.action)));
  return [...families.values()].flatMap((family) => {
    const places = placesOf(family.flat());
    return family.flatMap((alike) => {
      const isShared = alike[0].member !== alike.at(-1)!.member;
      return [...groupBy(alike, (example) => places.get(example)).values()].map((examples) => {
        const first = firstOfEachFile(examples);
        if (!isShared || first.length > 1) first[0].strayness = undefined;
        first[0].isOwn = !isShared || first[0].strayness !== undefined;
        return first;
      });
    });
  });
}

/** An instance's place is its rarest landmark, given as all the instances that have it. */
function placesOf(examples: Example[]): Map<Example, Example[]> {
  const places = new Map<Example, Example[]>();
  const countOf = (some: Example[]): number => some.reduce((sum, { times }) => sum + times, 0);
  const isOneFile = (some: Example[]): boolean => some.every(({ member }) => member === some[0]!.member);
  const count = countOf(examples);
  for (const [index, first] of examples[0]!.landmarks.entries()) {
    if (examples.every(({ landmarks }) => landmarks[index] === first)) continue;
    for (const read of READINGS) {
      const values = fewValuesOf(examples, index, read, Math.min(MAX_PLACES, count / 2));
      for (const same of values) {
        for (const it of same) if (same.length < (places.get(it)?.length ?? Infinity)) places.set(it, same);
      }
      const strays = values.filter((same) => isOneFile(same) && 2 * countOf(same) < count);
      if (strays.length <= MAX_STRAYS) for (const it of strays.flat()) it.strayness = (it.strayness ?? 0) + 1;
    }
  }
  return places;
}

/** The instances for each value of a landmark, or none if it has too many values. */
function fewValuesOf(examples: Example[], index: number, read: (text: string) => string, most: number): Example[][] {
  const values = new Map<string, Example[]>();
  for (const example of examples) {
    const value = read(example.landmarks[index] ?? '');
    (values.get(value) ?? values.set(value, []).get(value)!).push(example);
    if (values.size > most) return [];
  }
  return values.size > 1 ? [...values.values()] : [];
}

function firstOfEachFile([first, ...rest]: Alike): Alike {
  return [first, ...rest.filter(({ member }, at) => member !== (rest[at - 1] ?? first).member)];
}

/** Each edit is still shown, but seven names that gained one prefix do not take seven pages. */
function patternGroups(edits: Alike[]): Group[] {
  const patterns = groupBy(byAction(edits), (same) => JSON.stringify(patternOf(same[0]![0].form)));
  return [...patterns.values()].flatMap((all) => {
    const [{ form }] = all[0][0]!;
    const pattern = patternOf(form);
    // An edit that is common keeps its own page, or it would take the odd ones with it to the end.
    const rare = pattern ? all.filter((same) => membersOf(same).length <= all.length) : [];
    if (rare.length < (form.action.kind === 'lines' ? MIN_JOINED_LINES : MIN_JOINED)) return [];
    const group = groupOf(rare.flat(), pattern!.name);
    return group.members.length < MIN_JOINED ? [] : [group];
  });
}

function joinStrays(files: Group[]): Group[] {
  const strays = files.filter(({ edits }) => areStrays(edits));
  if (strays.length < MIN_JOINED) return files;
  const edits = strays.flatMap((group) => group.edits);
  return [...files.filter(({ edits }) => !areStrays(edits)), groupOf(edits, 'common edits in unusual places')];
}

/** What was done to the same files is one decision. */
function bySameFiles(groups: Group[]): Group[] {
  return [...groupBy(groups, ({ members }) => members.map(({ index }) => index).join()).values()].map((same) => {
    return same.length === 1 ? same[0] : { members: same[0].members, edits: same.flatMap((group) => group.edits) };
  });
}

/** A bug is small as a rule, and a rewrite is large. Only the edits that a file has to itself count. */
export function smallestFirst(groups: Group[]): Group[] {
  const weightOf = weigher(groups.flatMap((group) => group.edits).filter(isOwn));
  const ranked = groups.map((group) => {
    const own = group.edits.filter(isOwn).sort((a, b) => weightOf(a) - weightOf(b));
    const edits = [...own, ...group.edits.filter((alike) => !isOwn(alike))];
    // A file whose text changed, or that needs the user's hand, says more than a new one.
    const rank = edits.length > 0 && own.length === 0 ? 2 : Number(group.members[0].change?.reason === 'missing');
    // New files stay in the order of their names.
    const weight = rank === 1 ? 0 : own.reduce((sum, alike) => sum + weightOf(alike), 0);
    return { group: { ...group, edits }, rank, weight };
  });
  return ranked.sort((a, b) => a.rank - b.rank || a.weight - b.weight).map(({ group }) => group);
}

/** Many files can each have a small edit for one reason, so it counts once for each that differs only in its names. */
function weigher(edits: Alike[]): (alike: Alike) => number {
  const kinOf = ([{ form }]: Alike): string => {
    const { kind, removed = '', added = '' } = form.action;
    return keyOf({ kind, removed: withoutNames(removed), added: withoutNames(added) });
  };
  const files = new Map<Alike, number>();
  for (const kin of groupBy(edits, kinOf).values()) {
    const { length } = membersOf(kin);
    for (const alike of kin) files.set(alike, length);
  }
  return (alike) => (sizeOf(alike[0].form) * files.get(alike)!) / (alike[0].strayness ?? 1);
}

function sizeOf({ title }: Edit): number {
  return typeof title === 'string' ? title.length : title[0].trim().length + title[1].trim().length || 1;
}
