// The slices of a file write nothing by themselves. Each leaves its results, and the last to end settles them all, so
// conflicts and shared overrides come out as they would for the whole file.
import type { TestFile } from '../../checks/TestFile';
import { fs } from '../../disk/nodeFs';
import { readFile, stat } from '../../disk/read';
import { quietly, RemasterError } from '../../model/errors';
import type { Correction } from '../../model/run';
import { mergeUsage } from '../../model/usage';
import { Attempt, type DifferingResult, type Result } from '../../sandbox/Attempt';
import { NO_SITE } from '../../sandbox/Realm';
import type { Observations } from '../../scheduling/dependencies';
import { visibleLines } from '../../text/strings';
import type { TestResults } from '../environment/finishTestFile';
import { leaveValue, takeValue } from '../mailbox';

interface Slice {
  results: TestResults;
  observations: Observations;
  /** A digest of the tests that it declared. */
  identity: string;
  /** The files that its checks may not write. */
  inputs: string[];
}

export interface Joined {
  results: TestResults;
  observations: Observations[];
}

/** An attempt without what cannot leave its process: errors and call sites. */
interface PortableAttempt {
  position: number;
  name: string;
  failedForAnotherReason: boolean;
  failsOnce: boolean;
  passed: Result[];
  standing: (Omit<DifferingResult, 'site' | 'thrown'> & { isThrown: boolean })[];
}

type Portable = Omit<Slice, 'results'> & { results: Omit<TestResults, 'ended'>; attempts: PortableAttempt[] };

/** `undefined` while another slice has yet to end. `positions` are those of Jest's tests in the order of declaration. */
export function joinSlices(
  { prefix, index, count }: { prefix: string; index: number; count: number },
  own: Slice,
  positions: Map<object, number>,
  file: TestFile,
): Joined | undefined {
  if (count === 1) return { results: own.results, observations: [own.observations] };
  const { ended, ...results } = own.results;
  const attempts = ended.map((attempt) => pack(attempt, positions.get(attempt.test)!));
  const portable: Portable = { ...own, results, attempts };
  leaveValue(`${prefix}.${index}`, portable);
  const files = Array.from({ length: count }, (_, slice) => `${prefix}.${slice}`);
  if (!files.every((own) => stat(own)) || !takeTurn(`${prefix}.last`, index)) return undefined;

  const slices = files.map((own, slice) => (slice === index ? portable : takeValue<Portable>(own)));
  if (slices.some(({ identity }) => identity !== own.identity)) {
    throw new RemasterError(
      'The slices of this file declared different tests, so some may not have run. Nothing was written.\n\n' +
        'Give each test the same name on every load, or remove @remaster-parallel.',
    );
  }
  const unpacked = slices.map((slice) => (slice === portable ? [] : slice.attempts.map(unpack)));
  for (const [at, slice] of slices.entries()) {
    const inputs = new Set(slices.flatMap((other) => (other === slice ? [] : other.inputs)));
    for (const attempt of at === index ? ended : unpacked[at]!.map((own) => own.attempt))
      spareInputs(attempt, inputs, file);
  }
  const foreign = unpacked.flat();
  const all = [...ended.map((attempt) => ({ attempt, position: positions.get(attempt.test)! })), ...foreign];
  const ordered = all.sort((a, b) => a.position - b.position).map(({ attempt }) => attempt);
  const order = new Map(ordered.map(({ name }, position) => [name as string | undefined, position]));
  const parts = slices.map((slice) => slice.results);
  return {
    observations: slices.map((slice) => slice.observations),
    results: {
      ended: ordered,
      unfinished: parts.flatMap((part) => part.unfinished),
      focused: parts.some((part) => part.focused),
      notices: parts.flatMap((part) => part.notices).sort((a, b) => order.get(a.test)! - order.get(b.test)!),
      usage: mergeUsage(parts.map((part) => part.usage)),
      ranWhole: parts.every((part) => part.ranWhole),
      hasStrayError: parts.some((part) => part.hasStrayError),
      corrections: () => foreign.flatMap(({ correction }) => correction()),
    },
  };
}

/** A slice knows only the inputs that its own tests have read. */
function spareInputs(attempt: Attempt, inputs: Set<string>, { guard, realm }: TestFile): void {
  for (const result of attempt.standing()) {
    const input = result.plan?.changes.find((change) => inputs.has(change.path));
    if (!input) continue;
    attempt.differing.splice(attempt.differing.indexOf(result), 1);
    attempt.withdrawFailOnce();
    attempt.test.errors.push(realm.error(visibleLines(guard.inputRefusal(input.path)), result.site));
  }
}

/** Two slices can end at once. The one that has won keeps its turn if its worker dies and it runs again. */
function takeTurn(file: string, index: number): boolean {
  return (
    quietly(() => fs.writeFileSync(file, String(index), { flag: 'wx' })) || readFile(file)?.toString() === String(index)
  );
}

function pack(attempt: Attempt, position: number): PortableAttempt {
  return {
    position,
    name: attempt.name,
    failedForAnotherReason: attempt.failedForAnotherReason(),
    failsOnce: attempt.failOnce !== undefined,
    passed: attempt.passed,
    standing: attempt
      .standing()
      .map((result) => ({ ...result, site: undefined, thrown: undefined, isThrown: Boolean(result.thrown) })),
  };
}

function unpack({ position, name, failedForAnotherReason, failsOnce, passed, standing }: PortableAttempt) {
  // These stand for errors that Jest has reported already.
  const [other, thrown, failOnce] = [0, 1, 2].map(() => ({ ...NO_SITE })) as [Error, Error, Error];
  const hasThrown = standing.some(({ isThrown }) => isThrown);
  const reported: unknown[] = [failedForAnotherReason && other, hasThrown && thrown, failsOnce && failOnce].filter(
    Boolean,
  );
  const attempt = new Attempt({ errors: [...reported], failing: false }, name);
  Object.assign(attempt, { hasEnded: true, failOnce: failsOnce ? failOnce : undefined });
  for (const result of passed) attempt.passed.push(result);
  for (const result of standing)
    attempt.differing.push({ ...result, site: NO_SITE, thrown: result.isThrown ? thrown : undefined });

  const correction = (): Correction[] => {
    const { errors } = attempt.test;
    const added = errors.filter((error) => !reported.includes(error)).map((error) => (error as Error).message);
    const keepsErrors = errors.length > added.length;
    return added.length > 0 || errors.length < reported.length ? [{ test: name, added, keepsErrors }] : [];
  };
  return { position, attempt, correction };
}
