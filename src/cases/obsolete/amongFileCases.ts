import path from 'node:path';
import { groupBy } from '../../model/groupBy';
import { basesOf, foldName, pathOfId, relativeTo, splitExtension, TELLING_SUFFIX } from '../../model/paths';
import type { Claim } from '../../model/run';
import type { Discovery } from '../../model/usage';
import { globs } from '../lazyGlobs';
import type { CaseTree } from './CaseTree';
import type { Evidence, Named, Suspects } from './Evidence';
import { idleCaseMatcher } from './idleCases';
import { newFilesOf } from './lostInputs';
import { addsEnvironment } from './Usage';

const WORD = /[\p{L}\p{N}]/u;

interface Reading {
  stem: string;
  suffix: string;
}

/** The files that are named as the checks name theirs, and have no input beside them. */
export function amongFileCases(discovery: Discovery, tree: CaseTree, evidence: Evidence): Suspects {
  const { base, ids, patterns = [], ignore } = discovery;
  const idsByStem = groupBy(ids, (id) => splitExtension(pathOfId(base, id))[0]);
  const claims = evidence.claims.filter((claim) => claim.path.startsWith(base));
  const { suffixes, hasOverrides } = checksBeside(idsByStem, claims);
  const unused = discovery.others
    .filter((id) => readingsOf(path.posix.basename(id), suffixes).length > 0)
    .map((id) => pathOfId(base, id))
    .filter((file) => !evidence.usage.coversStrictly(file));
  const suspects: Suspects = new Map();
  if (unused.length === 0) return suspects;

  const matches = globs().inputMatcher(patterns, ignore);
  const isInput = (folder: string, name: string): boolean => matches(relativeTo(base, path.join(folder, name)));
  const extensions = [...new Set(ids.map((id) => path.extname(id)))];
  const withInputs = new Set([...idsByStem.keys()].map((stem) => path.dirname(stem)));
  /** Whether the run has shown all the files of a case. */
  const isSettled = (stem: string): boolean =>
    hasOverrides.get(stem) === false &&
    !tree.hasUnseenReads &&
    !idsByStem.get(stem)!.some((id) => tree.isUnfinished(id));

  for (const [folder, files] of groupBy(unused, (file) => path.dirname(file))) {
    // An input that is ignored, or that another suite discovers, still owns its files.
    const mayOwn = ({ name, isFolder }: Named): boolean =>
      isFolder || readingsOf(name, suffixes).length === 0 || isInput(folder, name);
    const owners = groupBy(evidence.list(folder).filter(mayOwn), ({ name, isFolder }) =>
      foldName(isFolder ? name : splitExtension(name)[0]),
    );
    const byStem = groupBy(
      evidence.list(folder).map(({ name }) => name),
      (name) => splitExtension(name)[0],
    );
    const isOwned = (name: string, { stem, suffix }: Reading): boolean => {
      const found = owners.get(foldName(stem)) ?? [];
      if (name === stem + suffix) return found.length > 0;
      // `a.b.txt` is of a case `a.b` that has gone, unless it may be an override or an input of the case `a`.
      if (found.every(({ isFolder }) => isFolder)) return false;
      return !isSettled(path.join(folder, stem)) || addsEnvironment(name, stem + suffix);
    };

    for (const file of files) {
      const name = path.basename(file);
      const readings = readingsOf(name, suffixes);
      if (readings.some((reading) => isOwned(name, reading))) continue;
      const lost = readings.filter(
        ({ stem, suffix }) =>
          (withInputs.has(folder) || TELLING_SUFFIX.test(suffix)) &&
          extensions.some((extension) => isInput(folder, stem + extension)),
      );
      if (lost.length === 0 || tree.isNamedByTest(name) || evidence.isOfProject(file)) continue;
      const stems = new Set(lost.map(({ stem }) => stem));
      suspects.set(
        file,
        [...stems].flatMap((stem) => newFilesOf(stem, byStem.get(stem) ?? [])),
      );
    }
  }
  if (suspects.size === 0) return suspects;

  const idle = [...idsByStem].flatMap(([stem, own]) => (hasOverrides.has(stem) ? [] : own));
  const mayBeNeeded = idleCaseMatcher(discovery, idle);
  return new Map([...suspects].filter(([file]) => !mayBeNeeded(file)));
}

/** Each way to read a name as that of an input's expected file, or of an override of it. */
function readingsOf(name: string, suffixes: string[]): Reading[] {
  return suffixes
    .filter((suffix) => name.endsWith(path.extname(`a${suffix}`)))
    .flatMap((suffix) =>
      [...new Set(basesOf(name))].flatMap((base) =>
        base.endsWith(suffix) && base !== suffix ? { stem: base.slice(0, -suffix.length), suffix } : [],
      ),
    );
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
