import nodePath from 'node:path';
import { currentBytes, realPath } from '../disk/read';
import { readReport } from '../history/reportFile';
import { DIFFERENCES, inApplyOrder, type Change } from '../model/change';
import { RemasterError } from '../model/errors';
import { groupBy } from '../model/groupBy';
import { ancestorsOf, foldName, isSnapFile, isWithin, type PlatformPath } from '../model/paths';
import { isAcceptable, isApplied, type Entry } from '../model/run';
import { inFormOf, sameText } from '../text/encoding';
import { plural } from '../text/strings';
import type { Changer } from './Changer';

interface Source {
  name: string;
  entries: Entry[];
}

const MAX_LISTED = 20;

/** Applies what failed strict: in the last run, or in reports from elsewhere. */
export function accept(changer: Changer, reports: string[]): number {
  const { record } = changer;
  const sources: Source[] = reports.map((name) => {
    const advice = 'Nothing was changed. Give the whole file that the reporter wrote, from the same jest-remaster.';
    const { entries } = readReport(nodePath.resolve(name), record.project, name, advice);
    return { name, entries: entries.filter(({ path }) => changer.selects(path)) };
  });
  if (reports.length === 0) {
    const run = changer.lastRun();
    if (run) changer.refuseOtherBranch(run);
    if (run?.overtaken.length) {
      const count = plural(run.overtaken.length, 'file');
      console.log(
        `skipped ${count} that a later run may have checked again, with another result. To record that: jest --ci`,
      );
    }
    sources.push({ name: 'the last run', entries: run?.entries ?? [] });
  }

  const changes = vettedChanges(changer, sources);
  const open = changes.filter((change) => !isInPlace(change));
  changer.apply(inApplyOrder(reports.length > 0 ? open.map(asCheckedOutHere) : open).map((change) => [change]));

  const entries = sources.flatMap((source) => source.entries);
  const unfixed = entries.filter((entry) => entry.status === 'failed' && !isAcceptable(entry));
  for (const { path } of unfixed.filter(lacksContent)) changer.leave(path, 'its content is not in the report.');
  const others = unfixed.filter((entry) => !lacksContent(entry));
  for (const { path, reason, compareOnly } of others.slice(0, MAX_LISTED)) {
    console.log(`skipped ${changer.show(path)}: ${compareOnly ? 'compareOnly' : reason}`);
  }
  if (others.length > MAX_LISTED) console.log(`… and ${others.length - MAX_LISTED} more that accept cannot fix`);
  const remastered = reports.length > 0 ? entries.filter(isApplied).length : 0;
  if (remastered > 0)
    console.log(`skipped ${plural(remastered, 'file')} that did not fail strict: make reports with --ci`);
  return changer.finish('Accepted', changes.length > 0 ? 'All of it is accepted already.' : 'Nothing to accept.');
}

/** Refuses the whole lot if any part of it is out of bounds or contradicts another. */
export function vettedChanges(changer: Changer, sources: Source[]): Change[] {
  const { project } = changer.record;
  const entries = sources.flatMap((source) => source.entries);
  const testFiles = new Set(entries.map(({ testFile }) => testFile));
  const pinned = new Set(
    entries.flatMap(({ path, compareOnly, reason }) => (compareOnly || reason === 'conflict' ? path : [])),
  );
  const wishes = sources.flatMap(({ name, entries }) => {
    // Permissions and symlinks are for undoing our own deletions. A report has no say in them.
    return entries
      .filter(isAcceptable)
      .map(({ change }) => ({ source: name, change: { ...change, traits: undefined } }));
  });

  const realProject = realPath(project);
  const refusals = wishes.flatMap(({ source, change }) => {
    const files = [change.path, change.override, change.sameAs?.path, change.basis?.path, change.tree].filter(
      (file) => file !== undefined,
    );
    return files.flatMap((file) => {
      const problem =
        refusedPath(project, file) ??
        refusedPath(realProject, realPath(file)) ??
        refusedPath(realProject, nodePath.join(realPath(nodePath.dirname(file)), nodePath.basename(file))) ??
        (testFiles.has(file) ? 'is a test file' : undefined);
      return problem ? `${changer.show(file)} ${problem} (in ${source})` : [];
    });
  });
  if (refusals.length > 0) throw refusal('Some paths are refused', refusals, 'Check where the report came from.');

  const { changes, contradictions } = mergeReports(wishes);
  if (contradictions.length > 0) {
    throw refusal(
      'The reports contradict each other',
      contradictions.map(({ path, sources }) => `${changer.show(path)}: ${sources.join(' against ')}`),
      'Accept reports of one commit only. If the output differs by version or platform, give the check dimensions.',
    );
  }
  return changes.filter(({ path }) => !pinned.has(path));
}

/** After `consolidate`, an environment may find the text that it asked for in another file of its chain. */
function isInPlace({ chain = [], after, exact = false }: Change): boolean {
  const found = chain.map(currentBytes).find((bytes) => bytes !== null);
  return found !== undefined && after !== null && sameText(found, after, exact);
}

function lacksContent({ reason, compareOnly }: Entry): boolean {
  return !compareOnly && DIFFERENCES.some((difference) => difference === reason);
}

