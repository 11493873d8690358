import type { CaseData } from '../cases/CaseData';
import type { TestFile } from '../checks/TestFile';
import type { PathLike } from '../model/options';
import { aFunction, validateArgument } from '../model/validation';
import type { Attempt } from '../sandbox/Attempt';
import { isPlain } from '../sandbox/overlay';
import type { Site } from '../sandbox/Realm';
import { Declarations, type Context, type Fixture, type Patch } from './Declarations';
import { CaseFolder, loadFixtures } from './fixtures';
import { CaseMock, MockTree, type MockTools, type Setting } from './mocks';
import { suspectMistakes } from './notices';
import type { ModuleSystem } from './swapping/ModuleSystem';
import { Swapper } from './swapping/Swapper';
import type { Target } from './swapping/Target';

/** Carries out the `mock` calls of one test file: loads the fixtures, builds the mocks, and has them swapped in. */
export class CaseRunner {
  readonly swapper: Swapper;
  /** An `afterEach` or `afterAll` is running, which may close a client that a case has left behind. */
  isTearingDown = false;
  private readonly tools: MockTools;

  constructor(
    private readonly file: TestFile,
    modules: ModuleSystem,
  ) {
    this.swapper = new Swapper(file, modules);
    this.tools = { realm: file.realm, makeMock: (name) => modules.makeMock(name) };
  }

  newDeclarations(): Declarations {
    return new Declarations((address) => this.swapper.declare(address));
  }

  mock(declared: Declarations, testCase: CaseData | PathLike, callback: (ctx: object) => unknown, site: Site): unknown {
    const folder = new CaseFolder(this.file, testCase);
    validateArgument('PatchRegistry.mock', 'the callback', callback, aFunction);
    const ctx = this.file.realm.object<Context>({});
    const valueOf = loadFixtures(declared, folder, ctx);

    const settings = new Map<Patch, Setting>();
    for (const patch of declared.patches) settings.set(patch, settingOf(patch, folder, valueOf));
    const attempt = this.file.runner.attemptOfCaller();
    const mocks = this.buildMocks(settings, attempt);

    if (attempt) {
      const fed = [...settings].flatMap(([{ target, fixture }, { given }]) => {
        if (!fixture || !given || !folder.found.has(fixture.file)) return [];
        return { file: fixture.file, target: target.address.text, usage: mocks.get(target)!.usage };
      });
      suspectMistakes({ here: this.file, attempt, declared, folder, fed });
    }
    return this.swapper.run(mocks, site, () => {
      for (const [name, target] of declared.names) ctx[name] = mocks.get(target)?.value;
      return callback(ctx);
    });
  }

  private buildMocks(settings: Map<Patch, Setting>, attempt: Attempt | undefined): Map<Target, CaseMock> {
    const trees = new Map<Target, { tree: MockTree; isConstant: boolean }>();
    for (const [{ target, isConstant }, setting] of settings) {
      // A constant that is left unconfigured stays what it is.
      if (isConstant && !setting.given) continue;
      if (!trees.has(target)) trees.set(target, { tree: new MockTree(target.address.text), isConstant });
      trees.get(target)!.tree.add(setting);
    }
    const mayUseEndedCase = (): boolean => this.isTearingDown || this.file.runner.attemptOfCaller() === attempt;
    const mocks = new Map<Target, CaseMock>();
    for (const [target, { tree, isConstant }] of trees) {
      const timeline = { runningMock: () => target.runningMock(), mayUseEndedCase };
      mocks.set(target, new CaseMock(tree, isConstant, this.tools, timeline));
    }
    return mocks;
  }
}

function settingOf({ steps, fixture, given }: Patch, folder: CaseFolder, valueOf: (of: Fixture) => unknown): Setting {
  if (!fixture) return { steps, given, source: 'addPatch' };
  const value = valueOf(fixture);
  const isSkipped = fixture.skipAttrIfEmpty && isEmpty(value);
  return { steps, given: isSkipped ? undefined : { value }, source: folder.show(fixture.file) };
}

function isEmpty(value: unknown): boolean {
  return !value || ((Array.isArray(value) || isPlain(value)) && Object.keys(value).length === 0);
}
