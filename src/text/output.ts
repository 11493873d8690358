import { stripVTControlCharacters } from 'node:util';
import { describeValue, messageOf, RemasterError } from '../model/errors';
import { andThen, orElse, type Eventually } from '../model/eventually';
import { MAX_FILE_BYTES, tooLarge } from '../model/limits';
import type { CheckOptions, MaybeAsync, MaybeAsyncNormalizer } from '../model/options';
import { toList } from '../model/validation';
import { digest, digestOfParts } from './digest';
import { decode, fileParts, NOT_TEXT, textIn, tidy, toFileBytes } from './encoding';

export type Content = string | Buffer;

export interface Comparison {
  /** `same` as it stands, the same once `normalized`, or only `accepted` by `equals`. */
  match: 'same' | 'normalized' | 'accepted' | false;
  /** The file as it was compared. */
  expected: Content;
  /** Why the file could not be compared. It ends "The file…". */
  problem?: string;
  /** Lines that say more than the diff can: what `equals` threw, or what the changed rows of a table share. */
  explanation?: string;
}

type OutputOptions = MaybeAsync<Pick<CheckOptions, 'normalizer' | 'equals' | 'exact'>>;

/** What the program gave, normalized and ready to be held against files. */
export class Output {
  static readonly EMPTY = new Output('', false);

  /** A file that was compared, and is byte for byte what a new one would be. Bytes are quicker to hash than text. */
  private sameFile?: Buffer;

  private constructor(
    readonly content: Content,
    readonly exact: boolean,
    private readonly options: OutputOptions = {},
  ) {}

  static of(given: Content, options: OutputOptions): Eventually<Output> {
    refuseHuge(given);
    const normalizers = toList(options.normalizer);
    const text = typeof given === 'string' ? given : normalizers.length > 0 ? textIn(given) : undefined;
    // The test may reuse its buffer while `equals` is awaited.
    if (text === undefined) return new Output(options.equals ? Buffer.from(given) : given, true, options);
    const exact = options.exact === true;
    if (normalizers.length === 0) return new Output(tidy(text, exact).toWellFormed(), exact, options);
    return andThen(normalize(tidy(text, exact), normalizers, exact), (content) => {
      refuseHuge(content);
      return new Output(content, exact, options);
    });
  }

  /** The output that a file stands for. It has no normalizer and no `equals`, so it answers at once. */
  static ofFile(bytes: Buffer, exact: boolean): Output {
    const text = exact ? undefined : decode(bytes);
    return text === undefined ? new Output(bytes, true) : new Output(tidy(text, false), false);
  }

  get isEmpty(): boolean {
    return this.content.length === 0;
  }

  /** Text takes the form of the file that it replaces. */
  toBytes(replaced: Buffer | null = null): Buffer {
    // Bytes are copied too: the test may reuse its buffer before the change is applied.
    return this.exact ? Buffer.from(this.content) : toFileBytes(this.content as string, replaced);
  }

  /** Of a new file with this output. */
  digest(): string {
    if (this.sameFile) return digest(this.sameFile);
    return this.exact ? digest(this.content) : digestOfParts(fileParts(this.content as string));
  }

  compare(file: Buffer): Eventually<Comparison> {
    const { equals } = this.options;
    if (!equals) return this.compareStrictly(file);
    return andThen(this.compareStrictly(file), (comparison) => {
      if (comparison.match || comparison.problem) return comparison;
      const asked = orElse<{ verdict: unknown } | { error: unknown }>(
        () => andThen(equals(this.content, comparison.expected), (verdict) => ({ verdict })),
        (error) => ({ error }),
      );
      return andThen(asked, (answer): Eventually<Comparison> => {
        if ('verdict' in answer) return { ...comparison, match: asVerdict(answer.verdict) && 'accepted' };
        // The file is to blame only if `equals` can cope with the output. Otherwise a broken output would be stored.
        return andThen(equals(this.content, this.content), (verdict) => {
          if (!asVerdict(verdict)) throw answer.error;
          return { ...comparison, explanation: `equals threw: ${stripVTControlCharacters(messageOf(answer.error))}` };
        });
      });
    });
  }

  /** Whether the file matches without the help of `equals`. */
  isWrittenIn(file: Buffer): Eventually<boolean> {
    return andThen(this.compareStrictly(file), ({ match }) => match !== false);
  }

  private compareStrictly(file: Buffer): Eventually<Comparison> {
    const { content, exact, options } = this;
    if (typeof content !== 'string') return { match: content.equals(file) && 'same', expected: file };
    const decoded = decode(file);
    if (decoded === undefined) return { match: false, expected: file, problem: NOT_TEXT };
    const text = tidy(decoded, exact);
    if (text === content) {
      // Only a final newline has gone, so the file has no byte-order mark and no CRLF.
      if (text !== '' && decoded.length === text.length + 1 && decoded.endsWith('\n')) this.sameFile = file;
      return { match: 'same', expected: content };
    }
    return orElse<Comparison>(
      () =>
        andThen(normalize(text, toList(options.normalizer), exact), (expected) => {
          return { match: expected === content && 'normalized', expected };
        }),
      (error) => ({ match: false, expected: text, problem: `made the normalizer throw: ${messageOf(error)}` }),
    );
  }
}

function normalize(text: string, normalizers: readonly MaybeAsyncNormalizer[], exact: boolean): Eventually<string> {
  const [first] = normalizers;
  if (!first || text === '') return text.toWellFormed();
  return andThen<unknown, string>(first(text), (result) => {
    if (typeof result === 'string') return normalize(tidy(result, exact), normalizers.slice(1), exact);
    throw new RemasterError(`A normalizer must return a string, but returned ${describeValue(result)}.`);
  });
}

function asVerdict(returned: unknown): boolean {
  if (typeof returned === 'boolean') return returned;
  throw new RemasterError(`equals must return true or false, but returned ${describeValue(returned)}.`);
}

function refuseHuge(content: Content): void {
  // A UTF-16 unit takes three bytes at most, so most texts need no counting.
  if (content.length * 3 <= MAX_FILE_BYTES) return;
  const size = Buffer.byteLength(content);
  if (size > MAX_FILE_BYTES) throw tooLarge('The output', size);
}
