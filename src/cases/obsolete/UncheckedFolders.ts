import { isLitter, walk } from '../../disk/walk';
import { pathOfId, splitsOf } from '../../model/paths';
import type { Discovery } from '../../model/usage';
import { isProjectFile } from '../projectFiles';
import type { Evidence } from './Evidence';

/** Tells a folder that has lost its input from one that is left out on purpose, or is no case at all. */
export class UncheckedFolders {
  private readonly verdicts = new Map<string, boolean>();
  private cases?: Set<string>;
  private needMore?: boolean;
  private groups?: Set<string>;

  constructor(
    private readonly discovery: Discovery,
    private readonly checked: string[],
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
    const left = this.inputsOf(id).filter((name) => !this.isMereCompanion(name));
    // A case with no check may have been filtered out, perhaps only in this environment.
    if (left.length === 0) return !isCase || this.wasInputMissed(id);
    if (isCase || !this.wasInputMissed(id)) return false;
    return left.every((name) => this.checked.some((other) => this.holds(other, name)));
  }

  /** Whether a test, or `isCase`, looked in vain for something that every checked case has. */
  private wasInputMissed(id: string): boolean {
    return this.inputsOf(this.checked[0]!).some(
      (name) =>
        !this.holds(id, name) &&
        this.evidence.usage.has(pathOfId(this.discovery.base, `${id}/${name}`)) &&
        this.checked.every((other) => this.holds(other, name)) &&
        !this.isMereCompanion(name),
    );
  }

  /** Where some case consists of nothing but its options, those are inputs like any other. */
  private isMereCompanion(name: string): boolean {
    const hasMore = (id: string): boolean => this.inputsOf(id).some((own) => !this.isCompanion(own));
    return this.isCompanion(name) && (this.needMore ??= this.checked.every(hasMore));
  }

  /** All in the folder that is not expected output. */
  private inputsOf(id: string): string[] {
    const holdsOnlyExpected = (name: string): boolean => {
      for (const found of walk(pathOfId(this.discovery.base, `${id}/${name}`), () => true, `${name}/`)) {
        if (!found.entry.isDirectory() && !isLitter(found.entry.name) && !this.isExpected(found.id)) return false;
      }
      return true;
    };
    return this.list(id).flatMap(({ name, isFolder }) =>
      (isFolder ? holdsOnlyExpected(name) : this.isExpected(name)) ? [] : name,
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
