import path from 'node:path';
import { isLitter, walk } from '../../disk/read';
import { EXPECTED_NAME, pathOfId, splitsOf } from '../../model/paths';
import { caseFolders } from '../../model/usage';
import { ExpectedNames } from '../ExpectedNames';
import { isProjectFile } from '../projectFiles';
import type { CaseTree } from './CaseTree';
import type { Suspect } from './Evidence';
import { anythingBut } from './lostInputs';

/** The expected files that a checked case no longer uses, and those of a folder that has lost its input. */
export function amongFolderCases(tree: CaseTree): Suspect[] {
  const { evidence, discovery } = tree;
  const { base, ids, ignored } = discovery;
  const folders = caseFolders(discovery);
  if (!folders) return [];
  // An ignored folder is a case that did not run, and keeps all that is in it.
  const others = [...discovery.others, ...ignored.filter((id) => !id.endsWith('/'))];
  const names = new ExpectedNames({ base, ids: folders }, evidence.claims);
  const unfinished = new Set(folders.filter((_, index) => tree.unfinished.has(ids[index]!)));
  // Where the checks use other names, an `expected.json` may be for a process that the test starts.
  const isConventional = !tree.hasUnseenReads || names.usesConvention();
  const isExpected = (name: string): boolean => names.includes(name) || (isConventional && EXPECTED_NAME.test(name));
  let hasLostInput: ((folder: string) => boolean) | undefined;

  const suspects = (names.checked.size > 0 ? others : []).flatMap((id): Suspect[] => {
    const file = pathOfId(base, id);
    const [owner, inner] = [...splitsOf(id)].find(([, own]) => isExpected(own)) ?? [];
    if (!owner || !inner || evidence.isCovered(file)) return [];
    // The tests spell the names of their checks too.
    if (!names.includes(inner) && tree.isNamedByTest(path.basename(file))) return [];
    // All that lies in an expected tree is output.
    if (!inner.includes('/') && evidence.isOfProject(file)) return [];
    if (names.checked.has(owner)) return unfinished.has(owner) ? [] : [{ path: file, folder: base, lostInputs: [] }];
    if (!(hasLostInput ??= lostInputMatcher(tree, folders, [...names.checked], isExpected))(owner)) return [];
    const present = evidence.list(pathOfId(base, owner)).map((entry) => entry.name);
    return [{ path: file, folder: base, lostInputs: anythingBut(present, inner.split('/').length - 1) }];
  });
  // What it does not suspect may be an input, and another tree may suspect it.
  const suspected = new Set(suspects.map((suspect) => suspect.path));
  for (const id of discovery.patterns ? [] : tree.others) {
    const isSeen =
      !tree.hasUnseenReads &&
      [...splitsOf(id)].some(([folder]) => names.checked.has(folder) && !unfinished.has(folder));
    if (!isSeen && !suspected.has(pathOfId(base, id))) tree.unseenInputs.add(pathOfId(base, id));
  }
  return suspects;
}

/** Tells a folder that has lost its input from one that is left out on purpose, or is no case at all. */
function lostInputMatcher(
  { evidence, discovery: { base } }: CaseTree,
  folders: string[],
  checked: string[],
  isExpected: (name: string) => boolean,
): (folder: string) => boolean {
  const list = (id: string) => evidence.list(pathOfId(base, id));
  const holdsOnlyExpected = (id: string, name: string): boolean =>
    [...walk(pathOfId(base, `${id}/${name}`), () => true, `${name}/`)].every(
      (found) => found.entry.isDirectory() || isLitter(found.entry.name) || isExpected(found.id),
    );
  const inputsOf = (id: string): string[] =>
    list(id).flatMap(({ name, isFolder }) => ((isFolder ? holdsOnlyExpected(id, name) : isExpected(name)) ? [] : name));
  // Options are looked for from the base down. Where some case has nothing else, they are inputs like any other.
  const isNoteOrOptions = (name: string): boolean => isProjectFile(name) || evidence.isUsed(pathOfId(base, name));
  const usual = checked.map(inputsOf);
  const isInput = usual.some((own) => own.every(isNoteOrOptions))
    ? () => true
    : (name: string) => !isNoteOrOptions(name);
  const known = new Set(usual.flat());
  const required = usual[0]!.filter((name) => isInput(name) && usual.every((own) => own.includes(name)));
  const cases = new Set(folders);
  const groups = new Set(folders.flatMap((id) => [...splitsOf(id)].map(([folder]) => folder)));
  const isGroup = (id: string): boolean =>
    groups.has(id) || list(id).every((own) => own.isFolder || isNoteOrOptions(own.name));

  return (id) => {
    // It has cases below it, or is a part of one that discovery has left out.
    if (groups.has(id) || ![...splitsOf(id)].every(([above]) => isGroup(above))) return false;
    const left = inputsOf(id).filter(isInput);
    const isMissed = required.some((name) => !left.includes(name) && evidence.isUsed(pathOfId(base, `${id}/${name}`)));
    // A case with no check may have been filtered out, perhaps only in this environment.
    if (cases.has(id)) return isMissed && left.length === 0;
    return left.every((name) => isMissed && known.has(name));
  };
}
