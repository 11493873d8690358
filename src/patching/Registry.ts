import type { CaseData } from '../cases/CaseData';
import { RemasterError } from '../model/errors';
import type { PathLike } from '../model/options';
import { aBoolean, aFunction, someText, validateArgument, validateOptions } from '../model/validation';
import type { Rule, Rules } from '../model/validation';
import { isThenable, type Site } from '../sandbox/Realm';
import { parseAddress } from './address';
import { KEYWORDS, parseAttr } from './attr';
import { Blueprint, isError, type Setting } from './Blueprint';
import { CaseFolder } from './CaseFolder';
import { Patch } from './Patch';
import type { Patching } from './Patching';
import type { FilePatchOptions, PatchOptions } from './PatchRegistry';
import { isPlain } from './standIn';
import type { Target } from './Target';

type Context = Record<string, unknown>;
type Hook = (ctx: Context, caseDir: string) => unknown;

interface FileEntry extends FilePatchOptions<unknown> {
  file: string;
}

/** One declared use of a target. Its value comes from a file, or is the same in every case. */
interface Use {
  target: Target;
  steps: readonly string[];
  entry?: FileEntry;
  given?: Setting['given'];
}

const anything: Rule = { expects: 'anything', test: () => true };

const FILE_RULES: Rules = {
  target: someText,
  attr: someText,
  loader: aFunction,
  default: anything,
  skipAttrIfEmpty: aBoolean,
  name: someText,
};

const PATCH_RULES: Rules = {
  name: someText,
  returnValue: anything,
  resolvedValue: anything,
  rejectedValue: anything,
  sideEffect: {
    expects: 'a list, a function or an Error',
    test: (value) => Array.isArray(value) || aFunction.test(value) || isError(value),
  },
  value: anything,
};

/** What a `PatchRegistry` has been told, and how that becomes the patches of a case. */
export class Registry {
  private readonly entries: FileEntry[] = [];
  private readonly uses: Use[] = [];
  private readonly names = new Map<string, Target>();
  private readonly hooks: Hook[] = [];

  constructor(private readonly patching: Patching) {}

  addFilePatch(file: string, options: FilePatchOptions<unknown> = {}): void {
    const where = 'PatchRegistry.addFilePatch';
    validateArgument(where, "the file's name", file, someText);
    validateOptions(where, options, FILE_RULES);
    const entry = { ...options, file };
    if (this.names.has(file) || options.name === file) throw takenKey(where, file);
    if (options.target !== undefined) {
      this.use(where, options.target, options.name, { steps: parseAttr(where, options.attr ?? 'returnValue'), entry });
    } else {
      const stray = (['attr', 'name'] as const).find((option) => options[option] !== undefined);
      if (stray) throw new RemasterError(`${where}: the option "${stray}" is about a mock. Add a target, or drop it.`);
    }
    this.entries.push(entry);
  }

  addPatch(target: string, options: PatchOptions = {}): void {
    const where = 'PatchRegistry.addPatch';
    validateOptions(where, options, PATCH_RULES);
    const said = KEYWORDS.filter((keyword) => options[keyword] !== undefined);
    if (said.length > 1) throw new RemasterError(`${where}: ${said.join(' and ')} exclude each other. Keep one.`);
    // `resolvedValue: undefined` asks for a promise, and `value: undefined` for that constant.
    const step = said[0] ?? KEYWORDS.findLast((keyword) => keyword in options);
    const use = step ? { steps: [step], given: { value: options[step] } } : { steps: [] };
    this.use(where, target, options.name ?? target, use);
  }

  postLoad(hook: Hook): void {
    validateArgument('PatchRegistry.postLoad', 'the hook', hook, aFunction);
    this.hooks.push(hook);
  }

  mock(testCase: CaseData | PathLike, callback: (ctx: object) => unknown, site: Site): unknown {
    const { patching } = this;
    const folder = new CaseFolder(patching.file, testCase);
    validateArgument('PatchRegistry.mock', 'the callback', callback, aFunction);

    const ctx = patching.realm.object<Context>({});
    const loaded = new Map(this.entries.map((entry) => [entry, folder.load(entry.file, entry.loader, entry.default)]));
    for (const [{ file }, value] of loaded) ctx[file] = value;
    const asLoaded = { ...ctx };
    for (const hook of this.hooks) runHook(hook, ctx, folder.path);
    // One file may be loaded in two ways, and `ctx` has room for only the later.
    const valueOf = (entry: FileEntry): unknown =>
      Object.is(ctx[entry.file], asLoaded[entry.file]) ? loaded.get(entry) : ctx[entry.file];

    const patches = this.patchesOf(({ steps, entry, given }) => {
      if (!entry) return { steps, given, source: 'addPatch' };
      const value = valueOf(entry);
      const isSkipped = entry.skipAttrIfEmpty && isEmpty(value);
      return { steps, given: isSkipped ? undefined : { value }, source: folder.show(entry.file) };
    });
    return patching.run(patches, site, () => {
      for (const [name, target] of this.names) ctx[name] = patches.get(target)?.value;
      return callback(ctx);
    });
  }

  private use(where: string, text: string, name: string | undefined, use: Omit<Use, 'target'>): void {
    const target = this.patching.declare(parseAddress(where, text));
    const isConstant = replacesConstant(use);
    if (this.uses.some((other) => other.target === target && replacesConstant(other) !== isConstant)) {
      throw new RemasterError(`${where}: ${text} cannot be both a mock and a value. Keep one of the two patches.`);
    }
    if (name !== undefined) {
      const isTaken = (this.names.get(name) ?? target) !== target || this.entries.some(({ file }) => file === name);
      if (isTaken) throw takenKey(where, name);
      this.names.set(name, target);
    }
    target[isConstant ? 'isConstant' : 'isMocked'] = true;
    this.uses.push({ ...use, target });
  }

  private patchesOf(settingOf: (use: Use) => Setting): Map<Target, Patch> {
    const blueprints = new Map<Target, { blueprint: Blueprint; isConstant: boolean }>();
    for (const use of this.uses) {
      const { target } = use;
      const [setting, isConstant] = [settingOf(use), replacesConstant(use)];
      // A constant that is left unconfigured stays what it is.
      if (isConstant && !setting.given) continue;
      const planned = blueprints.get(target) ?? { blueprint: new Blueprint(target.address.text), isConstant };
      planned.blueprint.add(setting);
      blueprints.set(target, planned);
    }
    const patches = new Map<Target, Patch>();
    for (const [target, { blueprint, isConstant }] of blueprints) {
      patches.set(target, new Patch(blueprint, isConstant, this.patching, () => target.currentPatch()));
    }
    return patches;
  }
}

function replacesConstant({ steps }: Pick<Use, 'steps'>): boolean {
  return steps[0] === 'value';
}

function takenKey(where: string, key: string): RemasterError {
  return new RemasterError(`${where}: ctx["${key}"] is taken by another patch. Give the mock another name.`);
}

function runHook(hook: Hook, ctx: Context, caseDir: string): void {
  const added = hook(ctx, caseDir);
  if (isThenable(added)) {
    throw new RemasterError(
      'PatchRegistry.postLoad: the hook returned a promise, but patching does not wait. Make the hook synchronous, ' +
        'and do async work in the callback.',
    );
  }
  // `(ctx) => (ctx.user = {…})` returns what it has assigned, and means no more than that.
  if (isPlain(added) && !Object.values(ctx).includes(added)) Object.assign(ctx, added);
}

function isEmpty(value: unknown): boolean {
  return !value || ((Array.isArray(value) || isPlain(value)) && Object.keys(value).length === 0);
}