function refusal(title: string, lines: string[], advice: string): RemasterError {
  const listed = [...new Set(lines)].map((line) => `  ${line}`);
  const rest = listed.length > MAX_LISTED ? [`  … and ${listed.length - MAX_LISTED} more`] : [];
  return new RemasterError(
    [`${title}, so nothing was changed:`, ...listed.slice(0, MAX_LISTED), ...rest, advice].join('\n'),
  );
}

/** Git may have given the other machine other line ends, and that is no edit. */
function asCheckedOutHere(change: Change): Change {
  const here = <B extends Buffer | null>(file: string, bytes: B): B | Buffer => {
    const now = bytes && currentBytes(file);
    return now && sameText(now, bytes, change.exact ?? false) ? now : bytes;
  };
  const { path, before, after } = change;
  const inLocalForm = after && inFormOf(after, before && currentBytes(path), change.exact ?? false);
  const [sameAs, basis] = [change.sameAs, change.basis].map(
    (file) => file && { ...file, bytes: here(file.path, file.bytes) },
  );
  return { ...change, before: here(path, before), after: here(path, inLocalForm), sameAs, basis };
}

/** Why a report from elsewhere may not change this file, if it may not. It ends "…it". */
export function refusedPath(project: string, file: string, path: PlatformPath = nodePath): string | undefined {
  if (!isWithin(project, file, path)) return 'leads out of the project';
  // Windows drops dots and spaces at the end and has short names, and macOS ignores some invisible characters.
  const names = path
    .relative(project, file)
    .split(path.sep)
    .map((name) =>
      foldName(name)
        .replace(/\p{Cf}/gu, '')
        .replace(/[. ]+$/, ''),
    );
  if (names.some((name) => /^(\.git|git~\d+)$/.test(name))) return 'leads into .git';
  if (names.some((name) => /^(node_modules|node_m~\d+)$/.test(name))) return 'leads into node_modules';
  return isSnapFile(names.at(-1)!) ? 'is a .snap file, which belongs to Jest' : undefined;
}

/** A change, and the report that asks for it. */
interface Wish {
  change: Change;
  source: string;
}

interface Contradiction {
  path: string;
  sources: [string, string];
}

/** The changes of several reports as one list, with each file once. */
function mergeReports(wishes: Wish[]): { changes: Change[]; contradictions: Contradiction[] } {
  const contradictions: Contradiction[] = [];
  const contradict = (one: Wish, other: Wish | undefined): void => {
    if (other) contradictions.push({ path: one.change.path, sources: [one.source, other.source] });
  };

  const placed = [...groupBy(wishes, ({ change }) => change.path).values()].flatMap(shareOutBase);
  const byPath = new Map<string, Wish>();
  for (const [path, [first, ...others]] of groupBy(placed, ({ change }) => change.path)) {
    contradict(
      first,
      others.find((other) => !agree(first.change, other.change)),
    );
    byPath.set(path, first);
  }

  const writes = [...byPath.values()].filter(({ change }) => change.after !== null);
  const fileOf = ({ change }: Wish): string =>
    change.before ? realPath(change.path) : foldName(realPath(change.path));
  for (const [first, ...others] of groupBy(writes, fileOf).values()) {
    const isTwin = ({ change }: Wish): boolean => realPath(change.path) !== realPath(first.change.path);
    contradict(
      first,
      others.find((other) => isTwin(other) || !agree(first.change, other.change)),
    );
  }
  for (const wish of writes) {
    const above = [...ancestorsOf(wish.change.path)].map((folder) => byPath.get(folder));
    contradict(
      wish,
      above.find((other) => other?.change.after),
    );
  }
  // An override may go only if the file that takes over keeps its text.
  for (const wish of placed) {
    const { sameAs, exact = false } = wish.change;
    const other = sameAs && byPath.get(sameAs.path);
    if (!other || other.change.reason === 'redundant') continue;
    if (other.change.after === null || !sameText(other.change.after, sameAs.bytes, exact)) contradict(other, wish);
  }
  return { changes: [...byPath.values()].map(({ change }) => change), contradictions };
}

/** Every environment asks for the base of a new case. One gets it, and those that differ get their override. */
function shareOutBase(wishes: [Wish, ...Wish[]]): Wish[] {
  const owner = wishes.find(({ change }) => change.override === undefined) ?? wishes[0];
  const { path, before, after, override: ownOverride } = owner.change;
  if (before !== null || after === null) return wishes;
  const content = new Set(
    wishes.filter(({ change }) => agree(change, owner.change)).map(({ change }) => change.override),
  );
  return wishes.map((wish) => {
    const { override } = wish.change;
    // One environment with two outputs is a contradiction, and stays where that will be seen.
    if (override === undefined || override === ownOverride || content.has(override) || wish.change.before) return wish;
    return { ...wish, change: { ...wish.change, path: override, override: undefined, basis: { path, bytes: after } } };
  });
}

function agree(a: Change, b: Change): boolean {
  if (a.after === null || b.after === null) return a.after === b.after;
  return sameText(a.after, b.after, Boolean(a.exact || b.exact));
}
