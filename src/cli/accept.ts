import path from 'node:path';
import { currentBytes, realPath } from '../disk/read';
import { mergeReports } from '../history/mergeReports';
import { refusedPath } from '../history/refusedPath';
import { readReport } from '../history/reportFile';
import { DIFFERENCES, inApplyOrder, type Change } from '../model/change';
import { RemasterError } from '../model/errors';
import { isAcceptable, isApplied, type Entry } from '../model/run';
import { sameText } from '../text/encoding';
import { inFormOf } from '../text/fileForm';
import { plural } from '../text/plural';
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
    const { entries } = readReport(path.resolve(name), record.project, name, advice);
    return { name, entries: entries.filter(({ path }) => changer.selects(path)) };
  });
  if (reports.length === 0) {
    const run = changer.lastRun();
    if (run) changer.refuseOtherBranch(run);
    if (run?.overtaken.length) {
      const count = plural(run.overtaken.length, 'file');
      console.log(
        `skipped ${count} that a later run has checked again, with another result. To record that: jest --ci`,
      );
    }
    sources.push({ name: 'the last run', entries: run?.entries ?? [] });
  }

  const changes = vettedChanges(changer, sources);
  const open = changes.filter((change) => !isInPlace(change));
  changer.apply(inApplyOrder(reports.length > 0 ? open.map(asCheckedOutHere) : open).map((change) => [change]));

  const entries = sources.flatMap((source) => source.entries);
  const unmended = entries.filter((entry) => entry.status === 'failed' && !isAcceptable(entry));
  for (const { path } of unmended.filter(lacksContent)) changer.leave(path, 'its content is not in the report.');
  const others = unmended.filter((entry) => !lacksContent(entry));
  for (const { path, reason, compareOnly } of others.slice(0, MAX_LISTED)) {
    console.log(`skipped ${changer.show(path)}: ${compareOnly ? 'compareOnly' : reason}`);
  }
  if (others.length > MAX_LISTED) console.log(`… and ${others.length - MAX_LISTED} more that accept cannot mend`);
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
        refusedPath(realProject, path.join(realPath(path.dirname(file)), path.basename(file))) ??
        (testFiles.has(file) ? 'is a test file' : undefined);
      return problem ? `${changer.show(file)} ${problem} (in ${source})` : [];
    });
  });
  if (refusals.length > 0) throw refusal('Some paths are refused', refusals, 'Check where the report came from.');

  const { changes, contradictions } = mergeReports(wishes, realPath);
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
