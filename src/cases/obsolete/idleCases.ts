import path from 'node:path';
import { readFile } from '../../disk/read';
import { pathOfId, splitExtension } from '../../model/paths';
import type { Discovery } from '../../model/usage';
import { escapeRegExp } from '../../text/escapeRegExp';

/**
 * A file case that got to no check, since it was skipped or filtered out or failed early, has not shown which files it
 * uses. This gives a test for those that it might: ones named after it, and ones that it or an unread partial names.
 */
export function idleCaseMatcher({ base, others }: Discovery, idle: string[]): (file: string) => boolean {
  if (idle.length === 0) return () => false;
  const stems = new Set(idle.map((id) => splitExtension(pathOfId(base, id))[0]));
  const extensions = new Set(idle.map((id) => path.extname(id)));
  const sources = [...idle, ...others.filter((id) => extensions.has(path.extname(id)))].map((id) => pathOfId(base, id));
  const texts = sources.map((source) => ({ source, text: readFile(source)?.toString() ?? '' }));

  return (file) => {
    if ([...file.matchAll(/[^\p{L}\p{N}]/gu)].some(({ index }) => stems.has(file.slice(0, index)))) return true;
    const word = new RegExp(`(?<![\\w-])${escapeRegExp(splitExtension(path.basename(file))[0])}(?![\\w-])`);
    return texts.some(({ source, text }) => source !== file && word.test(text));
  };
}
