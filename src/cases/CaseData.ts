import path from 'node:path';
import { readFile } from '../disk/read';
import { MalformedCaseError, RemasterError } from '../model/errors';
import { aSuffix } from '../model/options';
import { EXPECTED_NAME, splitExtension } from '../model/paths';
import { aCount, someText, validateArgument, validateOptions } from '../model/validation';
import type { Surroundings } from '../sandbox/Surroundings';
import { decode, NOT_TEXT, unify } from '../text/encoding';

/** One case, as discovery found it: a directory or a file. */
export interface CaseData {
  /** The path from the base, with `/`. */
  readonly id: string;
  /** The absolute path of the directory or file. */
  readonly input: string;
  /**
   * The path of an expected file. In a directory case: `expected<suffix>`, or `expected_<index><suffix>`. For a file
   * case: the input with `suffix` in place of its extension.
   */
  expected(options?: { suffix?: string; index?: number }): string;
  /** The text of a file in a directory case. For a file case: of the input, or of the sibling that is named. */
  read(name?: string): string;
  /** The id, so that `'%s'` names a test. */
  toString(): string;
}

const EXPECTED_RULES = { suffix: aSuffix, index: aCount };

export class Case implements CaseData {
  readonly #isFolder: boolean;
  readonly #surroundings: Surroundings;

  constructor(
    readonly id: string,
    readonly input: string,
    isFolder: boolean,
    surroundings: Surroundings,
  ) {
    this.#isFolder = isFolder;
    this.#surroundings = surroundings;
  }

  static is(value: unknown): value is Case {
    return typeof value === 'object' && value !== null && #isFolder in value;
  }

  /** The directory of a directory case. */
  static folderOf(testCase: Case): string | undefined {
    return testCase.#isFolder ? testCase.input : undefined;
  }

  expected(options?: { suffix?: string; index?: number }): string {
    try {
      validateOptions('testCase.expected', options, EXPECTED_RULES);
      const { suffix = '', index } = options ?? {};
      if (!this.#isFolder && index !== undefined) {
        throw new RemasterError(
          `testCase.expected: ${this.id} is a file case, which has no numbered files. Pass only a suffix, or make ` +
            'it a directory case.',
        );
      }
      const file = this.#isFolder
        ? `${this.input}${path.sep}expected${index === undefined ? '' : `_${index}`}${suffix}`
        : splitExtension(this.input)[0] + suffix;
      // The test may read the file itself, and never check it.
      this.#surroundings.inputs.used.add(file);
      return file;
    } catch (error) {
      throw this.#adopt(error, 'expected');
    }
  }

  read(name?: string): string {
    try {
      if (name !== undefined || this.#isFolder) validateArgument('testCase.read', "the file's name", name, someText);
      const folder = this.#isFolder ? this.input : path.dirname(this.input);
      const file = name === undefined ? this.input : path.resolve(folder, name);
      const text = readInput(this.#surroundings, this.id, file);
      if (text === undefined) throw missingInput(this.#surroundings, this.id, file);
      if (this.#isFolder) protectInput(this.#surroundings, file);
      return text;
    } catch (error) {
      throw this.#adopt(error, 'read');
    }
  }

  toString(): string {
    return this.id;
  }

  #adopt(error: unknown, method: 'expected' | 'read'): unknown {
    const { realm } = this.#surroundings;
    return realm.adopt(error, () => realm.site(Reflect.get(this, method)));
  }
}

/** The decoded text of a case's file, or `undefined` if there is none. */
export function readInput({ place, inputs }: Surroundings, id: string, file: string): string | undefined {
  if (!inputs.has(file)) inputs.used.add(file);
  const bytes = readFile(file);
  if (bytes === null) return undefined;
  const text = decode(bytes);
  if (text !== undefined) return unify(text);
  throw new MalformedCaseError(`The case ${id} is malformed: ${place.show(file)} ${NOT_TEXT}. Save it as UTF-8.`);
}

/** A file that a directory case has read is an input, and no check may write it. */
export function protectInput({ inputs }: Surroundings, file: string): void {
  if (!EXPECTED_NAME.test(path.basename(file))) inputs.add(file);
}

export function missingInput({ place }: Surroundings, id: string, file: string, cause?: unknown): MalformedCaseError {
  const message = `The case ${id} is malformed: ${place.show(file)} is missing. Add the file, or remove the case.`;
  return new MalformedCaseError(message, { cause });
}
