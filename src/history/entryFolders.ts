import path from 'node:path';
import { readFolder } from '../disk/read';
import { quietly } from '../disk/write';
import { byCodeUnit } from '../model/paths';
import { cachesOf } from './caches';
import { ENTRY_NAME, JOURNAL_NAME } from './historyFormat';

export interface EntryFolder {
  cache: string;
  path: string;
  place: number;
  key: string;
}

export interface JournalFile {
  path: string;
  at: number;
  unit: string;
  /** Unknown while it is open. */
  size: number | undefined;
}

/** Who writes an entry: a command, or any process of one Jest run. */
export interface Author {
  key: string;
  /** An entry of that key from before this time belongs to an earlier run. */
  since: number;
  by: string;
  pid: number;
}

/** The folders of a project's history, newest first. The order goes by a count, since clocks get set back. */
export function entryFolders(project: string): EntryFolder[] {
  const folders: EntryFolder[] = [];
  for (const cache of cachesOf(project)) {
    quietly(() => {
      for (const { name } of readFolder(path.join(cache, 'history'))) {
        const [, place, key] = ENTRY_NAME.exec(name) ?? [];
        if (key) folders.push({ cache, path: path.join(cache, 'history', name), place: Number(place), key });
      }
    });
  }
  return folders.sort((a, b) => b.place - a.place || byCodeUnit(a.key, b.key));
}

/** Oldest first. */
export function journalsIn(folder: string): JournalFile[] {
  const journals = readFolder(folder).flatMap(({ name }) => {
    const [, at, unit, size] = JOURNAL_NAME.exec(name) ?? [];
    return unit ? { path: path.join(folder, name), at: Number(at), unit, size: size ? Number(size) : undefined } : [];
  });
  return journals.sort((a, b) => a.at - b.at);
}

/** The folder that this author has begun, if any. */
export function folderOf({ key, since }: Author, folders: EntryFolder[]): EntryFolder | undefined {
  const newest = folders.find((folder) => folder.key === key);
  const isEarlier = newest && since > 0 && (journalsIn(newest.path)[0]?.at ?? since) < since;
  return isEarlier ? undefined : newest;
}
