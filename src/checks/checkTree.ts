import path from 'node:path';
import { ignoreMatcher, someGlobs } from '../cases/globs';
import { planMirror, planRemoval, type Plan } from '../compare/planCheck';
import { isFileEntry, isLitter, readFile, stat, walk, type Found } from '../disk/read';
import { RemasterError } from '../model/errors';
import { andThen, mapInTurn, type Eventually } from '../model/eventually';
import { CONTENT_RULES, type CheckOptions, type PathLike } from '../model/options';
import { foldName } from '../model/paths';
import { toList, type Rules } from '../model/validation';
import type { Result } from '../sandbox/Attempt';
import { digest } from '../text/digest';
import { isBinary } from '../text/encoding';
import { Output } from '../text/output';
import { serialize } from '../text/serialize';
import type { Call } from './Call';
import { promisedIfAsync, resultOf } from './check';
import { isForeignFolder } from './Guard';

export interface CheckTreeOptions extends Omit<CheckOptions<string>, 'dimensions' | 'overridePath'> {
  /** Globs for what to leave alone on both sides. One with no slash matches at any depth. */
  ignore?: string | readonly string[];
}

const WHERE = 'goldenMaster.checkTree';
// Only a glob for nearly everything matches this. A narrow one, such as `*.log`, may rightly cover all that a case makes.
const ANY_NAME = '\u2400.\u2400';
const RULES: Rules = { ignore: someGlobs, ...CONTENT_RULES };

export function checkTree(
  call: Call,
  defaults: CheckOptions,
  actualDirectory: PathLike,
  expectedDirectory: PathLike,
  own?: CheckTreeOptions,
): Eventually<Result[]> {
  const { place, guard, trees } = call.file;
  const options = call.useOptions(WHERE, RULES, defaults, own);
  const actual = place.resolve(WHERE, 'the actual directory', actualDirectory);
  const tree = place.resolve(WHERE, 'the expected directory', expectedDirectory);
  trees.add(tree);
  if (!stat(actual)?.isDirectory()) {
    const problem = stat(actual) ? 'is not a directory' : 'does not exist';
    throw new RemasterError(`${WHERE}: the actual directory ${place.show(actual)} ${problem}. Did the generator run?`);
  }
  if (stat(tree)?.isDirectory() === false) {
    throw new RemasterError(`${WHERE}: ${place.show(tree)} is not a directory. Delete it, or give another path.`);
  }
  guard.checkTree(tree, actual);

  const ignore = toList(own?.ignore);
  const isIgnored = ignoreMatcher(ignore);
  const [produced, expected] = [listTree(call, actual, isIgnored), listTree(call, tree, isIgnored)];
  if (produced.files.size + expected.files.size === 0 && isIgnored(ANY_NAME)) refuseIgnoringAll(call, [actual, tree]);
  refuseTwins(produced.files, expected.files);
  const foreign = [...expected.foreign].find((id) => !produced.foreign.has(id));

  const examineFile = (id: string): Eventually<Result> => {
    const [source, target] = [produced.files.get(id), expected.files.get(id)];
    const file = path.join(tree, id);
    guard.checkPath(file);
    const before = target ? readFile(file) : null;
    const conclude = (output: Output, plan: Plan): Result => {
      if (plan.differs && foreign !== undefined) guard.refuseForeignTree(tree, foreign);
      if (plan.differs && source && target?.entry.isSymbolicLink()) throw symlinkError(call, file);
      for (const change of plan.changes) change.tree = tree;
      return resultOf(call, file, output, plan);
    };
    if (!source) return conclude(Output.EMPTY, planRemoval(file, before));
    return andThen(treeOutput(source.path, options), (output) => {
      return andThen(planMirror(file, output, before), (plan) => conclude(output, plan));
    });
  };
  const ids = [...new Set([...produced.files.keys(), ...expected.files.keys()])].sort();
  const listing = listingOf(call, tree, ignore, produced.files, expected.files);
  return promisedIfAsync(
    options,
    andThen(mapInTurn(ids, examineFile), (results) => [...results, listing]),
  );
}

type Tree = Map<string, Found>;

/** `foreign` has what marks a folder as a checkout or an installed project. */
function listTree(
  call: Call,
  folder: string,
  isIgnored: (id: string) => boolean,
): { files: Tree; foreign: Set<string> } {
  const files: Tree = new Map();
  const foreign = new Set<string>();
  for (const found of walk(folder, (inner) => isListed(inner) && !isIgnored(`${inner.id}/`))) {
    const { id, entry } = found;
    if (isIgnored(id)) continue;
    if (isForeignFolder(entry.name)) foreign.add(id);
    if (entry.isDirectory() || !isListed(found)) continue;
    if (!isFileEntry(path.dirname(found.path), entry)) throw symlinkError(call, found.path);
    files.set(id, found);
  }
  return { files, foreign };
}

function isListed({ entry: { name } }: Found): boolean {
  return name !== '.git' && !isLitter(name);
}

function refuseIgnoringAll({ file }: Call, folders: string[]): void {
  for (const folder of folders) {
    for (const found of walk(folder, isListed)) {
      if (found.entry.isDirectory() || !isListed(found)) continue;
      throw new RemasterError(
        `${WHERE}: ignore matches every file, such as ${file.place.show(found.path)}, so nothing would be compared. ` +
          'Narrow it. If no other output is meant, delete the ignored files before the check.',
      );
    }
  }
}

function treeOutput(file: string, options: CheckOptions): Eventually<Output> {
  const bytes = readFile(file);
  if (bytes === null) throw new RemasterError(`${WHERE}: ${file} vanished during the check. Wait for the generator.`);
  if (isBinary(bytes)) return Output.of(bytes, { equals: options.equals });
  return Output.of(serialize(bytes.toString(), file, options, String).content, options);
}

function refuseTwins(produced: Tree, expected: Tree): void {
  const seen = new Map<string, string>();
  for (const id of produced.keys()) {
    const twin = seen.get(foldName(id));
    if (twin !== undefined && !(expected.has(id) && expected.has(twin))) {
      throw new RemasterError(
        `${WHERE}: ${id} differs only in letter case from ${twin}, and macOS and Windows cannot hold both. Rename ` +
          'or ignore one of them.',
      );
    }
    seen.set(foldName(id), id);
  }
}

/** Two checks of one tree can agree on every file that both know, and still want different files in it. */
function listingOf({ attempt }: Call, tree: string, ignore: readonly string[], produced: Tree, expected: Tree): Result {
  const [wants, found] = [produced, expected].map((files) => digest([...files.keys()].sort().join('\0'))) as [
    string,
    string,
  ];
  const view = path.join(tree, digest(ignore.join('\0')));
  return {
    claim: { test: attempt.name, path: tree, first: view, home: view, wants, differs: wants !== found, listing: true },
  };
}

function symlinkError({ file }: Call, path: string): RemasterError {
  return new RemasterError(
    `${WHERE}: ${file.place.show(path)} is a symlink or a special file, which a tree neither follows nor writes ` +
      'through. Replace it with a plain file or folder, or add it to `ignore`.',
  );
}
