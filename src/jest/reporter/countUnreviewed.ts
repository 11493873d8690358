import path from 'node:path';
import { stampOfIndex } from '../../disk/git';
import { lazily } from '../../disk/nodeFs';
import { readFile, realPathOrSame, stampOf } from '../../disk/read';
import { quietly, writeAtomically } from '../../disk/write';
import { cachesOf } from '../../history/caches';
import { entryFolders } from '../../history/entryFolders';
import { ALL_REVIEWED_NAME, LAST_CHANGES } from '../../history/historyFormat';
import { isApplied, type Entry, type Report } from '../../model/run';
import { digest } from '../../text/digest';
import type { Channel } from '../internals/channel';

const withChanges = lazily<typeof import('./withChanges')>(() => require('./withChanges'));

/**
 * What a summary says of unreviewed files. A run that finds none leaves a note of the state that it saw, and later
 * runs do not read the history until it has a new entry, or git has touched the working tree.
 */
export function countUnreviewed(
  { project, author }: Channel,
  listed: Entry[],
): Pick<Report, 'unreviewed' | 'isAllBack'> {
  const folders = entryFolders(project);
  const cache = folders[0]?.cache ?? cachesOf(project)[0]!;
  // The first release kept no history, but did keep its last changes.
  if (folders.length === 0 && stampOf(path.join(cache, LAST_CHANGES)) === '') return {};
  const note = path.join(cache, ALL_REVIEWED_NAME);
  const state = digest([stampOfIndex(project), ...folders.map((own) => `${own.key} ${stampOf(own.path)}`)].join());
  const written = listed.filter(isApplied);
  if (written.length === 0 && readFile(note)?.toString() === state) return {};

  const unreviewed = new (withChanges().Unreviewed)(project);
  const trails = [...unreviewed.files.values()];
  if (trails.length === 0 && unreviewed.entries.every((entry) => entry.state !== 'running')) {
    quietly(() => writeAtomically(note, [state]));
  }
  const hasWaited = trails.some(([{ entry }]) => !entry.id.endsWith(`-${author.key}`));
  return {
    unreviewed: hasWaited ? trails.length : undefined,
    isAllBack: written.length > 0 && written.every((entry) => unreviewed.isBack(realPathOrSame(entry.path))),
  };
}
