import path from 'node:path';
import { GOLDEN_FOLDER } from '../../model/paths';

// An obsolete file's `lostInputs` are globs for names in its folder, or with `../` in one above. A `!` excepts a name.

/** Any file of that stem, but for those that are there now. */
export function newFilesOf(stem: string, present: string[], extensions: string[] = []): string[] {
  const endings = ['', '.+([^.])', ...extensions.map(literal)];
  return [...endings.map((ending) => literal(stem) + ending), ...present.map((name) => `!${literal(name)}`)];
}

/** Whatever is new in the folder of a case, which is `depth` folders above the file's own. */
export function anythingBut(present: string[], depth: number): string[] {
  return [`${'../'.repeat(depth)}*`, ...present.map((name) => `!${literal(name)}`)];
}

/** The test file that a file in `__golden__` is filed under. */
export function testFileOf(file: string): string[] {
  const parts = file.split(path.sep);
  const inner = parts.slice(parts.lastIndexOf(GOLDEN_FOLDER) + 1);
  return inner.length > 1 ? ['../'.repeat(inner.length) + literal(inner[0]!)] : [];
}

export function literal(name: string): string {
  return name.replace(/[!"$()*+?@[\\\]^{|}]/g, '\\$&');
}
