import type { Plan } from '../compare/planCheck';
import { RemasterError } from '../model/errors';
import { andThen, mapInTurn, orElse, type Eventually } from '../model/eventually';
import { MAX_COMBINATIONS } from '../model/limits';
import { CHECK_RULES, type CheckOptions, type Equals, type PathLike, type Untyped } from '../model/options';
import { aFunction, anObject, validateArgument, type Rule } from '../model/validation';
import type { Result } from '../sandbox/Attempt';
import { describeChangedRows, printInputs, printRow } from '../text/combinationRows';
import { tidy } from '../text/encoding';
import type { Hidden } from '../text/hiddenContent';
import { isError, partsOf, printInline, printThrown } from '../text/printers';
import { isContent, withPrinter, withSerializer } from '../text/serialize';
import { parseVolatilePaths, verifyMatchers, type VolatilePaths } from '../text/stabilize';
import type { Call } from './Call';
import { check, noteHidden } from './check';

/**
 * For each input of a function, the values to try.
 * @example const values: CombinationValues<Order> = { qty: [1, 10], country: ['DE', 'US'] };
 */
export type CombinationValues<Inputs> = { readonly [Name in keyof Inputs]: readonly Inputs[Name][] };

type Combination = [name: string, value: unknown][];

const WHERE = 'goldenMaster.checkCombinations';

const someLists: Rule = {
  expects: 'an object with a list for each input, such as { qty: [1, 10] }',
  test: (value) => anObject.test(value) && Object.keys(value as object).length > 0,
};
const aList: Rule = {
  expects: 'a list of one value or more',
  test: (value) => Array.isArray(value) && value.length > 0,
};

export function checkCombinations(
  call: Call,
  defaults: CheckOptions,
  fn: (inputs: Untyped) => unknown,
  values: Record<string, unknown[]>,
  expectedPath: PathLike,
  own?: CheckOptions,
): Eventually<Result[]> {
  validateArgument(WHERE, 'the first argument', fn, aFunction);
  const combinations = combinationsOf(values);
  // These three are about each result, and the other options about the file.
  const { serializer, redact, unordered, ...options } = call.useOptions(WHERE, CHECK_RULES, defaults, own);
  const runner = new RowRunner(call, fn, parseVolatilePaths({ redact, unordered }), serializer);
  const printAll = (): Eventually<string> =>
    andThen(
      mapInTurn(combinations, (combination) => runner.run(combination)),
      (rows) => `${rows.join('\n')}\n`,
    );

  return andThen(check(call, options, printAll, expectedPath, undefined, WHERE), (results) => {
    const { claim, plan } = results[0]!;
    if (!plan) return results;
    noteHidden(call, claim.path, runner.hidden);
    return andThen(explain(plan, options.equals), () => results);
  });
}

/** Adds to a mismatch what the changed rows share. */
function explain({ differs, comparison, home }: Plan, equals: Equals | undefined): Eventually<void> {
  if (!differs || !home || typeof comparison?.expected !== 'string') return;
  const { expected, explanation: thrown } = comparison;
  // Drift that `equals` accepts would hide the rows that matter. One that throws has said its piece, and is slow.
  const accepts = (line: string, oldLine: string): Eventually<boolean> =>
    orElse(
      () => !!equals && thrown === undefined && equals(line, oldLine),
      () => false,
    );
  return andThen(describeChangedRows(tidy(expected, false), tidy(home.bytes.toString(), false), accepts), (lines) => {
    if (lines.length > 0) comparison.explanation = lines.concat(thrown ?? []).join('\n');
  });
}

/** The last name changes fastest. */
function combinationsOf(values: Record<string, unknown[]>): Combination[] {
  validateArgument(WHERE, 'the values', values, someLists);
  const lists = Object.entries(values);
  for (const [name, list] of lists) validateArgument(WHERE, `the values of "${name}"`, list, aList);
  const count = lists.reduce((product, [, { length }]) => product * length, 1);
  if (count > MAX_COMBINATIONS) {
    const [found, limit] = [count, MAX_COMBINATIONS].map((number) => number.toLocaleString('en'));
    throw new RemasterError(
      `${WHERE}: the values make ${found} combinations (${lists.map(([, { length }]) => length).join(' × ')}), and ` +
        `the limit is ${limit}. Drop some values, or split them over several checks.`,
    );
  }
  return lists.reduce<Combination[]>(
    (starts, [name, list]) =>
      starts.flatMap((start) => Array.from(list, (value): Combination => [...start, [name, value]])),
    [[]],
  );
}

/** Calls the function for one combination after another, and prints a row for each. */
class RowRunner {
  /** What the first row that hides something hides. It is looked for at once, since the next call may change it. */
  hidden: Hidden[] = [];

  constructor(
    private readonly call: Call,
    private readonly fn: (inputs: object) => unknown,
    private readonly paths: VolatilePaths,
    private readonly serializer: CheckOptions['serializer'],
  ) {}

  run(combination: Combination): Eventually<string> {
    const { call, fn } = this;
    // After a timeout, the remaining calls would run in the middle of other tests.
    if (call.attempt.hasEnded) throw new RemasterError(`${WHERE}: its test has ended.`);
    // Before the call, which may change them.
    const inputs = printInputs(combination);
    const outcome = orElse<{ value: unknown } | { thrown: unknown }>(
      () => andThen(fn(call.file.realm.object(Object.fromEntries(combination))), (value) => ({ value })),
      (thrown) => ({ thrown }),
    );
    return andThen(outcome, (given) => {
      if ('thrown' in given && this.isFaultOfTest(given.thrown)) throw given.thrown;
      try {
        return printRow(inputs, 'thrown' in given ? this.printThrown(given.thrown) : this.printValue(given.value));
      } catch (error) {
        if (error instanceof RemasterError) error.message += `\n\nIn the row for ${inputs}`;
        throw error;
      }
    });
  }

  /** A failed `expect` or a missing input is not the behaviour of the code under test, and must not be stored. */
  private isFaultOfTest(thrown: unknown): boolean {
    return thrown instanceof this.call.file.realm.MalformedTestCase || (isError(thrown) && 'matcherResult' in thrown);
  }

  private printValue(value: unknown): string {
    const { paths, serializer } = this;
    if (!isContent(value)) verifyMatchers(value, paths, false);
    const { content, findHidden } = serializer
      ? withSerializer(value, paths, serializer)
      : withPrinter(value, paths, printInline);
    if (this.hidden.length === 0 && findHidden) this.hidden = findHidden();
    return serializer ? escapeBackslashes(content) : content;
  }

  private printThrown(thrown: unknown): string {
    if (!isError(thrown)) return `throws ${withPrinter(thrown, this.paths, printInline).content}`;
    const { content } = withSerializer(partsOf(thrown), this.paths, (parts) => printThrown(parts, printInline));
    return `throws ${escapeBackslashes(content)}`;
  }
}

/** For text that is not in quotes. A row has `\n` for a line break, which must differ from those two characters. */
function escapeBackslashes(text: string): string {
  return text.replaceAll('\\', '\\\\');
}
