import path from 'node:path';
import { ignoreMatcher, inputMatcher } from '../cases/globs';
import type { DiskFiles } from '../disk/DiskFiles';
import { isSkippedFolder, realPath } from '../disk/read';
import type { Change } from '../model/change';
import { orNothing, RemasterError } from '../model/errors';
import { EXPECTED_NAME, GOLDEN_FOLDER, isSnapFile, isWithin, relativeTo } from '../model/paths';
import type { Discovery } from '../model/usage';
import type { Inputs, Place } from '../sandbox/Surroundings';
import { escapeRegExp } from '../text/strings';
import { crawledFileMatcher, testFileMatcher, type TestSelection } from './testFileMatcher';

/** Refuses the paths where an expected file would do harm. */
export class Guard {
  private isTest?: (file: string) => boolean;
  private readonly inputMatchers = new Map<Discovery, (id: string) => boolean>();

  constructor(
    private readonly place: Place,
    private readonly inputs: Inputs,
    private readonly disk: DiskFiles,
    private readonly selection: TestSelection,
  ) {}

  /** For every expected path, whether it matches or not. */
  checkPath(file: string, shown = file): void {
    if (file === this.place.testFile) this.refuse(shown, 'it is the test file itself. Give the path of another file.');
    if (this.inputs.has(file)) throw new RemasterError(this.inputRefusal(shown));
    if (isSnapFile(file)) this.refuse(shown, 'Jest deletes .snap files that it does not own. Use another suffix.');
  }

  inputRefusal(file: string): string {
    return this.refusal(file, "it is a case's input. Use another name or suffix.");
  }

  /** The slower checks, for a file that is about to change. */
  checkChange({ path: file, before, after }: Change): void {
    const real = realPath(file);
    for (const target of new Set([file, real, ...this.aliasesOf(real)])) {
      this.checkPath(target, file);
      if (this.namesOnWayTo(target).some(isRepository))
        this.refuse(file, 'it belongs to version control. Use another path.');
      this.checkAgainstJest(target, file, after);
    }
    if (before !== null) return;
    const twin = this.disk.twinOf(file);
    if (twin) {
      const problem = `it differs only in letter case from ${this.place.show(twin)}`;
      this.refuse(file, `${problem}, and macOS and Windows cannot hold both. Rename one of them.`);
    }
    if (this.inputs.discoveries.some((discovery) => this.wouldDiscover(discovery, file))) {
      this.refuse(file, 'the next run would discover it as an input. Use another suffix, or `ignore` it in discovery.');
    }
    for (const discovery of this.inputs.discoveries) this.keepLeaf(discovery, file);
  }

  checkTree(expected: string, actual: string): void {
    const real = realPath(expected);
    const refuse = (problem: string): never => this.refuseTree(expected, problem, 'give it a folder of its own');
    const foreign = [expected, real].flatMap((name) => this.namesOnWayTo(name)).find(isForeignFolder);
    if (foreign !== undefined) refuse(`it is, or lies in, ${foreign}`);
    if (isWithin(real, realPath(this.place.testFile))) refuse('it holds the test file');
    if (isWithin(real, realPath(actual))) refuse('it holds the actual directory');
    if (isWithin(realPath(actual), real)) refuse('it lies in the actual directory');
    if ([expected, real, ...this.aliasesOf(real)].some((name) => this.inputs.lieIn(name))) {
      refuse("it holds a case's input");
    }
  }

  refuseForeignTree(expected: string, foreign: string): never {
    const advice = `give it a folder of its own. If this is the right folder, add ${foreign} to \`ignore\``;
    this.refuseTree(expected, `it holds ${foreign}, which the output lacks`, advice);
  }

