import path from 'node:path';
import { groupBy } from '../../model/groupBy';
import { basesOf, foldName, pathOfId, relativeTo, splitExtension, TELLING_SUFFIX } from '../../model/paths';
import type { Claim } from '../../model/run';
import { caseFolders, stemOf } from '../../model/usage';
import { ignoreMatcher, inputMatcher } from '../globs';
import type { CaseTree } from './CaseTree';
import type { Suspect } from './Evidence';
import { newFilesOf } from './lostInputs';

const WORD = /[\p{L}\p{N}]/u;
const ENVIRONMENT_VALUE =
  /^((v|node-?|py|ts|es)?\d+|win(32|64|dows)?|linux|darwin|mac(os)?|osx|posix|unix|\w+bsd|x64|arm64|ci)$/i;

/** The unused files that are named as the checks name theirs, and have no input beside them. */
export function amongFileCases(tree: CaseTree): Suspect[] {
  const { evidence, discovery } = tree;
  const { base, ids, patterns, ignore, extensions } = discovery;
  if (!patterns) return [];
  const idsByStem = groupBy(ids, (id) => stemOf(pathOfId(base, id), extensions));
  const { suffixes, hasOverrides } = checksBeside(idsByStem, evidence.claims);
  const endings = extensions ?? [...new Set(ids.map((id) => path.extname(id)))];
  const isFinished = (stem: string): boolean =>
    hasOverrides.has(stem) && !idsByStem.get(stem)!.some((id) => tree.unfinished.has(id));

  /** Each stem whose expected file this may be, or an override of that. `a.in.css` ends in `.css`, and is an input. */
  const readingsOf = (file: string): { stem: string; expected: string }[] =>
    suffixes
      .filter((suffix) => file.endsWith(path.extname(`a${suffix}`)))
      .filter((suffix) => !endings.some((ending) => ending.length > suffix.length && file.endsWith(ending)))
      .flatMap((suffix) =>
        [...new Set(basesOf(file))]
          .filter((expected) => path.basename(expected).slice(1).endsWith(suffix))
          .map((expected) => ({ stem: expected.slice(0, -suffix.length), expected })),
      );
  const isOutput = (file: string): boolean => readingsOf(file).length > 0;
  const unused = tree.others.map((id) => pathOfId(base, id)).filter((file) => !evidence.isUsed(file));
  let matches: ((id: string) => boolean) | undefined;
  let ignores: typeof matches;
  const isInput = (file: string): boolean => (matches ??= inputMatcher(patterns, []))(relativeTo(base, file));

  // Partials count too, but where all inputs are called alike, the extension does not tell them from outputs.
  const mayBeInput = caseFolders(discovery) ? isInput : (file: string) => endings.some((own) => file.endsWith(own));
  const idle = [...idsByStem].flatMap(([stem, own]) => (isFinished(stem) ? [] : own.map((id) => pathOfId(base, id))));
  for (const file of [...idle, ...unused.filter((own) => mayBeInput(own) && !isOutput(own))])
    tree.unseenInputs.add(file);

  const parents = new Set([...idsByStem.keys()].map((stem) => path.dirname(path.dirname(stem))));
  return [...groupBy(unused.filter(isOutput), (file) => path.dirname(file))].flatMap(([folder, files]) => {
    const listed = evidence.list(folder).map(({ name, isFolder }) => ({ file: path.join(folder, name), isFolder }));
    // An input that is ignored, or that another suite discovers, still owns its files.
    const inputs = listed.flatMap(({ file, isFolder }) => (isFolder || isOutput(file) ? [] : file));
    const owners = new Set(inputs.flatMap((file) => [stemOf(file, extensions), splitExtension(file)[0]].map(foldName)));
    const subfolders = new Set(listed.flatMap(({ file, isFolder }) => (isFolder ? foldName(file) : [])));
    const namesakes = groupBy(listed, ({ file }) => splitExtension(file)[0]);

    const isOwned = (file: string, { stem, expected }: { stem: string; expected: string }): boolean => {
      if (file === expected) return owners.has(foldName(stem)) || subfolders.has(foldName(stem));
      // Stems have dots too. If the run has shown all of the case `a`, then `a.b.txt` is of a case `a.b` that has gone.
      const isShownWhole = isFinished(stem) && !hasOverrides.get(stem) && !tree.hasUnseenReads;
      return isShownWhole ? addsEnvironment(file, expected) : owners.has(foldName(stem)) || evidence.isUsed(expected);
    };

    return files.flatMap((file): Suspect[] => {
      const readings = readingsOf(file);
      if (readings.some((reading) => isOwned(file, reading))) return [];
      const lost = readings.filter(({ stem }) => endings.some((ending) => isInput(stem + ending)));
      if (lost.length === 0 || tree.isNamedByTest(path.basename(file)) || evidence.isOfProject(file)) return [];
      const lostInputs = lost.flatMap(({ stem }) => {
        const present = namesakes.get(stem)?.map((own) => path.basename(own.file)) ?? [];
        return newFilesOf(path.basename(stem), present, extensions);
      });
      const suspect = { path: file, folder: base, lostInputs: [...new Set(lostInputs)] };

      // A folder with no input is that of a lost case where the folders beside it hold cases. Any other may hold data.
      const isTelling = lost.some(({ stem, expected }) => TELLING_SUFFIX.test(expected.slice(stem.length)));
      if (isTelling || inputs.some(isInput)) return [suspect];
      if ((ignores ??= ignoreMatcher(ignore))(relativeTo(base, folder))) return [];
      if (parents.has(path.dirname(folder)) && !tree.hasUnseenReads) return [suspect];
      const doubt = `${relativeTo(base, file)} lies in a folder with no case. If it is data, add it to \`keep\``;
      return [{ ...suspect, doubt }];
    });
  });
}

/** Whether what `file` has beyond `base`, between dots, reads like platforms and versions. */
function addsEnvironment(file: string, base: string): boolean {
  const common = new Set(base.split('.'));
  return file.split('.').every((part) => common.has(part) || ENVIRONMENT_VALUE.test(part));
}

/** What the checked files have after the stem of their input, and for each stem with a check, whether one has overrides. */
function checksBeside(stems: Map<string, unknown>, claims: Claim[]) {
  const suffixes = new Set<string>();
  const hasOverrides = new Map<string, boolean>();
  for (const { path: file, first, listing } of claims) {
    const start = file.lastIndexOf(path.sep) + 1;
    let end = file.length - 1;
    while (end > start && (WORD.test(file[end]!) || !stems.has(file.slice(0, end)))) end--;
    if (end === start || listing) continue;
    const stem = file.slice(0, end);
    suffixes.add(file.slice(end));
    hasOverrides.set(stem, hasOverrides.get(stem) || first !== undefined);
  }
  return { suffixes: [...suffixes], hasOverrides };
}
