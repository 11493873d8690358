import type { SpawnSyncReturns } from 'node:child_process';
import path from 'node:path';
import { sameBytes } from '../model/change';
import { codeOf, RemasterError } from '../model/errors';
import { readBlobs, startGit } from './git';
import { fs } from './nodeFs';

/** A path as a commit or the working tree has it. */
interface GitVersion {
  /** In git's notation: `100644`, `100755`, or `120000` for a symlink and `160000` for a submodule. */
  mode: string;
  /** A symlink or a submodule is told in a line of text. */
  bytes: Buffer;
}

export interface GitChange {
  path: string;
  before?: GitVersion;
  after?: GitVersion;
}

/** A path that git lists. Its name is in `latin1`, which keeps the bytes of a name in any encoding. */
interface Listed {
  name: string;
  oldMode: string;
  oldId: string;
  /** Absent where git has no object for what is there now. */
  newId?: string;
  newMode?: string;
}

const [ABSENT, LINK, SUBMODULE] = ['000000', '120000', '160000'];

/**
 * What differs between the working tree, with its untracked files, and the commit where it parted from `ref`: below
 * `folder`, or wherever `selects` says so. It starts the same few git processes for any number of files.
 */
export function changesSince(ref: string, folder: string, selects?: (file: string) => boolean): GitChange[] {
  const top = topOf(folder);
  const base = mergeBaseOf(ref, top);
  const pathOf = (name: string): string => path.join(top, Buffer.from(name, 'latin1').toString());
  const listed = listChanged(base, selects ? top : folder).filter(({ name }) => selects?.(pathOf(name)) ?? true);
  const objects = readObjects(top, listed);
  const endings = lineEndRules(top, listed);
  const stored = (mode: string, id: string): GitVersion | undefined =>
    mode === ABSENT ? undefined : versionOf(mode, mode === SUBMODULE ? Buffer.from(`at ${id}`) : objects.get(id)!);

  return listed.flatMap((item) => {
    const before = stored(item.oldMode, item.oldId);
    const after = item.newId ? stored(item.newMode!, item.newId) : onDisk(top, item);
    if (after && !item.newId) after.bytes = asCommitted(after.bytes, before?.bytes, endings.get(item.name));
    const isSame = before?.mode === after?.mode && sameBytes(before?.bytes ?? null, after?.bytes ?? null);
    return isSame ? [] : { path: pathOf(item.name), before, after };
  });
}

/** Reached from `folder`, so that both are spelt the same way. */
function topOf(folder: string): string {
  const { status, stdout, stderr } = run(folder, ['rev-parse', '--is-inside-work-tree', '--show-cdup']);
  const [isInside, up = ''] = stdout.toString().split('\n');
  if (status === 0 && isInside === 'true') return path.resolve(folder, up);
  const said = stderr.toString().trim();
  throw new RemasterError(
    `--since needs a git repository, and ${folder} is not in one. Run it in a checkout.${said && `\ngit: ${said}`}`,
  );
}

function mergeBaseOf(ref: string, top: string): string {
  const answer = (...args: string[]): string => run(top, args).stdout.toString().trim();
  const [commit, head] = [ref, 'HEAD'].map((name) =>
    answer('rev-parse', '--verify', '--quiet', '--end-of-options', `${name}^{commit}`),
  );
  if (!head)
    throw new RemasterError('--since needs a commit to compare with, and this branch has none yet. Commit first.');
  const base = commit && /^[\da-f]+$/.test(commit) ? answer('merge-base', commit, head) : undefined;
  if (base) return base;
  const problem = base === undefined ? `git knows no commit "${ref}"` : `"${ref}" and HEAD have no commit in common`;
  const advice =
    answer('rev-parse', '--is-shallow-repository') === 'true'
      ? 'This clone is shallow. Fetch that branch and the history: git fetch --unshallow, or fetch-depth: 0 for actions/checkout.'
      : base === undefined
        ? 'Check the name, or run git fetch. A branch that only the remote has is named like origin/main.'
        : 'Give the branch that this one started from.';
  throw new RemasterError(`--since: ${problem}. ${advice}`);
}

/** In the order of their names, which start from the top of the repository. */
function listChanged(base: string, folder: string): Listed[] {
  const listed = new Map<string, Listed>();
  const options = ['--raw', '-z', '--no-abbrev', '--no-renames', '--no-relative', '--ignore-submodules=untracked'];
  const fields = fieldsOf(outputOf(folder, ['diff', ...options, base, '--', '.']));
  for (let at = 0; at < fields.length; at += 2) {
    const [oldMode, newMode, oldId, newId] = fields[at]!.slice(1).split(' ') as [string, string, string, string];
    const isKnown = newMode === ABSENT || /[^0]/.test(newId);
    listed.set(fields[at + 1]!, { name: fields[at + 1]!, oldMode, oldId, newMode, newId: isKnown ? newId : undefined });
  }
  for (const found of fieldsOf(outputOf(folder, ['ls-files', '-z', '--others', '--exclude-standard', '--full-name']))) {
    // Another repository is listed as a folder. A file that was taken out of the index is in both lists.
    const name = found.replace(/\/$/, '');
    const { oldMode = ABSENT, oldId = '' } = listed.get(name) ?? {};
    listed.set(name, { name, oldMode, oldId });
  }
  return [...listed.keys()].sort().map((name) => listed.get(name)!);
}

