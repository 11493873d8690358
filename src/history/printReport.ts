import nodePath from 'node:path';
import type { Change, FileState } from '../model/change';
import { MAX_STORED_BYTES } from '../model/limits';
import { byCodeUnit, relativeTo, type PlatformPath } from '../model/paths';
import { isApplied, type StoredReport } from '../model/run';
import { isBinary } from '../text/encoding';

export const REPORT_VERSION = 1;
export const REPORT_OPENING = ',"files":[';
export const REPORT_CLOSING = ']}';

/**
 * A report as JSON, in pieces. Each entry has a line of its own, so that neither writing nor reading needs all of
 * it in one string. `project` is the folder that the command will be run in.
 */
export function* printReport(report: StoredReport, project: string, path: PlatformPath = nodePath): Generator<string> {
  const { root, mode, passed, complete, entries } = report;
  const show = (file: string | undefined): string | undefined => file && relativeTo(root, file, path);
  const state = (file: FileState | undefined): object | undefined => {
    return file && { path: show(file.path), ...printContent(file.bytes) };
  };
  const printChange = ({ reason, before, after, exact, basis, sameAs, override, tree, traits }: Change): object => ({
    reason,
    before: printContent(before),
    after: printContent(after),
    exact: exact || undefined,
    basis: state(basis),
    sameAs: state(sameAs),
    override: show(override),
    tree: show(tree),
    traits,
  });

  const header = {
    version: REPORT_VERSION,
    mode,
    passed,
    root: root === project ? undefined : relativeTo(project, root, path),
    complete,
    // It lets a later run see from the first line that it has nothing to amend.
    open: complete === undefined ? undefined : !entries.every(isApplied),
  };
  yield JSON.stringify(header).slice(0, -1) + REPORT_OPENING;
  const sorted = entries
    .map((entry) => ({ ...entry, path: show(entry.path)! }))
    .sort((a, b) => byCodeUnit(a.path, b.path));
  for (const [
    index,
    { path, status, reason, detail, testFile, test, compareOnly, digest, lostInputs, change },
  ] of sorted.entries()) {
    const stored = change && sizeOf(change) <= MAX_STORED_BYTES ? printChange(change) : undefined;
    const file = {
      path,
      status,
      reason,
      detail,
      testFile: show(testFile),
      test,
      compareOnly,
      digest,
      lostInputs,
      change: stored,
    };
    yield `${index > 0 ? ',' : ''}\n${JSON.stringify(file)}`;
  }
  yield `\n${REPORT_CLOSING}\n`;
}

function printContent(bytes: Buffer | null): { text: string } | { base64: string } | null {
  if (bytes === null) return null;
  // Escaping can make text six times as long, which a string cannot hold for the largest files.
  const isText = bytes.length <= MAX_STORED_BYTES / 16 && !isBinary(bytes);
  return isText ? { text: bytes.toString() } : { base64: bytes.toString('base64') };
}

function sizeOf({ before, after, basis, sameAs }: Change): number {
  return [before, after, basis?.bytes, sameAs?.bytes].reduce((sum, bytes) => sum + (bytes?.length ?? 0), 0);
}
