import path from 'node:path';
import { EXPECTED_NAME, pathOfId, splitsOf } from '../../model/paths';
import type { Discovery } from '../../model/usage';
import { ExpectedNames } from '../ExpectedNames';
import type { CaseTree } from './CaseTree';
import type { Evidence, Suspects } from './Evidence';
import { anythingBut } from './lostInputs';
import { UncheckedFolders } from './UncheckedFolders';

/** The expected files that a checked case no longer uses, and those of a folder that has lost its input. */
export function amongFolderCases(discovery: Discovery, tree: CaseTree, evidence: Evidence): Suspects {
  const { base, others } = discovery;
  const names = new ExpectedNames(discovery, evidence.claims);
  const suspects: Suspects = new Map();
  if (names.checked.size === 0) return suspects;

  // Where the checks use other names, an `expected.json` may be for a process that the test starts.
  const isConventional = !tree.hasUnseenReads || names.usesConvention();
  const isExpected = (name: string): boolean => names.includes(name) || (isConventional && EXPECTED_NAME.test(name));
  const folders = new UncheckedFolders(discovery, [...names.checked], isExpected, evidence);
  for (const id of others) {
    for (const [owner, name] of splitsOf(id)) {
      const file = pathOfId(base, id);
      if (!isExpected(name) || evidence.usage.covers(file)) continue;
      if (!names.includes(name) && tree.isNamedByTest(path.basename(file))) continue;
      // All that lies in an expected tree is output.
      if (!name.includes('/') && evidence.isOfProject(file)) continue;
      if (names.checked.has(owner)) {
        if (!tree.isUnfinished(owner)) suspects.set(file, []);
      } else if (folders.hasLostInput(owner)) {
        const present = evidence.list(pathOfId(base, owner)).map((entry) => entry.name);
        suspects.set(file, anythingBut(present, name.split('/').length - 1));
      }
      break;
    }
  }
  return suspects;
}
