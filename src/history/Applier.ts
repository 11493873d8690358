import path from 'node:path';
import { fs } from '../disk/nodeFs';
import { currentBytes, readFolder, realPath, stat } from '../disk/read';
import { isLeftover } from '../disk/temporary';
import { writeAtomically } from '../disk/write';
import { sameBytes, type Change, type FileTraits } from '../model/change';
import { codeOf, messageOf, quietly, RemasterError } from '../model/errors';
import { ancestorsOf, foldName, isWithin } from '../model/paths';
import type { Journal } from './Journal';

const SLOW_TO_SAVE = 1024 * 1024;

type Outcome =
  /** `change` has gained what it takes to reverse it. */
  { result: 'applied' | 'already'; change: Change } | { result: 'edited' } | { result: 'write failed'; cause: string };

/** Whether a change may go ahead: its file is as it was read, or already as wanted. */
export function isCurrent({ path, before, after }: Change): boolean {
  const now = currentBytes(path);
  return sameBytes(now, before) || sameBytes(now, after);
}

/** The one door to expected files. It lists each folder once, however many files go into it. */
export class Applier {
  private readonly folders = new Map<string, Map<string, string>>();

  /** Folders below `tidyBelow` that a deletion leaves empty are removed. */
  constructor(
    private readonly journal: Journal,
    private readonly tidyBelow?: string,
  ) {}

  /** Makes the change reversible, and only then makes it. */
  apply(given: Change, test?: string): Outcome {
    let change = given;
    try {
      const now = currentBytes(change.path);
      if (sameBytes(now, change.after)) return { result: 'already', change };
      if (!sameBytes(now, change.before)) return { result: 'edited' };
      // A deletion takes a symlink away and does not follow it.
      const { path: file, after } = change;
      const target = after ? realPath(file) : path.join(realPath(path.dirname(file)), path.basename(file));
      refuseEscape(change, target);
      if (!after) change = { ...change, traits: traitsOf(file) };

      const known = { before: this.save(now), real: target === file ? undefined : target, test };
      // Saving a large content takes long enough for an editor to come between.
      if (now && now.length > SLOW_TO_SAVE && !sameBytes(currentBytes(file), now)) return { result: 'edited' };
      this.journal.around(change, known, () => (after ? this.write(change, after, target) : this.delete(change)));
      return { result: 'applied', change };
    } catch (error) {
      // Another worker created the file first.
      if (codeOf(error) === 'EEXIST' && stat(change.path)?.isFile()) {
        return isCurrent(change) ? { result: 'already', change } : { result: 'edited' };
      }
      return { result: 'write failed', cause: messageOf(error) };
    }
  }

  close(): void {
    this.journal.close();
  }

  private save(before: Buffer | null): string | null {
    try {
      return this.journal.save(before);
    } catch (error) {
      throw new RemasterError(`the change could not be kept in the history: ${messageOf(error)}`);
    }
  }

  private write({ path: file, before, traits }: Change, bytes: Buffer, target: string): void {
    const names = this.namesIn(path.dirname(file));
    if (before === null) {
      const name = path.basename(file);
      const twin = names.get(foldName(name)) ?? name;
      if (twin !== name) throw new RemasterError(`it differs only in letter case from ${twin}`);
      if (stat(file, false)?.isDirectory()) removeEmptyTree(file);
      if (traits?.link !== undefined && restoreLink(file, traits.link, bytes)) return;
      names.set(foldName(name), name);
    }
    writeAtomically(file, [bytes], { mode: traits?.mode, onlyNew: before === null, target });
  }

  private delete({ path: file, tree }: Change): void {
    const names = this.namesIn(path.dirname(file));
    fs.unlinkSync(file);
    names.delete(foldName(path.basename(file)));
    const top = tree ?? this.tidyBelow;
    for (const folder of top === undefined ? [] : ancestorsOf(file)) {
      if (folder === top || !isWithin(top!, folder) || !quietly(() => fs.rmdirSync(folder))) break;
      this.folders.get(path.dirname(folder))?.delete(foldName(path.basename(folder)));
    }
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

function traitsOf(file: string): FileTraits {
  const stats = fs.lstatSync(file);
  return stats.isSymbolicLink() ? { link: fs.readlinkSync(file) } : { mode: stats.mode & 0o7777 };
}

function refuseEscape({ tree }: Change, target: string): void {
  if (tree !== undefined && !isWithin(realPath(tree), target)) {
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
