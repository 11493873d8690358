import path from 'node:path';
import { readFile, stat } from '../disk/read';
import { describeValue, MalformedCaseError, messageOf, RemasterError } from '../model/errors';
import { aSuffix, type Untyped } from '../model/options';
import { ancestorsOf, EXPECTED_NAME } from '../model/paths';
import { aCount, anObject, someText, validateArgument, validateOptions, type Rule } from '../model/validation';
import type { Entrance } from '../sandbox/Realm';
import type { Surroundings } from '../sandbox/Surroundings';
import { decode, NOT_TEXT, unify } from '../text/encoding';

/** One case, as discovery found it: a directory or a file. */
export interface CaseData {
  /**
   * The path from the base, with `/`.
   * @example console.log(testCase.id); // errors/unclosed.scss
   */
  readonly id: string;
  /**
   * The absolute path of the directory or file.
   * @example await runProcess('sass', [testCase.input]);
   */
  readonly input: string;
  /**
   * The path of an expected file. In a directory case: `expected<suffix>`, or `expected_<index><suffix>`. For a file
   * case: the input with `suffix` in place of its extension.
   *
   * @example
   * goldenMaster.check(compile(testCase.read()), testCase.expected({ suffix: '.css' }));
   */
  expected(options?: { suffix?: string; index?: number }): string;
  /**
   * The text of a file in a directory case. For a file case: of the input, or of the sibling that is named.
   * @example const source = testCase.read('input.scss');
   */
  read(name?: string): string;
  /**
   * The absolute path at which `read(name)` would look. Nothing need be there.
   * @example goldenMaster.check(log, testCase.path('log.txt'));
   */
  path(name?: string): string;
  /**
   * Whether there is a file or folder at `path(name)`.
   * @example const stdin = testCase.has('stdin') ? testCase.read('stdin') : '';
   */
  has(name: string): boolean;
  /**
   * The JSON objects in the files called `name`, from the base down to the case, merged key by key. The nearest wins,
   * and with no such file the result is `{}`. The default name is `options.json`.
   * @example const { minify = false } = testCase.options();
   */
  options<T extends object = Record<string, Untyped>>(name?: string): T;
  /** The id, so that `'%s'` names a test. */
  toString(): string;
}

const EXPECTED_RULES = { suffix: aSuffix, index: aCount };
const PLAIN_NAME = /^\w[\w.-]*$/;
const aName: Rule = { ...someText, test: (value) => someText.test(value) && !(value as string).includes('\0') };

export class Case implements CaseData {
  /** The input without its extension. A directory case has none. */
  readonly #stem: string | undefined;
  readonly #surroundings: Surroundings;

  constructor(
    readonly id: string,
    readonly input: string,
    stem: string | undefined,
    surroundings: Surroundings,
  ) {
    this.#stem = stem;
    this.#surroundings = surroundings;
  }

  static is(value: unknown): value is Case {
    return typeof value === 'object' && value !== null && #stem in value;
  }

  /** The directory of a directory case. */
  static folderOf(testCase: Case): string | undefined {
    return testCase.#stem === undefined ? testCase.input : undefined;
  }

  /** The name of a file case without its extension. */
  static stemOf(testCase: Case): string | undefined {
    return testCase.#stem && path.basename(testCase.#stem);
  }

