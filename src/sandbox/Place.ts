import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf, RemasterError } from '../model/errors';
import type { PathLike } from '../model/options';
import { GOLDEN_FOLDER, relativeTo } from '../model/paths';
import { aPath, validateArgument } from '../model/validation';

/** Where a test file stands, which gives its relative paths their meaning. */
export class Place {
  readonly folder: string;
  /** For the files that are named after its tests. */
  readonly goldenFolder: string;

  constructor(
    readonly testFile: string,
    /** What messages and reports start their paths from. */
    readonly root: string,
    /** The root of the test's own Jest project, where there are several. */
    readonly projectRoot: string,
  ) {
    this.folder = path.dirname(testFile);
    this.goldenFolder = path.join(this.folder, GOLDEN_FOLDER, path.basename(testFile));
  }

  resolve(where: string, name: string, given: PathLike): string {
    validateArgument(where, name, given, aPath);
    if (typeof given === 'string' && isResolved(given)) return given;
    const text = String(given);
    if (typeof given === 'string' && !text.startsWith('file:')) return path.resolve(this.folder, text);
    try {
      return path.resolve(fileURLToPath(text));
    } catch (error) {
      throw new RemasterError(`${where}: ${name} must be ${aPath.expects}, but got ${text} (${messageOf(error)}).`);
    }
  }

  show(file: string): string {
    return relativeTo(this.root, file);
  }
}

/** Most paths come from a case, and resolving one again would only make a slow copy. */
function isResolved(file: string): boolean {
  return path.sep === '/' && file.startsWith('/') && !/\/(\.|\/|$)/.test(file);
}
