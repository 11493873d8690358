import { describeValue, messageOf, RemasterError } from '../model/errors';
import { MAX_FILE_BYTES, tooLarge } from '../model/limits';
import type { CheckOptions } from '../model/options';
import { toList } from '../model/validation';
import { digest } from './digest';
import { decode, NOT_TEXT, tidy, toFileText } from './encoding';

export type Content = string | Buffer;

export interface Comparison {
  /** `same` as it stands, the same once `normalized`, or only `accepted` by `equals`. */
  match: 'same' | 'normalized' | 'accepted' | false;
  /** The file as it was compared. */
  expected: Content;
  /** Why the file could not be compared. It ends "The file…". */
  problem?: string;
}

/** What the program gave, normalized and ready to be held against files. */
export class Output {
  readonly content: Content;
  readonly exact: boolean;

  constructor(
    given: Content,
    private readonly options: Pick<CheckOptions, 'normalizer' | 'equals' | 'exact'>,
  ) {
    const isText = typeof given === 'string' || toList(options.normalizer).length > 0;
    this.exact = !isText || options.exact === true;
    refuseHuge(given);
    this.content = isText ? this.normalize(tidy(asText(given), this.exact)).toWellFormed() : given;
    if (this.content !== given) refuseHuge(this.content);
  }

  /** The output that a file stands for. */
  static ofFile(bytes: Buffer, exact: boolean): Output {
    return new Output(exact ? bytes : (decode(bytes) ?? bytes), { exact });
  }

  get isEmpty(): boolean {
    return this.content.length === 0;
  }

  toBytes(): Buffer {
    // Bytes are copied too: the test may reuse its buffer before the change is applied.
    return Buffer.from(this.fileContent());
  }

  digest(): string {
    return digest(this.fileContent());
  }

  compare(file: Buffer): Comparison {
    const comparison = this.compareStrictly(file);
    if (comparison.match || comparison.problem) return comparison;
    return { ...comparison, match: this.accepts(comparison.expected) };
  }

  /** Whether the file matches without the help of `equals`. */
  isWrittenIn(file: Buffer): boolean {
    return this.compareStrictly(file).match !== false;
  }

  private compareStrictly(file: Buffer): Comparison {
    if (typeof this.content !== 'string') return { match: this.content.equals(file) && 'same', expected: file };
    const decoded = decode(file);
    if (decoded === undefined) return { match: false, expected: file, problem: NOT_TEXT };
    const text = tidy(decoded, this.exact);
    if (text === this.content) return { match: 'same', expected: text };
    let expected: string;
    try {
      expected = this.normalize(text).toWellFormed();
    } catch (error) {
      return { match: false, expected: text, problem: `made the normalizer throw: ${messageOf(error)}` };
    }
    return { match: expected === this.content && 'normalized', expected };
  }

  private fileContent(): Content {
    return typeof this.content === 'string' ? toFileText(this.content, this.exact) : this.content;
  }

  private normalize(text: string): string {
    for (const normalizer of toList(this.options.normalizer)) {
      if (text === '') break;
      const result: unknown = normalizer(text);
      if (typeof result !== 'string') {
        throw new RemasterError(`A normalizer must return a string, but returned ${describeValue(result)}.`);
      }
      text = tidy(result, this.exact);
    }
    return text;
  }

  private accepts(expected: Content): 'accepted' | false {
    if (!this.options.equals) return false;
    const verdict: unknown = this.options.equals(this.content, expected);
    // A promise is truthy, and would accept anything.
    if (typeof verdict !== 'boolean') {
      throw new RemasterError(`equals must return true or false, but returned ${describeValue(verdict)}.`);
    }
    return verdict && 'accepted';
  }
}

function asText(content: Content): string {
  const text = typeof content === 'string' ? content : decode(content);
  if (text !== undefined) return text;
  throw new RemasterError(`The output ${NOT_TEXT}, so it cannot be normalized. Decode it, or drop the normalizer.`);
}

function refuseHuge(content: Content): void {
  // A UTF-16 unit takes three bytes at most, so most texts need no counting.
  if (content.length * 3 <= MAX_FILE_BYTES) return;
  const size = Buffer.byteLength(content);
  if (size > MAX_FILE_BYTES) throw tooLarge('The output', size);
}
