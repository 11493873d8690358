import path from 'node:path';
import { someGlobs } from '../cases/discovery';
import { ignoreMatcher } from '../cases/lazyGlobs';
import { planMirror } from '../compare/planCheck';
import { readFile, stat } from '../disk/read';
import { isFileEntry, isLitter, walk, type Found } from '../disk/walk';
import { RemasterError } from '../model/errors';
import { CONTENT_RULES, type CheckOptions, type PathLike } from '../model/options';
import { foldName } from '../model/paths';
import { toList, type Rules } from '../model/validation';
import type { Result } from '../sandbox/Attempt';
import { digest } from '../text/digest';
import { isBinary } from '../text/encoding';
import { Output } from '../text/output';
import type { Call } from './Call';
import { resultOf, outputOf } from './examine';

export interface CheckTreeOptions extends Omit<CheckOptions<string>, 'dimensions' | 'overridePath'> {
  /** Globs for what to leave alone on both sides. One with no slash matches at any depth. */
  ignore?: string | readonly string[];
}

const WHERE = 'goldenMaster.checkTree';
const RULES: Rules = { ignore: someGlobs, ...CONTENT_RULES };

export function checkTree(
  call: Call,
  defaults: CheckOptions,
  actualDirectory: PathLike,
  expectedDirectory: PathLike,
  own?: CheckTreeOptions,
): Result[] {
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
  const [produced, expected] = [actual, tree].map((folder) => filesIn(call, folder, ignoreMatcher(ignore))) as [
    Tree,
    Tree,
  ];
  refuseTwins(produced, expected);

  const results = [...new Set([...produced.keys(), ...expected.keys()])].sort().map((id) => {
    const [source, target] = [produced.get(id), expected.get(id)];
    const file = path.join(tree, id);
    guard.checkPath(file);
    const output = source && treeOutput(call, source.path, options);
    const plan = planMirror(file, output, target ? readFile(file) : null);
    if (output && plan.differs && target?.entry.isSymbolicLink()) throw symlinkError(call, file);
    for (const change of plan.changes) change.tree = tree;
    return resultOf(call, file, output, plan);
  });
  return [...results, listingOf(call, tree, ignore, produced, expected)];
}

type Tree = Map<string, Found>;

function filesIn(call: Call, folder: string, isIgnored: (id: string) => boolean): Tree {
  const counts = ({ id, entry }: Found): boolean => entry.name !== '.git' && !isLitter(entry.name) && !isIgnored(id);
  const files: Tree = new Map();
  for (const found of walk(folder, counts)) {
    if (found.entry.isDirectory() || !counts(found)) continue;
    if (!isFileEntry(path.dirname(found.path), found.entry)) throw symlinkError(call, found.path);
    files.set(found.id, found);
  }
  return files;
}

function treeOutput(call: Call, file: string, options: CheckOptions): Output {
  const bytes = readFile(file);
  if (bytes === null) throw new RemasterError(`${WHERE}: ${file} vanished during the check. Wait for the generator.`);
  return isBinary(bytes)
    ? new Output(bytes, { equals: options.equals })
    : outputOf(call, bytes.toString(), file, options);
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
