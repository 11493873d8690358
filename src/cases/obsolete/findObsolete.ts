// A file is obsolete if it is named like an output, is unused, and no skipped or ignored input owns or names it.
import path from 'node:path';
import { readFile, realPathOrSame, stat } from '../../disk/read';
import { basesOf, idOfPath } from '../../model/paths';
import type { Entry } from '../../model/run';
import { caseFolders, type Discovery } from '../../model/usage';
import { digest } from '../../text/digest';
import { amongFileCases } from './amongFileCases';
import { amongFolderCases } from './amongFolderCases';
import { CaseTree } from './CaseTree';
import { Evidence, usedMatcher, type CompleteRun, type Findings } from './Evidence';
import { inGoldenFolders } from './inGoldenFolder';

/** `doubt` says why the file cannot be called obsolete for sure. `folder` is its tree. */
export interface UnusedFile {
  entry: Entry;
  folder: string;
  doubt?: string;
}

/** The files of a complete run that belong to no check. */
export function findObsolete(run: CompleteRun): UnusedFile[] {
  const evidence = new Evidence(run);
  const discoveries = run.outcomes.flatMap((outcome) => outcome.discoveries);
  const trees = [
    ...discoveries.flatMap((own) => (own.others.length + own.ignored.length > 0 ? inCaseTree(own, evidence) : [])),
    ...inGoldenFolders(evidence),
  ];
  // Of two trees that suspect one file, the surer counts.
  const all = trees.flatMap(({ suspects }) => suspects).sort((a, b) => Number(!a.doubt) - Number(!b.doubt));
  const suspects = [...new Map(all.map((suspect) => [suspect.path, suspect])).values()];
  if (suspects.length === 0) return [];

  // A test that is declared only on another platform still spells its path.
  const modules = run.modulesOf([...run.unwatched, ...run.outcomes.map(({ testFile }) => testFile)]);
  const spelled = new Set(
    modules.flatMap(({ file, strings }) => [file, ...strings.map((text) => path.join(file, '..', text))]),
  );
  const isReallyUsed = usedMatcher(run.outcomes, realPathOrSame);
  const isUsedByLink = (file: string): boolean =>
    [...basesOf(file)].some((own) => isReallyUsed(own) && !evidence.isUsed(own));
  const doubts = new Map<Findings, string | undefined>();
  const doubtOf = (tree: Findings) => (doubts.has(tree) ? doubts : doubts.set(tree, tree.doubt())).get(tree);

  return suspects.flatMap((suspect): UnusedFile[] => {
    const { path: file, lostInputs, doubt } = suspect;
    // Trees can overlap, and then each has a say. Discovery never looks into `__golden__`.
    const around = trees.filter((tree) =>
      suspect.name ? idOfPath(tree.folder, file) : tree.suspects.includes(suspect),
    );
    const isSpared = spelled.has(file) || around.some((tree) => tree.needs?.(suspect)) || isUsedByLink(file);
    const bytes = !isSpared && stat(file, false)?.isFile() && readFile(file);
    if (!bytes) return [];
    const tree = around.find(doubtOf) ?? around[0]!;
    const entry: Entry = { path: file, status: 'obsolete', digest: digest(bytes), lostInputs };
    return [{ entry, folder: tree.folder, doubt: doubtOf(tree) ?? doubt }];
  });
}

function inCaseTree(discovery: Discovery, evidence: Evidence): Findings[] {
  const tree = new CaseTree(discovery, evidence);
  const folders = caseFolders(discovery);
  const found = [
    ...(discovery.patterns ? [amongFileCases(tree)] : []),
    ...(folders ? [amongFolderCases(tree, folders)] : []),
  ];
  return found.map((own) => ({ ...own, folder: discovery.base, doubt: () => tree.doubt() }));
}