function readObjects(top: string, listed: Listed[]): Map<string, Buffer> {
  const isBlob = (mode = ABSENT): boolean => mode !== ABSENT && mode !== SUBMODULE;
  const ids = listed.flatMap((it) => [isBlob(it.oldMode) && it.oldId, isBlob(it.newMode) && it.newId]);
  const wanted = [...new Set(ids)].filter((id) => typeof id === 'string');
  const blobs = readBlobs(top, wanted);
  const missing = wanted.find((id) => !blobs.has(id));
  if (missing) throw new RemasterError(`--since: git lacks the object ${missing}. Run git fetch, and try again.`);
  return blobs;
}

function onDisk(top: string, { name, newMode, oldMode }: Listed): GitVersion | undefined {
  const file = Buffer.concat([Buffer.from(top + path.sep), Buffer.from(name, 'latin1')]);
  const stats = fs.lstatSync(file, { throwIfNoEntry: false });
  if (!stats) return undefined;
  if (stats.isSymbolicLink()) return versionOf(LINK, fs.readlinkSync(file, 'buffer'));
  if (stats.isDirectory()) return versionOf(SUBMODULE, Buffer.from('with another commit checked out, or with edits'));
  // git's mode is right where the file system has no symlinks, or no executable bit.
  const mode = newMode ?? (oldMode.startsWith('100') ? oldMode : '100644');
  return versionOf(mode, stats.isFile() ? fs.readFileSync(file) : Buffer.from('(not a regular file)\n'));
}

function versionOf(mode: string, bytes: Buffer): GitVersion {
  const kind = mode === LINK ? 'A symlink to' : mode === SUBMODULE ? 'A submodule' : undefined;
  return { mode, bytes: kind ? Buffer.from(`${kind} ${bytes.toString()}\n`) : bytes };
}

/** For the files on disk whose CRLF git turns into LF: whether it does so always, or only for what looks like text. */
function lineEndRules(top: string, listed: Listed[]): Map<string, 'always' | 'auto'> {
  const autocrlf = run(top, ['config', '--type=bool-or-str', 'core.autocrlf']).stdout.toString().trim();
  const names = listed.flatMap(({ name, newId }) => (newId ? [] : `${name}\0`));
  const fields = fieldsOf(
    outputOf(top, ['check-attr', '--stdin', '-z', 'text', 'eol'], Buffer.from(names.join(''), 'latin1')),
  );
  const rules = new Map<string, 'always' | 'auto'>();
  // Each attribute takes three fields: the name of the file, its own, and its value.
  for (let at = 0; at < fields.length; at += 6) {
    const [name, text, eol] = [fields[at]!, fields[at + 2], fields[at + 5]];
    const isOpen = text === 'unspecified';
    if (text === 'set' || (isOpen && (eol === 'lf' || eol === 'crlf'))) rules.set(name, 'always');
    else if (text === 'auto' || (isOpen && (autocrlf === 'true' || autocrlf === 'input'))) rules.set(name, 'auto');
  }
  return rules;
}

/** Left to judge for itself, git spares binary data, and a file that was committed with CRLF. */
function asCommitted(bytes: Buffer, before: Buffer | undefined, rule: 'always' | 'auto' | undefined): Buffer {
  if (!rule || !bytes.includes('\r\n')) return bytes;
  if (rule === 'auto' && (bytes.includes(0) || before?.includes('\r\n'))) return bytes;
  return Buffer.from(bytes.toString('latin1').replaceAll('\r\n', '\n'), 'latin1');
}

function fieldsOf(output: Buffer): string[] {
  return output.toString('latin1').split('\0').slice(0, -1);
}

function outputOf(cwd: string, args: string[], input?: string | Buffer): Buffer {
  const { status, stdout, stderr } = run(cwd, args, input);
  if (status !== 0) throw new RemasterError(`--since: git ${args[0]} failed.\n${stderr.toString().trim()}`);
  return stdout;
}

function run(cwd: string, args: string[], input?: string | Buffer): SpawnSyncReturns<Buffer> {
  const result = startGit(cwd, args, input);
  if (codeOf(result.error) === 'ENOENT')
    throw new RemasterError('--since needs git, which was not found. Install it, or add it to the PATH.');
  // git may end before it has read its input, and then its own words say more.
  if (result.error && result.status === null) throw result.error;
  return result;
}
