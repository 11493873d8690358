import path from 'node:path';
import { currentBytes, isSkippedFolder, walk } from '../../disk/read';
import { groupBy } from '../../model/groupBy';
import { EXPECTED_NAME, GOLDEN_FOLDER, idOfPath, pathOfId, splitExtension } from '../../model/paths';
import type { TestFileOutcome } from '../../model/run';
import { caseFolders, hasUnseenReads, stemOf, type Discovery } from '../../model/usage';
import { idFinder, namePattern } from '../../scheduling/Cases';
import { isUnfinished, type Evidence } from './Evidence';

const WORD = /[a-z\d]+/gi;

/** What the run has not shown of the cases below one base. */
export class CaseTree {
  /** Its tests have started a process or a thread, whose reads are unknown. */
  readonly hasUnseenReads: boolean;
  /** The ids of the cases with a skipped or failed test, which may own more files than it got to check. */
  readonly unfinished = new Set<string>();
  /** The ids of the files that are no cases, with those that `ignore` has left out. */
  readonly others: string[];
  /** The inputs that were skipped or ignored, or failed. Those who look for suspects add them. */
  readonly unseenInputs = new Set<string>();
  doubt?: string;
  private readonly readers: TestFileOutcome[];
  private names?: Set<string>;

  constructor(
    readonly discovery: Discovery,
    readonly evidence: Evidence,
  ) {
    const { base, others, ignored } = discovery;
    this.readers = evidence.run.outcomes.filter(({ discoveries }) => discoveries.some((own) => own.base === base));
    this.hasUnseenReads = this.readers.some(hasUnseenReads);
    this.others = [...others, ...ignored.flatMap((id) => (id.endsWith('/') ? filesBelow(base, id) : id))];
    for (const reader of this.readers.filter(isUnfinished)) this.pinUnfinishedTests(reader);
  }

  /** A test can hand a file to another process, and then most likely spells its name. */
  isNamedByTest(name: string): boolean {
    const modules = () => this.evidence.run.modulesOf(this.readers.map(({ testFile }) => testFile));
    this.names ??= new Set(modules().flatMap(({ strings }) => strings.map((text) => path.posix.basename(text))));
    return this.names.has(name);
  }

  /** An unseen input needs the files that are named after it, those that it names, and so on from those. */
  neededAmong(files: string[]): string[] {
    const { base, ids, patterns, extensions } = this.discovery;
    const open = new Set(files.filter((file) => idOfPath(base, file)));
    if (open.size === 0) return [];
    const textOf = (file: string): string => currentBytes(file)?.toString() ?? '';
    const stems = new Set(patterns && [...this.unseenInputs].map((file) => stemOf(file, extensions)));
    // Where the outputs of all cases are called alike, it takes the folder to tell which is meant.
    const shared = new Set(caseFolders(this.discovery) && this.evidence.claims.map((own) => path.basename(own.path)));
    const isCommon = (name: string): boolean => !patterns || shared.has(name) || EXPECTED_NAME.test(name);
    const nameOf = (file: string): string =>
      file
        .split(path.sep)
        .slice(isCommon(path.basename(file)) ? -2 : -1)
        .join('/');
    const isIn = (text: string, name: string): boolean => text !== '' && namePattern([name]).test(text);

    // A process may have read what any input names. Short of the whole name, that would be too much.
    const handedOn = this.hasUnseenReads && patterns ? ids.map((id) => textOf(pathOfId(base, id))).join('\n') : '';
    const isOwned = (file: string): boolean =>
      this.unseenInputs.has(file) ||
      [...file.matchAll(/[^\p{L}\p{N}]/gu)].some(({ index }) => stems.has(file.slice(0, index)));

    const needed = [...open].filter((file) => isOwned(file) || isIn(handedOn, nameOf(file)));
    // A partial with another extension is no suspect, but may name one.
    for (const id of this.others) open.add(pathOfId(base, id));
    for (let sources = [...this.unseenInputs, ...needed]; sources.length > 0; needed.push(...sources)) {
      for (const file of sources) open.delete(file);
      const text = sources.map(textOf).join('\n');
      // Thousands of names cannot each be looked for in all that text.
      const words = new Set(text.match(WORD));
      const isNamed = (name: string): boolean =>
        (name.match(WORD) ?? []).every((word) => words.has(word)) && isIn(text, name);
      sources = [...open].filter((file) => isNamed(splitExtension(nameOf(file))[0]));
    }
    return needed;
  }

  /** An id in a test's name can be chance. It is not, where another case has a test that is named the same way. */
  private pinUnfinishedTests({ unfinished, discoveries, claims }: TestFileOutcome): void {
    const names = unfinished.flatMap(({ name, todo }) => (todo ? [] : name));
    const idsIn = idFinder(discoveries.flatMap(({ ids }) => ids));
    const readingsOf = (name: string) =>
      idsIn(name).map(({ id, start }) => ({ id, title: `${name.slice(0, start)}%s${name.slice(start + id.length)}` }));
    const all = new Set([...claims.map(({ test }) => test), ...names]);
    const byTitle = groupBy([...all].flatMap(readingsOf), ({ title }) => title);
    for (const name of names) {
      const own = readingsOf(name).filter(({ title }) => title === '%s' || byTitle.get(title)!.length > 1);
      if (own.length === 0) this.doubt ??= `the test "${name}" was skipped or failed, and is not named after a case`;
      for (const { id } of own) this.unfinished.add(id);
    }
  }
}

function filesBelow(base: string, id: string): string[] {
  const found = walk(pathOfId(base, id), ({ entry: { name } }) => !isSkippedFolder(name) && name !== GOLDEN_FOLDER, id);
  return [...found].flatMap((own) => (own.entry.isFile() ? own.id : []));
}
