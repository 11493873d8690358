import { RemasterError } from '../../model/errors';
import { aFunction, someText, validateArgument, validateOptions } from '../../model/validation';
import { isOutcome, type Setting } from '../mocks/MockTree';
import { parseAddress, type Address } from '../swapping/address';
import type { Target } from '../swapping/Target';
import { KEYWORDS, parseAttr } from './attr';
import { FILE_PATCH_RULES, PATCH_RULES, type FilePatchOptions, type PatchOptions } from './options';

export type Context = Record<string, unknown>;
export type Hook = (ctx: Context, caseDir: string) => unknown;

/** A file that is loaded from each case. */
export interface Fixture extends FilePatchOptions<unknown> {
  file: string;
}

/** One value for a target. It comes from a fixture, or is the same in every case. */
export interface Patch {
  target: Target;
  steps: readonly string[];
  isConstant: boolean;
  fixture?: Fixture;
  given?: Setting['given'];
}

/** What one `PatchRegistry` has been told. */
export class Declarations {
  readonly fixtures: Fixture[] = [];
  readonly patches: Patch[] = [];
  /** The keys of `ctx` that hold mocks. */
  readonly names = new Map<string, Target>();
  readonly hooks: Hook[] = [];

  constructor(private readonly targetAt: (address: Address) => Target) {}

  addFilePatch(file: string, options: FilePatchOptions<unknown> = {}): void {
    const where = 'PatchRegistry.addFilePatch';
    validateArgument(where, "the file's name", file, someText);
    validateOptions(where, options, FILE_PATCH_RULES);
    const fixture = { ...options, file };
    if (this.names.has(file) || options.name === file) throw takenKey(where, file);
    if (options.target !== undefined) {
      const steps = parseAttr(where, options.attr ?? 'returnValue');
      this.add(where, options.target, options.name, { steps, fixture });
    } else {
      const stray = (['attr', 'name'] as const).find((option) => options[option] !== undefined);
      if (stray) throw new RemasterError(`${where}: the option "${stray}" is about a mock. Add a target, or drop it.`);
    }
    this.fixtures.push(fixture);
  }

  addPatch(target: string, options: PatchOptions = {}): void {
    const where = 'PatchRegistry.addPatch';
    validateOptions(where, options, PATCH_RULES);
    const said = KEYWORDS.filter((keyword) => options[keyword] !== undefined);
    if (said.length > 1) throw new RemasterError(`${where}: ${said.join(' and ')} exclude each other. Keep one.`);
    // `resolvedValue: undefined` asks for a promise, and `value: undefined` for that constant.
    const step = said[0] ?? KEYWORDS.findLast((keyword) => keyword in options);
    const patch = step ? { steps: [step], given: { value: options[step] } } : { steps: [] };
    this.add(where, target, options.name ?? target, patch);
  }

  postLoad(hook: Hook): void {
    validateArgument('PatchRegistry.postLoad', 'the hook', hook, aFunction);
    this.hooks.push(hook);
  }

  private add(where: string, text: string, name: string | undefined, patch: Omit<Patch, 'target' | 'isConstant'>) {
    const target = this.targetAt(parseAddress(where, text));
    const [step] = patch.steps;
    const isConstant = step === 'value';
    if (this.patches.some((other) => other.target === target && other.isConstant !== isConstant)) {
      throw new RemasterError(`${where}: ${text} cannot be both a mock and a value. Keep one of the two patches.`);
    }
    if (name !== undefined) {
      const isTaken = (this.names.get(name) ?? target) !== target || this.fixtures.some(({ file }) => file === name);
      if (isTaken) throw takenKey(where, name);
      this.names.set(name, target);
    }
    target[isConstant ? 'isConstant' : 'isMocked'] = true;
    if (step !== undefined && !isConstant && !isOutcome(step)) target.properties.add(step);
    this.patches.push({ ...patch, target, isConstant });
  }
}

function takenKey(where: string, key: string): RemasterError {
  return new RemasterError(`${where}: ctx["${key}"] is taken by another patch. Give the mock another name.`);
}
