import path from 'node:path';
import { ignoredByGit } from '../../disk/git';
import { readFile, realPathOrSame, stampOf } from '../../disk/read';
import { writeAtomically } from '../../disk/write';
import { cachesOf } from '../../history/caches';
import { ALL_REVIEWED_NAME, DECISIONS_NAME, LAST_CHANGES } from '../../history/historyFormat';
import { entryFolders } from '../../history/readHistory';
import { Unreviewed } from '../../history/Unreviewed';
import { sameBytes } from '../../model/change';
import { quietly } from '../../model/errors';
import { groupBy } from '../../model/groupBy';
import type { Mode } from '../../model/mode';
import { byCodeUnit } from '../../model/paths';
import { appliedEntry, isAcceptable, isApplied } from '../../model/run';
import type { Entry, Notice, Report, TestFileOutcome } from '../../model/run';
import { digest } from '../../text/digest';
import type { Channel } from '../internals/channel';

/** Jest runs a test file again when its worker dies. The last run counts, with whatever the others wrote. */
export function lastOutcomes(outcomes: TestFileOutcome[]): TestFileOutcome[] {
  const ordered = outcomes.toSorted((a, b) => a.finishedAt - b.finishedAt);
  return [...groupBy(ordered, ({ projectId, testFile }) => `${projectId} ${testFile}`).values()].map((own) => {
    const written = own.slice(0, -1).flatMap(({ entries }) => entries.filter(isApplied));
    return { ...own.at(-1)!, entries: [...written, ...own.at(-1)!.entries] };
  });
}

/** The report of a run: a line for each file, however many checks met it. `entries` are in the order of events. */
export function tally(outcomes: TestFileOutcome[], entries: Entry[], fallback: Mode): Report {
  const byPath = groupBy(entries, ({ path }) => path);
  const passed = new Set<string>();
  for (const { claims } of outcomes) {
    for (const { path, first = path, home = path, differs, listing, isAbsent } of claims) {
      if (listing || isAbsent) continue;
      if (differs === undefined && !byPath.has(first) && !byPath.has(home)) passed.add(home);
    }
  }
  const mode = (['update', 'remaster', 'strict'] as const).find((mode) => outcomes.some((own) => own.mode === mode));
  const merged = [...byPath.values()].flatMap((own) => [...netChange(own), ...worstFailure(own)]);
  return { mode: mode ?? fallback, passed: passed.size, entries: merged.sort((a, b) => byCodeUnit(a.path, b.path)) };
}

/** Several changes to one file are one change, from what it held first to what it holds now. */
function netChange(entries: Entry[]): Entry[] {
  const applied = entries.filter(isApplied);
  const [first, last] = [applied[0]?.change, applied.at(-1)?.change];
  if (!first || !last || sameBytes(first.after, last.after)) return applied.slice(0, 1);
  if (sameBytes(first.before, last.after)) return [];
  return [{ ...applied.at(-1)!, ...appliedEntry({ ...last, before: first.before, basis: first.basis }) }];
}

function worstFailure(entries: Entry[]): Entry[] {
  const others = entries.filter((entry) => !isApplied(entry));
  // What a compareOnly check pins must not be accepted on the word of another check.
  const worst =
    others.find(({ reason }) => reason === 'conflict') ??
    others.find(({ compareOnly }) => compareOnly) ??
    others.find(isAcceptable) ??
    others[0];
  return worst ? [worst] : [];
}

/**
 * What a summary says of unreviewed files. A run that finds none leaves a note of the state that it saw. Later runs do not
 * read the history until that changes, or a file does that could get an undecided content back.
 */
export function countUnreviewed(
  { project, author }: Channel,
  listed: Entry[],
): Pick<Report, 'unreviewed' | 'isAllBack'> {
  const folders = entryFolders(project);
  const cache = folders[0]?.cache ?? cachesOf(project)[0]!;
  // The first release kept no history, but did keep its last changes.
  if (folders.length === 0 && stampOf(path.join(cache, LAST_CHANGES)) === '') return {};
  const note = path.join(cache, ALL_REVIEWED_NAME);
  const parts = [path.join(cache, DECISIONS_NAME), ...folders.map((own) => own.path)];
  const stateOf = (files: string[]): string => digest([...parts, ...files].map((own) => own + stampOf(own)).join());
  const [state, ...watched] = String(readFile(note)).split('\0');
  const written = listed.filter(isApplied);
  if (written.length === 0 && state === stateOf(watched)) return {};

  const unreviewed = new Unreviewed(project);
  const trails = [...unreviewed.files.values()];
  if (trails.length === 0 && unreviewed.entries.every((entry) => entry.state !== 'running')) {
    const files = unreviewed.undecided();
    quietly(() => writeAtomically(note, [[stateOf(files), ...files].join('\0')]));
  }
  const hasWaited = trails.some(([{ entry }]) => !entry.id.endsWith(`-${author.key}`));
  return {
    unreviewed: hasWaited ? trails.length : undefined,
    isAllBack: written.length > 0 && written.every((entry) => unreviewed.isBack(realPathOrSame(entry.path))),
  };
}

/** For each file that was written, or would be, and that git would leave out of a commit. */
export function ignoredFileNotices(entries: Entry[]): Notice[] {
  const written = entries.filter((entry) => (isApplied(entry) || isAcceptable(entry)) && entry.change?.after);
  const ignored = ignoredByGit([...new Set(written.flatMap(({ path, testFile }) => [path, testFile ?? path]))]);
  // Where the test is ignored too, the whole suite is meant to stay out of git.
  return written
    .filter(({ path, testFile = path }) => ignored.has(path) && !ignored.has(testFile))
    .map(({ path, testFile, test }) => ({
      kind: 'ignored by git',
      message: 'git ignores this file, so it would be missing from a commit, and from CI.',
      nextStep: 'Add it with `git add --force`, or make an exception in .gitignore.',
      path,
      testFile,
      test,
    }));
}
