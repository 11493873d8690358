import { ancestorsOf } from '../model/paths';
import type { Discovery } from '../model/usage';

/**
 * How a test used a path.
 * - `read`: it read the file or loaded it as a module, or tried to.
 * - `input`: a case read the file for it.
 * - `probe`: it asked whether something is there.
 * - `list`: it listed the folder.
 * - `tree`: it used all that is below the folder, as a copy does.
 * - `name`: a case gave it the path, which may be of a file or a folder.
 * - `unseen`: it started a process or a thread, which may read anything. The path is empty.
 */
export type UseKind = 'read' | 'input' | 'probe' | 'list' | 'tree' | 'name' | 'unseen';
export type UseListener = (absolutePath: string, kind: UseKind) => void;

/** The files that a test file reads its cases from, which no check may write, and the others that it has a use for. */
export class Inputs {
  readonly discoveries: Discovery[] = [];
  /** In use without being checked, so not obsolete, and for each whether it was read. */
  readonly used = new Map<string, boolean>();
  /** Folders in which everything is in use. */
  readonly usedTrees = new Set<string>();
  hasUnseenReads = false;
  beforeDiscovery?: () => void;
  private readonly listeners: UseListener[] = [];
  private readonly paths = new Set<string>();
  private holders?: Set<string>;

  /** The listener is called at once, from within the call that uses the path. */
  onUse(listener: UseListener): void {
    this.listeners.push(listener);
  }

  use(path: string, kind: UseKind): void {
    if (kind === 'tree') this.usedTrees.add(path);
    else if (kind === 'unseen') this.hasUnseenReads = true;
    else if (kind !== 'list' && !this.paths.has(path)) {
      const isRead = kind === 'read' || kind === 'input';
      if (isRead || !this.used.has(path)) this.used.set(path, isRead);
    }
    for (const listener of this.listeners) listener(path, kind);
  }

  /** Whether a test has read the file, and not merely asked for its path. */
  wasRead(file: string): boolean {
    return this.used.get(file) || this.paths.has(file);
  }

  add(input: string): void {
    this.paths.add(input);
    if (this.holders) this.addHolders(this.holders, input);
  }

  all(): string[] {
    return [...this.paths];
  }

  has(file: string): boolean {
    return this.paths.has(file);
  }

  /** Whether the folder is an input or has one below it. */
  lieIn(folder: string): boolean {
    if (!this.holders) {
      this.holders = new Set();
      for (const input of this.paths) this.addHolders(this.holders, input);
    }
    return this.paths.has(folder) || this.holders.has(folder);
  }

  private addHolders(holders: Set<string>, input: string): void {
    for (const folder of ancestorsOf(input)) {
      if (holders.has(folder)) break;
      holders.add(folder);
    }
  }
}
