import path from 'node:path';
import { globs } from '../cases/lazyGlobs';
import type { DiskFiles } from '../disk/DiskFiles';
import { lazily } from '../disk/nodeFs';
import { realPath } from '../disk/read';
import type { Change } from '../model/change';
import { RemasterError } from '../model/errors';
import { isSnapFile, isWithin, relativeTo } from '../model/paths';
import type { Discovery } from '../model/usage';
import type { Inputs } from '../sandbox/Inputs';
import type { Place } from '../sandbox/Place';
import { escapeRegExp } from '../text/escapeRegExp';
import type { TestSelection } from './testFileMatcher';

const testFiles = lazily<typeof import('./testFileMatcher')>(() => require('./testFileMatcher'));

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
    if (this.inputs.has(file)) this.refuse(shown, "it is a case's input. Use another name or suffix.");
    if (isSnapFile(file)) this.refuse(shown, 'Jest deletes .snap files that it does not own. Use another suffix.');
  }

  /** The dearer checks, for a file that is about to change. */
  checkChange({ path: file, before }: Change): void {
    const real = realPath(file);
    for (const target of new Set([file, real, ...this.aliasesOf(real)])) {
      this.checkPath(target, file);
      this.isTest ??= testFiles().testFileMatcher(this.selection);
      if (this.isTest(target)) this.refuse(file, `Jest would run it as a test. ${this.ignoreAdvice(target)}`);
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
  }

  checkTree(expected: string, actual: string): void {
    const real = realPath(expected);
    const refuse = (problem: string): never => {
      throw new RemasterError(
        `checkTree: ${this.place.show(expected)} cannot be the expected directory: ${problem}. All that is in it ` +
          'gets replaced, so give it a folder of its own.',
      );
    };
    if (isWithin(real, realPath(this.place.testFile))) refuse('it holds the test file');
    if (isWithin(real, realPath(actual))) refuse('it holds the actual directory');
    if (isWithin(realPath(actual), real)) refuse('it lies in the actual directory');
    if ([expected, real, ...this.aliasesOf(real)].some((name) => this.inputs.lieIn(name))) {
      refuse("it holds a case's input");
    }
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
    if (!this.inputMatchers.has(discovery)) this.inputMatchers.set(discovery, globs().inputMatcher(patterns, ignore));
    const id = relativeTo(base, file);
    return !/(^|\/)(node_modules|__golden__)\//.test(id) && this.inputMatchers.get(discovery)!(id);
  }

  private ignoreAdvice(file: string): string {
    const folder = path.dirname(file);
    const holdsTests = isWithin(folder, this.place.testFile);
    const pattern =
      escapeRegExp(relativeTo(this.place.projectRoot, holdsTests ? file : folder)) + (holdsTests ? '$' : '/');
    const literal = `<rootDir>/${pattern}`.replace(/[\\']/g, '\\$&');
    return `If it is not one, add this to the Jest config:\n\n  modulePathIgnorePatterns: ['${literal}'],`;
  }

  private refuse(file: string, why: string): never {
    throw new RemasterError(`${this.place.show(file)} cannot be an expected file: ${why}`);
  }
}
