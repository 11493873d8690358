import { RemasterError } from '../model/errors';
import type { Untyped } from '../model/options';
import { aBoolean, aFunction, someText, validateArgument, validateOptions } from '../model/validation';
import type { Rule, Rules } from '../model/validation';
import { isOutcome, isThrowable, OUTCOMES, type Setting } from './mocks';
import { parseAddress, type TargetAddress } from './swapping/address';
import type { Target } from './swapping/Target';

export interface FilePatchOptions<Loaded = Untyped, Default = unknown, Name extends string = string> {
  /** `module#export` or `globalThis#name`. Without one, the file is only loaded into `ctx`. */
  target?: string;
  /** Where the value goes, as a dotted path such as `returnValue.low.sideEffect`. The default is `returnValue`. */
  attr?: string;
  /** Turns the file's text into the value. The default is `JSON.parse`. */
  loader?: (text: string) => Loaded;
  /** The value when the case has no such file. Each case gets a copy. */
  default?: Default;
  /** A falsy value, `[]` or `{}` leaves the target mocked but unconfigured. */
  skipAttrIfEmpty?: boolean;
  /** The key of the target's mock in `ctx`. */
  name?: Name;
}

/** Takes a name, and at most one of the others. */
export interface PatchOptions<Name extends string = string> {
  /** The key of the mock in `ctx`. The default is the target. */
  name?: Name;
  returnValue?: unknown;
  resolvedValue?: unknown;
  rejectedValue?: unknown;
  /** A list with an item for each call, a function to run, or an Error to throw. */
  sideEffect?: readonly unknown[] | ((...args: Untyped[]) => unknown) | Error;
  /** Replaces a constant. `ctx` then holds this value. */
  value?: unknown;
}

const anything: Rule = { expects: 'anything', test: () => true };

const FILE_PATCH_RULES: Rules = {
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
    test: (value) => Array.isArray(value) || aFunction.test(value) || isThrowable(value),
  },
  value: anything,
};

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

  constructor(private readonly targetAt: (address: TargetAddress) => Target) {}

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

const KEYWORDS = [...OUTCOMES, 'value'] as const;

function parseAttr(where: string, attr: string): string[] {
  const steps = attr.split('.');
  const problem = steps.map((step, index) => problemOf(step, index === steps.length - 1)).find(Boolean);
  if (!problem) return steps;
  throw new RemasterError(
    `${where}: the attr "${attr}" ${problem}.\nA step is the name of a property or one of ${KEYWORDS.join(', ')}, ` +
      "as in 'returnValue.low.sideEffect'.",
  );
}

function problemOf(step: string, isLast: boolean): string | undefined {
  if (step === '') return 'has an empty step';
  if (step === '__proto__' || step === 'mock') return `has the step "${step}", which a mock needs for itself`;
  if (!isLast && (step === 'sideEffect' || step === 'value')) return `goes on after "${step}", which must come last`;
  // Python's spelling or Jest's method would quietly become a property that nobody reads.
  const bare = step.replace(/^mock|_/g, '').toLowerCase();
  const meant = OUTCOMES.find((outcome) => outcome !== step && outcome.toLowerCase() === bare);
  return meant && `has the step "${step}". Write "${meant}"`;
}
