import path from 'node:path';
import { isLitter, walk } from '../../disk/walk';
import { EXPECTED_NAME, pathOfId, splitsOf } from '../../model/paths';
import type { Discovery } from '../../model/usage';
import { ExpectedNames } from '../ExpectedNames';
import type { CaseTree } from './CaseTree';
import type { Evidence, Suspects } from './Evidence';
import { anythingBut } from './lostInputs';
import { isProjectFile } from '../projectFiles';

/** The expected files that a checked case no longer uses, and those of a folder that has lost its input. */
export function amongFolderCases(discovery: Discovery, tree: CaseTree, evidence: Evidence): Suspects {
  const { base, others } = discovery;
  const names = new ExpectedNames(discovery, evidence.claims);
  const suspects: Suspects = new Map();
  if (names.checked.size === 0) return suspects;

  // Where the checks use other names, an `expected.json` may be for a process that the test starts.
  const isConventional = !tree.hasUnseenReads || names.usesConvention();
  const isExpected = (name: string): boolean => names.includes(name) || (isConventional && EXPECTED_NAME.test(name));
  const folders = new Folders(discovery, names.checked, isExpected, evidence);
  for (const id of others) {
    for (const [owner, name] of splitsOf(id)) {
      const file = pathOfId(base, id);
      if (!isExpected(name) || evidence.usage.covers(file)) continue;
      if (!names.includes(name) && tree.isNamedByTest(path.basename(file))) continue;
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

/** Tells a folder that has lost its input from one that is left out on purpose, or is no case at all. */
class Folders {
  private readonly verdicts = new Map<string, boolean>();
  private cases?: Set<string>;
  private groups?: Set<string>;

  constructor(
    private readonly discovery: Discovery,
    private readonly checked: Set<string>,
    private readonly isExpected: (name: string) => boolean,
    private readonly evidence: Evidence,
  ) {}

  hasLostInput(id: string): boolean {
    if (!this.verdicts.has(id)) this.verdicts.set(id, this.standsAlone(id) && this.lacksInput(id));
    return this.verdicts.get(id)!;
  }

  /** It has no case below it, and is no part of a case that discovery has left out. */
  private standsAlone(id: string): boolean {
    const groups = (this.groups ??= new Set(
      this.discovery.ids.flatMap((own) => [...splitsOf(own)].map(([folder]) => folder)),
    ));
    const isGroup = (folder: string): boolean =>
      groups.has(folder) || this.list(folder).every(({ name, isFolder }) => isFolder || this.isCompanion(name));
    return !groups.has(id) && [...splitsOf(id)].every(([folder]) => isGroup(folder));
  }

  private lacksInput(id: string): boolean {
    const isCase = (this.cases ??= new Set(this.discovery.ids)).has(id);
    const inputs = this.inputsOf(id);
    // A case with no check may have been filtered out, perhaps only in this environment.
    if (inputs.length === 0) return !isCase || this.wasInputMissed(id);
    if (isCase || !this.wasInputMissed(id)) return false;
    return inputs.every((name) => [...this.checked].some((other) => this.holds(other, name)));
  }

  /** Whether a test, or `isCase`, looked in vain for something that every checked case has. */
  private wasInputMissed(id: string): boolean {
    const [sample] = this.checked;
    return this.inputsOf(sample!).some(
      (name) =>
        !this.holds(id, name) &&
        this.evidence.usage.has(pathOfId(this.discovery.base, `${id}/${name}`)) &&
        [...this.checked].every((other) => this.holds(other, name)),
    );
  }

  private inputsOf(id: string): string[] {
    const holdsOnlyExpected = (name: string): boolean => {
      for (const found of walk(pathOfId(this.discovery.base, `${id}/${name}`), () => true, `${name}/`)) {
        if (!found.entry.isDirectory() && !isLitter(found.entry.name) && !this.isExpected(found.id)) return false;
      }
      return true;
    };
    return this.list(id).flatMap(({ name, isFolder }) =>
      this.isCompanion(name) || (isFolder ? holdsOnlyExpected(name) : this.isExpected(name)) ? [] : name,
    );
  }

  /** Notes, and options, which are looked for from the base down. */
  private isCompanion(name: string): boolean {
    return isProjectFile(name) || this.evidence.usage.has(pathOfId(this.discovery.base, name));
  }

  private holds(id: string, name: string): boolean {
    return this.list(id).some((entry) => entry.name === name);
  }

  private list(id: string) {
    return this.evidence.list(pathOfId(this.discovery.base, id));
  }
}