  private checkAgainstJest(target: string, shown: string, after: Buffer | null): void {
    this.isTest ??= testFileMatcher(this.selection);
    if (this.isTest(target))
      this.refuse(shown, `Jest would run it as a test. If it is not one, ${this.ignoreAdvice(target)}`);
    const isMalformed = after && path.basename(target) === 'package.json' && !isManifest(after);
    if (isMalformed && crawledFileMatcher(this.selection)(target)) {
      const problem = 'Jest parses every package.json that it finds, and would not start with this one.';
      this.refuse(shown, `${problem} If the output is meant to be malformed, ${this.ignoreAdvice(target)}`);
    }
  }

  /** A new subfolder would take the place of its case on the next run. */
  private keepLeaf(discovery: Discovery, file: string): void {
    const { base, ignore, leaves } = discovery;
    if (!leaves || !isWithin(base, file)) return;
    const folders = relativeTo(base, file).split('/').slice(0, -1);
    const depth = folders.findIndex((_, index) => this.inputs.has(path.join(base, ...folders.slice(0, index + 1))));
    const [id, inner] = [folders.slice(0, depth + 1).join('/'), folders.slice(depth + 1)];
    if (depth === -1 || inner.length === 0 || EXPECTED_NAME.test(inner[0]!)) return;
    if (inner.some((name) => isSkippedFolder(name) || name === GOLDEN_FOLDER)) return;
    if (!discovery.ids.includes(id) || ignoreMatcher(ignore)(folders.join('/'))) return;
    this.refuse(
      file,
      `the next run would take the folder ${inner[0]} for a case, in place of ${id}. Call the folder expected, or ` +
        'give discoverTestCases an `isCase`.',
    );
  }

  /** The project itself may lie anywhere. */
  private namesOnWayTo(file: string): string[] {
    return relativeTo(this.place.folder, file).split('/');
  }

  /** Inputs are known by the path of their base, which may lead through a symlink. */
  private aliasesOf(real: string): string[] {
    return this.inputs.discoveries.flatMap(({ base }) => {
      const realBase = realPath(base);
      if (realBase === base) return [];
      if (isWithin(real, realBase)) return base;
      return isWithin(realBase, real) ? path.join(base, path.relative(realBase, real)) : [];
    });
  }

  private wouldDiscover(discovery: Discovery, file: string): boolean {
    const { base, patterns, ignore } = discovery;
    if (!patterns || !isWithin(base, file)) return false;
    if (!this.inputMatchers.has(discovery)) this.inputMatchers.set(discovery, inputMatcher(patterns, ignore));
    const id = relativeTo(base, file);
    return !/(^|\/)(node_modules|__golden__)\//.test(id) && this.inputMatchers.get(discovery)!(id);
  }

  private ignoreAdvice(file: string): string {
    const folder = path.dirname(file);
    const holdsTests = isWithin(folder, this.place.testFile);
    const pattern =
      escapeRegExp(relativeTo(this.place.projectRoot, holdsTests ? file : folder)) + (holdsTests ? '$' : '/');
    const literal = `<rootDir>/${pattern}`.replace(/[\\']/g, '\\$&');
    return `add this to the Jest config:\n\n  modulePathIgnorePatterns: ['${literal}'],`;
  }

  private refuseTree(expected: string, problem: string, advice: string): never {
    throw new RemasterError(
      `checkTree: ${this.place.show(expected)} cannot be the expected directory: ${problem}. All that is in it gets ` +
        `replaced, so ${advice}.`,
    );
  }

  private refuse(file: string, why: string): never {
    throw new RemasterError(this.refusal(file, why));
  }

  private refusal(file: string, why: string): string {
    return `${this.place.show(file)} cannot be an expected file: ${why}`;
  }
}

/** Other programs own what is in it. */
export function isForeignFolder(name: string): boolean {
  return isRepository(name) || name === 'node_modules';
}

function isRepository(name: string): boolean {
  return /^\.(git|hg|svn|jj|sl)$/i.test(name);
}

/** As Jest reads it, so a byte-order mark is a fault too. */
function isManifest(bytes: Buffer): boolean {
  return orNothing(() => JSON.parse(bytes.toString()) !== null) ?? false;
}
