import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf, RemasterError } from '../model/errors';
import type { PathLike } from '../model/options';
import { ancestorsOf, GOLDEN_FOLDER, relativeTo } from '../model/paths';
import type { Discovery, Use } from '../model/usage';
import { aPath, validateArgument } from '../model/validation';
import type { Realm } from './Realm';

/** What discovery and the helpers need. They also work under another environment. */
export interface Surroundings {
  realm: Realm;
  place: Place;
  inputs: Inputs;
}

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

/** The files that a test file reads its cases from, which no check may write, and all others that it has used. */
export class Inputs {
  readonly discoveries: Discovery[] = [];
  readonly used = new Map<string, Use[]>();
  /** Gives the name of the test that the calling code belongs to. */
  testOfCaller?: () => string | undefined;
  private readonly paths = new Set<string>();
  private holders?: Set<string>;

  use(path: string, kind: Use['kind'], optionsOf?: string): void {
    const use = { path, kind, test: this.testOfCaller?.(), optionsOf };
    const earlier = this.used.get(path);
    const last = earlier?.findLast((own) => own.kind === kind);
    if (!earlier) this.used.set(path, [use]);
    else if (!last || last.test !== use.test || last.optionsOf !== optionsOf) earlier.push(use);
  }

  uses(): Use[] {
    return [...this.used.values()].flat();
  }

  /** Whether a test has read the file, and not merely asked for its path. */
  wasRead(file: string): boolean {
    return this.paths.has(file) || (this.used.get(file)?.some(({ kind }) => kind === 'read') ?? false);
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
