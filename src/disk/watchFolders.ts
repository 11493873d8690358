import { watch, type FSWatcher } from 'node:fs';
import path from 'node:path';
import { quietly } from '../model/errors';
import { isSkippedFolder, readFolder, stat } from './read';

// On Linux a recursive watch is Node's own work, and costs a watcher for each file, node_modules included.
const IS_RECURSIVE = process.platform === 'darwin' || process.platform === 'win32';

/** Tells of each path that changes below some folders, but for dot-folders and node_modules. */
export class FolderWatcher {
  private readonly watchers = new Map<string, FSWatcher>();

  constructor(private readonly onChange: (file: string) => void) {}

  add(folder: string): void {
    if (this.watchers.has(folder)) return;
    quietly(() => {
      const watcher = watch(folder, { recursive: IS_RECURSIVE, persistent: false }, (_, name) => {
        if (
          name &&
          !path
            .dirname(name)
            .split(path.sep)
            .some((part) => part !== '.' && isSkippedFolder(part))
        )
          this.hear(path.join(folder, name));
      });
      this.watchers.set(
        folder,
        watcher.on('error', () => this.remove(folder)),
      );
      for (const entry of IS_RECURSIVE ? [] : readFolder(folder)) {
        if (entry.isDirectory() && !isSkippedFolder(entry.name)) this.add(path.join(folder, entry.name));
      }
    });
  }

  private hear(file: string): void {
    quietly(() => {
      // A watcher stays with its folder when that is moved or deleted, so a new one of that name needs its own.
      if (!IS_RECURSIVE && this.watchers.has(file)) this.remove(file);
      if (!IS_RECURSIVE && stat(file, false)?.isDirectory() && !isSkippedFolder(path.basename(file))) this.add(file);
    });
    this.onChange(file);
  }

  private remove(top: string): void {
    for (const [folder, watcher] of this.watchers) {
      if (folder !== top && !folder.startsWith(top + path.sep)) continue;
      watcher.close();
      this.watchers.delete(folder);
    }
  }
}
