import path from 'node:path';
import { ancestorsOf } from '../model/paths';

/**
 * Something on disk that a test depends on: a `file`, a `probe` for whether one is there, the names in a `folder`,
 * all of a `tree`, or the files with one `stem`, such as a case's input and outputs, or a base and its overrides.
 * A file that a case reads for the test is `given`, since the program cannot have kept that. One that is checked is `golden`.
 */
export type Use = `${'file' | 'probe' | 'folder' | 'tree' | 'stem' | 'given' | 'golden'} ${string}`;

export function pathOf(use: Use): string {
  return use.slice(use.indexOf(' ') + 1);
}

/** Whether the file's content was used. */
export function isRead(use: Use): boolean {
  return use.startsWith('file ') || use.startsWith('given ');
}

/** The uses that a change to this file affects, narrowest first. */
export function* usesOf(file: string): Generator<Use> {
  yield `file ${file}`;
  yield `given ${file}`;
  yield `probe ${file}`;
  const folder = path.dirname(file);
  for (let end = file.length; end > folder.length + 1; end = file.lastIndexOf('.', end - 1)) {
    yield `stem ${file.slice(0, end)}`;
  }
  yield `folder ${folder}`;
  yield `tree ${file}`;
  for (const above of ancestorsOf(file)) yield `tree ${above}`;
}
