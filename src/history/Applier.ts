import path from 'node:path';
import { fs } from '../disk/nodeFs';
import { readFile, readFolder, realPath, stat } from '../disk/read';
import { isLeftover } from '../disk/temporary';
import { quietly, writeAtomically } from '../disk/write';
import { sameBytes, type Change, type FileTraits } from '../model/change';
import { codeOf, messageOf, RemasterError } from '../model/errors';
import { ancestorsOf, foldName, isWithin } from '../model/paths';

export type Outcome =
  /** `change` has gained what it takes to reverse it. */
  { result: 'applied' | 'already'; change: Change } | { result: 'edited' } | { result: 'write failed'; cause: string };

/** What a path holds now. A folder is no file: in a tree, one can turn into the other. */
export function currentBytes(file: string): Buffer | null {
  const stats = stat(file);
  return !stats || stats.isDirectory() ? null : readFile(file);
}

/** Whether a change may go ahead: its file is as it was read, or already as wanted. */
export function isCurrent({ path, before, after }: Change): boolean {
  const now = currentBytes(path);
  return sameBytes(now, before) || sameBytes(now, after);
}

/** Applies a batch of changes. It lists each folder once, however many files go into it. */
export class Applier {
  private readonly folders = new Map<string, Map<string, string>>();

  /** Folders below `tidyBelow` that a deletion leaves empty are removed. */
  constructor(private readonly tidyBelow?: string) {}

  apply(change: Change): Outcome {
    try {
      const now = currentBytes(change.path);
      if (sameBytes(now, change.after)) return { result: 'already', change };
      if (!sameBytes(now, change.before)) return { result: 'edited' };
      refuseEscape(change);
      if (change.after === null) return { result: 'applied', change: { ...change, traits: this.delete(change) } };
      this.write(change, change.after);
      return { result: 'applied', change };
    } catch (error) {
      // Another worker created the file first.
      if (codeOf(error) === 'EEXIST' && stat(change.path)?.isFile()) {
        return isCurrent(change) ? { result: 'already', change } : { result: 'edited' };
      }
      return { result: 'write failed', cause: messageOf(error) };
    }
  }

  private write({ path: file, before, traits }: Change, bytes: Buffer): void {
    const names = this.namesIn(path.dirname(file));
    if (before === null) {
      const name = path.basename(file);
      const twin = names.get(foldName(name)) ?? name;
      if (twin !== name) throw new RemasterError(`it differs only in letter case from ${twin}`);
      if (stat(file, false)?.isDirectory()) removeEmptyTree(file);
      if (traits?.link !== undefined && restoreLink(file, traits.link, bytes)) return;
      names.set(foldName(name), name);
    }
    writeAtomically(file, [bytes], { mode: traits?.mode, onlyNew: before === null });
  }

  private delete({ path: file, tree }: Change): FileTraits {
    const stats = fs.lstatSync(file);
    const traits = stats.isSymbolicLink() ? { link: fs.readlinkSync(file) } : { mode: stats.mode & 0o7777 };
    const names = this.namesIn(path.dirname(file));
    fs.unlinkSync(file);
    names.delete(foldName(path.basename(file)));
    const top = tree ?? this.tidyBelow;
    for (const folder of top === undefined ? [] : ancestorsOf(file)) {
      if (folder === top || !isWithin(top!, folder) || !quietly(() => fs.rmdirSync(folder))) break;
      this.folders.get(path.dirname(folder))?.delete(foldName(path.basename(folder)));
    }
    return traits;
  }

  /** The first visit to a folder also clears away what a killed run left there. */
  private namesIn(folder: string): Map<string, string> {
    let names = this.folders.get(folder);
    if (!names) {
      this.folders.set(folder, (names = new Map<string, string>()));
      for (const { name } of readFolder(folder)) {
        if (isLeftover(name)) quietly(() => fs.unlinkSync(path.join(folder, name)));
        else names.set(foldName(name), name);
      }
    }
    return names;
  }
}

function refuseEscape({ path: file, tree, after }: Change): void {
  // A deletion takes a symlink away and does not follow it.
  if (tree !== undefined && !isWithin(realPath(tree), realPath(after === null ? path.dirname(file) : file))) {
    throw new RemasterError('a symlink leads it out of the expected directory');
  }
}

/** Fails on a folder that still holds a file. */
function removeEmptyTree(folder: string): void {
  for (const entry of readFolder(folder)) if (entry.isDirectory()) removeEmptyTree(path.join(folder, entry.name));
  fs.rmdirSync(folder);
}

/** Only while the link would still lead to these bytes. */
function restoreLink(file: string, link: string, bytes: Buffer): boolean {
  const folder = realPath(path.dirname(file));
  if (!sameBytes(currentBytes(path.resolve(folder, link)), bytes)) return false;
  fs.mkdirSync(folder, { recursive: true });
  fs.symlinkSync(link, file);
  return true;
}
