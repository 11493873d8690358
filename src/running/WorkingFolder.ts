import { isUtf8 } from 'node:buffer';
import path from 'node:path';
import { fs, withRealFs } from '../disk/nodeFs';
import { readFolder, realPath, stampOf, stat, walk } from '../disk/read';
import { messageOf, quietly, RemasterError } from '../model/errors';
import { isWithin } from '../model/paths';
import type { Place } from '../sandbox/Surroundings';
import { pathScrubber } from '../text/pathScrubber';
import { WHERE } from './options';

const SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** Where one process runs, and beside it the folder of what it made. */
export class WorkingFolder {
  /** Always of one name, since some programs use the name of their folder. */
  readonly cwd: string;
  private readonly top: string;
  /** For each file of the copy, where it came from. */
  private readonly sources = new Map<string, string>();
  /** For each symlink of the copy, what it said. */
  private readonly links = new Map<string, string>();

  constructor(scratch: string) {
    this.top = fs.mkdtempSync(scratch + path.sep);
    this.cwd = path.join(this.top, 'cwd');
    fs.mkdirSync(this.cwd);
  }

  fill(source: string, place: Place): void {
    try {
      this.copy(realPath(source), this.cwd, [realPath(source)]);
    } catch (error) {
      throw new RemasterError(`${WHERE} could not copy ${place.show(source)}: ${messageOf(error)}`);
    }
  }

  /** A stream as the test gets it. */
  textOf(bytes: Buffer): string {
    const label = '<cwd>';
    // The scrubber knows the other spellings. Unlike a project's path, this one can be a part of no other.
    return pathScrubber([{ path: this.cwd, label }])(decodeLosslessly(bytes)).replaceAll(this.cwd, label);
  }

  /** Makes the folder of the files that are new, or that have other bytes than they started with. */
  gatherOutputs(): string {
    const outputs = path.join(this.top, 'outputs');
    fs.mkdirSync(outputs);
    const links: [file: string, target: string][] = [];
    for (const { id, path: file, entry } of walk(this.cwd, () => true)) {
      const link = entry.isSymbolicLink() ? fs.readlinkSync(file) : undefined;
      if (link === undefined ? !entry.isFile() || this.isAsCopied(file) : link === this.links.get(file)) continue;
      const target = path.join(outputs, id);
      fs.mkdirSync(path.dirname(target), { recursive: true });
      if (link === undefined) fs.copyFileSync(file, target);
      else {
        fs.symlinkSync(link, target);
        links.push([file, target]);
      }
    }
    // A link to a file that the process left alone has to lead back to the working folder.
    for (const [file, target] of links.filter(([file, target]) => stampOf(file) && !stampOf(target))) {
      fs.unlinkSync(target);
      fs.symlinkSync(realPath(file), target);
    }
    return outputs;
  }

  remove(): void {
    removeFolder(this.top);
  }

  /** `open` holds the real path of each folder that is being copied, the outermost first. */
  private copy(from: string, to: string, open: string[]): void {
    if (isWithin(from, this.top)) throw new Error(`${from} holds the temp folder. Give a folder of just the inputs.`);
    for (const entry of readFolder(from)) {
      const [source, target] = [path.join(from, entry.name), path.join(to, entry.name)];
      const real = entry.isSymbolicLink() ? realPath(source) : source;
      // No link may lead out of the copy, or the process could write to the user's own files.
      if (entry.isSymbolicLink() && isWithin(open[0]!, real)) {
        this.links.set(target, path.relative(to, path.join(this.cwd, path.relative(open[0]!, real))) || '.');
        fs.symlinkSync(this.links.get(target)!, target, stat(real)?.isDirectory() ? 'dir' : 'file');
        continue;
      }
      const kind = entry.isSymbolicLink() ? stat(real) : entry;
      if (kind?.isFile()) {
        fs.copyFileSync(real, target);
        this.sources.set(target, real);
      } else if (kind?.isDirectory() && !open.some((folder) => isWithin(real, folder))) {
        fs.mkdirSync(target);
        this.copy(real, target, [...open, real]);
      } else {
        const problem = !kind ? 'leads nowhere' : kind.isDirectory() ? 'leads in a circle' : 'is a special file';
        throw new Error(`${source} ${problem}. Remove it.`);
      }
    }
  }

  private isAsCopied(file: string): boolean {
    const source = this.sources.get(file);
    if (source === undefined || stat(source)?.size !== stat(file)?.size) return false;
    // `readFileSync` calls the rest of `fs` through the module.
    return withRealFs(() => fs.readFileSync(source).equals(fs.readFileSync(file)));
  }
}

/** Leaves what cannot be removed to the system: a temp folder is no reason to fail a test. */
export function removeFolder(folder: string): void {
  const remove = (): void => withRealFs(() => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  try {
    remove();
  } catch {
    quietly(() => {
      for (const found of walk(folder, () => true)) if (found.entry.isDirectory()) fs.chmodSync(found.path, 0o700);
      remove();
    });
  }
}

/** A byte that is not UTF-8 reads `\xe9`. As U+FFFD, two different outputs would match. */
function decodeLosslessly(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  const escaped = bytes.toString('latin1').replace(SEQUENCE, (sequence) => {
    const raw = Buffer.from(sequence, 'latin1');
    return isUtf8(raw) ? sequence : raw.toString('hex').replace(/../g, '\\x$&');
  });
  return Buffer.from(escaped, 'latin1').toString();
}
