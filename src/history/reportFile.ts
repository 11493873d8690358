import nodePath from 'node:path';
import { fs } from '../disk/nodeFs';
import { bytesIfReadable } from '../disk/read';
import { writeOutput } from '../disk/write';
import type { Change, FileState } from '../model/change';
import { codeOf, messageOf, RemasterError } from '../model/errors';
import { MAX_STORED_BYTES } from '../model/limits';
import { byCodeUnit, relativeTo, type PlatformPath } from '../model/paths';
import { isAcceptable, isApplied, type StoredReport } from '../model/run';
import { isBinary } from '../text/encoding';
import { checksumOf, parseReport, REPORT_CLOSING, REPORT_OPENING, REPORT_VERSION } from './parseReport';

const CHUNK = 1 << 16;
// Escaping can make text six times as long. What is larger goes out as base64, a piece at a time.
const MAX_TEXT_BYTES = 16 * 1024 * 1024;
const PIECE_BYTES = 3 * 256 * 1024;
// No text can hold this, since JSON escapes its quotes.
const GAP = '"base64":null';

export function writeReport(file: string, report: StoredReport, project: string): void {
  writeOutput(file, inChunks(printReport(report, project)));
}

export function holdsReport(file: string, report: StoredReport, project: string): boolean {
  return bytesIfReadable(file)?.toString() === [...printReport(report, project)].join('');
}

/** `name` and `advice` frame the error, if there is one. */
export function readReport(file: string, project: string, name: string, advice: string): StoredReport {
  try {
    return parseReport(fs.readFileSync(file), project);
  } catch (error) {
    const problem = codeOf(error) === 'ENOENT' ? 'there is no such file' : messageOf(error);
    throw new RemasterError(`Cannot use ${name}: ${problem}. ${advice}`);
  }
}

/**
 * A report as JSON, in pieces. Each entry has a line of its own, so that neither writing nor reading needs all of
 * it in one string. `project` is the folder that the command will be run in.
 */
export function* printReport(report: StoredReport, project: string, path: PlatformPath = nodePath): Generator<string> {
  const { root, mode, passed, complete, head, testFiles, reads, entries, notices = [] } = report;
  const show = (file: string | undefined): string | undefined => file && relativeTo(root, file, path);
  const binaries: Buffer[] = [];
  const content = (bytes: Buffer | null): object | null => {
    if (bytes === null) return null;
    if (bytes.length <= MAX_TEXT_BYTES && !isBinary(bytes)) return { text: bytes.toString() };
    binaries.push(bytes);
    return { base64: null };
  };
  const state = (file: FileState | undefined) => file && { path: show(file.path), ...content(file.bytes) };
  const printChange = ({ reason, before, after, exact, basis, sameAs, override, chain, tree, traits }: Change) => ({
    reason,
    before: content(before),
    after: content(after),
    exact: exact || undefined,
    basis: state(basis),
    sameAs: state(sameAs),
    override: show(override),
    chain: chain?.map(show),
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
    head,
    testFiles: testFiles?.map((own) => ({ ...own, path: show(own.path) })),
    reads: reads?.map((own) => ({ ...own, path: show(own.path) })),
    notices:
      notices.length > 0
        ? notices.map((own) => ({ ...own, path: show(own.path), testFile: show(own.testFile) }))
        : undefined,
  };
  yield JSON.stringify(header).slice(0, -1) + REPORT_OPENING;

  const sorted = entries.map((entry) => ({ id: show(entry.path)!, entry })).sort((a, b) => byCodeUnit(a.id, b.id));
  for (const [index, { id, entry }] of sorted.entries()) {
    const { status, reason, detail, testFile, test, compareOnly, digest, lostInputs } = entry;
    const change = entry.change && sizeOf(entry.change) <= MAX_STORED_BYTES ? entry.change : undefined;
    const fields = {
      path: id,
      status,
      reason,
      detail,
      testFile: show(testFile),
      test,
      compareOnly,
      digest,
      lostInputs,
    };
    const file = { ...fields, change: change && printChange(change) };
    // Commands act on all of a run record, and on those entries of a report that can be accepted.
    const isActedOn = complete !== undefined || isAcceptable(entry);
    const line = JSON.stringify({ ...file, checksum: isActedOn ? checksumOf(header.root, file, change) : undefined });
    yield index > 0 ? ',\n' : '\n';
    yield* withBinaries(line, binaries.splice(0));
  }
  yield `\n${REPORT_CLOSING}\n`;
}

function* withBinaries(line: string, binaries: Buffer[]): Generator<string> {
  for (const [index, part] of (binaries.length > 0 ? line.split(GAP) : [line]).entries()) {
    yield part;
    const bytes = binaries[index];
    if (!bytes) continue;
    yield '"base64":"';
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) yield bytes.toString('base64', at, at + PIECE_BYTES);
    yield '"';
  }
}

function sizeOf({ before, after, basis, sameAs }: Change): number {
  return [before, after, basis?.bytes, sameAs?.bytes].reduce((sum, bytes) => sum + (bytes?.length ?? 0), 0);
}

function* inChunks(pieces: Iterable<string>): Generator<string> {
  let chunk = '';
  for (const piece of pieces) {
    chunk += piece;
    if (chunk.length < CHUNK) continue;
    yield chunk;
    chunk = '';
  }
  yield chunk;
}
