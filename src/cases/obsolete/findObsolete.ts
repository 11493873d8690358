// A file is obsolete if it is named like an output, is unused, and no skipped or ignored input owns or names it.
import path from 'node:path';
import { readFile, realPathOrSame, stat } from '../../disk/read';
import { orNothing } from '../../model/errors';
import { basesOf, GOLDEN_FOLDER, isWithin, relativeTo } from '../../model/paths';
import type { Entry, TestFileOutcome } from '../../model/run';
import { hasUnseenReads } from '../../model/usage';
import { digest } from '../../text/digest';
import { amongFileCases } from './amongFileCases';
import { amongFolderCases } from './amongFolderCases';
import { CaseTree } from './CaseTree';
import { Evidence, isUnfinished, type CompleteRun, type Suspect } from './Evidence';
import { inGoldenFolders } from './inGoldenFolder';

/** The files of a complete run that belong to no check, as far as can be told. */
export function findObsolete(run: CompleteRun): (Suspect & { entry: Entry })[] {
  const evidence = new Evidence(run);
  const trees = run.outcomes
    .flatMap(({ discoveries }) => discoveries)
    .flatMap((own) => (own.others.length + own.ignored.length > 0 ? new CaseTree(own, evidence) : []));
  const amongCases = trees.flatMap((tree) => [...amongFileCases(tree), ...amongFolderCases(tree)]);
  const golden = inGoldenFolders(evidence);
  if (amongCases.length + golden.length === 0) return [];

  // Trees can overlap. Then any may spare a file, and of two that suspect it the surer counts.
  const needed = new Set(trees.flatMap((tree) => tree.neededAmong(amongCases.map((own) => own.path))));
  const all = [...amongCases, ...golden].sort((a, b) => Number(!a.doubt) - Number(!b.doubt));
  // A test that is declared only on another platform still spells its path.
  for (const { file, strings } of run.modulesOf([...run.unwatched, ...run.outcomes.map(({ testFile }) => testFile)])) {
    for (const spelled of [file, ...strings.map((text) => path.join(file, '..', text))]) needed.add(spelled);
  }
  const throughLinks = new Evidence(run, realPathOrSame);
  const isLinked = (file: string): boolean => throughLinks.isUsed(file) && !evidence.isUsed(file);
  const doubts = new Map([...new Set(all.map(({ folder }) => folder))].map((own) => [own, doubtAbout(own, evidence)]));

  return [...new Map(all.map((suspect) => [suspect.path, suspect])).values()].flatMap((suspect) => {
    const { path: file, folder, lostInputs } = suspect;
    const bytes =
      !needed.has(file) && ![...basesOf(file)].some(isLinked) && stat(file, false)?.isFile() && readFile(file);
    if (!bytes) return [];
    const loose =
      !file.includes(GOLDEN_FOLDER) && trees.find((tree) => tree.doubt && isWithin(tree.discovery.base, file));
    const entry: Entry = { path: file, status: 'obsolete', digest: digest(bytes), lostInputs };
    return { ...suspect, entry, doubt: loose ? loose.doubt : (doubts.get(folder) ?? suspect.doubt) };
  });
}

/** Why the run may not have shown every use of the files in a folder. Where code was not seen, its source stands in. */
function doubtAbout(folder: string, { run, claims }: Evidence): string | undefined {
  const show = (file: string): string => relativeTo(run.rootDir, file);
  const free = claims.find(({ path: base, first = base, listing }) => {
    return !listing && ![...basesOf(first)].includes(base) && (isWithin(folder, base) || isWithin(folder, first));
  });
  if (free) return `${show(free.path)} has an overridePath, so those of other environments could have any name`;

  const others = run.outcomes.filter(({ discoveries }) => discoveries.every(({ base }) => base !== folder));
  const isOfCases = others.length < run.outcomes.length;
  for (const { file, text, unknownImport } of isOfCases ? run.modulesOf(run.unwatched) : []) {
    if (text.includes('discoverTest')) return `${show(file)} discovers cases where its reads are not watched`;
    if (unknownImport)
      return `${show(file)} imports ${unknownImport}, which Jest cannot resolve. Map it in moduleNameMapper`;
  }

  // A string that is the path of a file has spared that file. A skipped test may mean others beside it.
  const naming = (files: string[], why: string, evenFiles = false): string | undefined => {
    const isVague = (text: string, from: string): boolean =>
      leadsTo(folder, text, from) && (evenFiles || !statOf(from, text)?.isFile());
    const found = run
      .modulesOf(files)
      .find(({ file, strings }) => strings.some((text) => isVague(text, path.dirname(file))));
    return found && `${show(found.file)} names the folder, ${why}`;
  };
  const filesOf = (outcomes: TestFileOutcome[]): string[] => outcomes.map(({ testFile }) => testFile);
  return (
    naming(run.unwatched, 'and its reads are not watched outside the jest-remaster environment') ??
    naming(filesOf(others.filter(hasUnseenReads)), 'and a process that it starts may read there') ??
    naming(filesOf(others.filter(isUnfinished)), 'and a test that was skipped or failed may use files there', true)
  );
}

/** Whether a string in a module leads into the folder, or to one above it that does not hold the module too. */
function leadsTo(folder: string, text: string, from: string): boolean {
  const parts = text.split('/');
  const at = parts.indexOf(path.basename(folder));
  if (at < 0 && !folder.includes(parts.findLast(Boolean) ?? '\0')) return false;
  if (at < 0) return isWithin(path.join(from, text), folder) && !isWithin(path.join(from, text), from);
  // Unless it plainly leads to another folder of that name, it may be joined to anything.
  const meant = path.join(from, ...parts.slice(0, at + 1));
  return meant === folder || !statOf(meant)?.isDirectory();
}

/** Most strings are no paths, and some could not be. */
function statOf(...parts: string[]): ReturnType<typeof stat> {
  return orNothing(() => stat(path.join(...parts)));
}