  expected(options?: { suffix?: string; index?: number }): string {
    return this.#guard('expected', () => {
      validateOptions('testCase.expected', options, EXPECTED_RULES);
      const { suffix = '', index } = options ?? {};
      if (this.#stem && index !== undefined) {
        throw new RemasterError(
          `testCase.expected: ${this.id} is a file case, which has no numbered files. Pass only a suffix, or make ` +
            'it a directory case.',
        );
      }
      const file = (this.#stem ?? `${this.input}${path.sep}expected${index === undefined ? '' : `_${index}`}`) + suffix;
      // The test may read the file itself, and never check it.
      this.#surroundings.inputs.use(file, 'name');
      return file;
    });
  }

  read(name?: string): string {
    return this.#guard('read', () => {
      const file = this.#locate('testCase.read', name);
      const text = readInput(this.#surroundings, this.id, file);
      if (text === undefined) throw missingInput(this.#surroundings, this.id, file);
      if (!this.#stem) protectInput(this.#surroundings, file);
      return text;
    });
  }

  path(name?: string): string {
    return this.#guard('path', () => {
      const file = this.#locate('testCase.path', name);
      this.#surroundings.inputs.use(file, 'name');
      return file;
    });
  }

  has(name: string): boolean {
    return this.#guard('has', () => {
      const file = this.#locate('testCase.has', name ?? null);
      this.#surroundings.inputs.use(file, 'probe');
      return stat(file) !== undefined;
    });
  }

  options<T extends object>(name = 'options.json'): T {
    return this.#guard('options', () => {
      validateArgument('testCase.options', "the file's name", name, aName);
      const folders = [...ancestorsOf(this.input)].slice(0, this.id.split('/').length).reverse();
      if (!this.#stem) folders.push(this.input);
      const entries = folders.flatMap((folder) => readOptions(this.#surroundings, this, path.resolve(folder, name)));
      return this.#surroundings.realm.Object.fromEntries(entries) as T;
    });
  }

  toString(): string {
    return this.id;
  }

  #locate(where: string, name: string | undefined): string {
    if (name === undefined && this.#stem) return this.input;
    // Resolving is a good part of what a small case costs.
    if (!this.#stem && typeof name === 'string' && PLAIN_NAME.test(name)) return this.input + path.sep + name;
    validateArgument(where, "the file's name", name, aName);
    return path.resolve(this.#stem ? path.dirname(this.input) : this.input, name!);
  }

  /** Our errors reach the test as its own, and point at its call. */
  #guard<T>(method: keyof CaseData, action: () => T): T {
    const { realm } = this.#surroundings;
    try {
      return action();
    } catch (error) {
      throw realm.adopt(error, () => realm.site(Reflect.get(this, method) as Entrance));
    }
  }
}

/** The decoded text of a case's file, or `undefined` if there is none. */
export function readInput(
  { place, inputs }: Surroundings,
  id: string,
  file: string,
  optionsOf?: string,
): string | undefined {
  inputs.use(file, 'read', optionsOf);
  const bytes = readFile(file);
  if (bytes === null) return undefined;
  const text = decode(bytes);
  if (text !== undefined) return unify(text);
  throw new MalformedCaseError(`The case ${id} is malformed: ${place.show(file)} ${NOT_TEXT}. Save it as UTF-8.`);
}

function readOptions(here: Surroundings, { id, input }: Case, file: string): [string, unknown][] {
  const text = readInput(here, id, file, input);
  // Even where there is none, since the next run would take what a check wrote there for options.
  here.inputs.add(file);
  if (text === undefined) return [];
  const malformed = (problem: string, cause?: unknown): Error =>
    new MalformedCaseError(`The case ${id} is malformed: ${here.place.show(file)} ${problem}. Fix the file.`, {
      cause,
    });
  let options: unknown;
  try {
    // The sandbox's own JSON makes objects that pass `toStrictEqual` there.
    options = here.realm.global.JSON.parse(text);
  } catch (cause) {
    throw malformed(`is not valid JSON (${messageOf(cause)})`, cause);
  }
  if (!anObject.test(options)) throw malformed(`must hold an object, but has ${describeValue(options)}`);
  return Object.entries(options as object);
}

/** A file that a directory case has read is an input, and no check may write it. */
export function protectInput({ inputs }: Surroundings, file: string): void {
  if (!EXPECTED_NAME.test(path.basename(file))) inputs.add(file);
}

export function missingInput({ place }: Surroundings, id: string, file: string, cause?: unknown): MalformedCaseError {
  const message = `The case ${id} is malformed: ${place.show(file)} is missing. Add the file, or remove the case.`;
  return new MalformedCaseError(message, { cause });
}
