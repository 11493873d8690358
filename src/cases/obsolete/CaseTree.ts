import path from 'node:path';
import { isLitter, isSkippedFolder, walk } from '../../disk/walk';
import { groupBy } from '../../model/groupBy';
import { GOLDEN_FOLDER, pathOfId } from '../../model/paths';
import type { TestFileOutcome } from '../../model/run';
import { hasUnseenReads, type Discovery } from '../../model/usage';
import { idFinder } from '../../scheduling/Cases';
import type { Evidence } from './Evidence';

/** How far the run can be trusted to have shown every use of the files below one base. */
export class CaseTree {
  /** Its tests have started a process or a thread, whose reads are unknown. */
  readonly hasUnseenReads: boolean;
  /** The ids of the cases with a skipped or failed test, which may own more files than it got to check. */
  readonly unfinished = new Set<string>();
  /** The ids of the files that `ignore` has left out, also in its folders. */
  readonly ignored: string[];
  private readonly readers: TestFileOutcome[];
  private readonly looseTests: string[] = [];
  private names?: Set<string>;

  constructor(
    readonly discovery: Discovery,
    readonly evidence: Evidence,
  ) {
    const { base, ignored } = discovery;
    this.readers = evidence.run.outcomes.filter(({ discoveries }) => discoveries.some((own) => own.base === base));
    this.hasUnseenReads = this.readers.some(hasUnseenReads);
    this.ignored = ignored.flatMap((id) => (id.endsWith('/') ? filesBelow(base, id) : id));
    for (const reader of this.readers) this.pinUnfinishedTests(reader);
  }

  /** A test can hand a file to another process, and then most likely spells its name. */
  isNamedByTest(name: string): boolean {
    this.names ??= new Set(
      this.evidence.run
        .modulesOf(this.readers.map(({ testFile }) => testFile))
        .flatMap(({ strings }) => strings.map((text) => path.posix.basename(text))),
    );
    return this.names.has(name);
  }

  doubt(): string | undefined {
    const { evidence, readers, looseTests } = this;
    const { base } = this.discovery;
    if (looseTests.length > 0)
      return `the test "${looseTests[0]}" was skipped or failed, and is not named after a case`;

    const { outcomes } = evidence.run;
    const testFiles = (isMeant: (outcome: TestFileOutcome) => boolean): string[] =>
      outcomes.flatMap((outcome) => (isMeant(outcome) ? outcome.testFile : []));
    const unwatched = [...evidence.run.unwatched, ...testFiles(({ isWatched }) => !isWatched)];
    const modules = evidence.run.modulesOf(unwatched);
    const discoverer = modules.find(({ text }) => text.includes('discoverTest'));
    if (discoverer) return `${evidence.show(discoverer.file)} discovers cases where its reads are not watched`;
    const lost = modules.find(({ unknownImport }) => unknownImport);
    if (lost) {
      return `${evidence.show(lost.file)} imports ${lost.unknownImport}, which Jest cannot resolve. Add it to moduleNameMapper`;
    }

    const starters = testFiles((own) => !readers.includes(own) && hasUnseenReads(own));
    const stopped = testFiles((own) => !readers.includes(own) && isUnfinished(own));
    return (
      evidence.freeOverrideIn(base) ??
      evidence.mentionOf(base, unwatched, 'its reads are not watched outside the jest-remaster environment') ??
      evidence.mentionOf(base, starters, 'starts a process, whose reads are not seen') ??
      evidence.mentionOf(base, stopped, 'has a skipped or failed test', { evenOfFile: true })
    );
  }

  /** An id in a test's name can be chance. It is not, where another case has a test that is named the same way. */
  private pinUnfinishedTests(outcome: TestFileOutcome): void {
    if (!isUnfinished(outcome)) return;
    const unfinished = outcome.unfinished.flatMap(({ name, todo }) => (todo ? [] : name));
    const idsIn = idFinder(outcome.discoveries.flatMap(({ ids }) => ids));
    const readingsOf = (name: string) =>
      idsIn(name).map(({ id, start }) => ({
        id,
        around: JSON.stringify([name.slice(0, start), name.slice(start + id.length)]),
      }));
    const names = new Set([...outcome.claims.map(({ test }) => test), ...unfinished]);
    const alike = groupBy([...names].flatMap(readingsOf), ({ around }) => around);
    for (const name of unfinished) {
      const own = readingsOf(name).filter(({ id, around }) => id === name || alike.get(around)!.length > 1);
      if (own.length === 0) this.looseTests.push(name);
      for (const { id } of own) this.unfinished.add(id);
    }
  }
}

export function isUnfinished({ unfinished }: TestFileOutcome): boolean {
  return unfinished.some(({ todo }) => !todo);
}

function filesBelow(base: string, folderId: string): string[] {
  const found = walk(
    pathOfId(base, folderId),
    ({ entry }) => !isSkippedFolder(entry.name) && entry.name !== GOLDEN_FOLDER,
    folderId,
  );
  return [...found].flatMap(({ id, entry }) => (entry.isDirectory() || isLitter(entry.name) ? [] : id));
}
