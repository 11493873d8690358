import { sidesOf } from '../model/change';
import type { StrictCause } from '../model/mode';
import { contentOf, diffChange, LARGE, utf8Of, type Diff } from '../review/diff/diffChange';
import { firstDifference } from '../review/diff/sequences';
import { briefMessage, remasteredMessage, Repeats, strictMessage, type Shown } from '../review/messages';
import type { Result } from '../sandbox/Attempt';
import { NO_SITE, type Site } from '../sandbox/Realm';
import type { Content } from '../text/output';
import type { TestFile } from './TestFile';

/** Of large contents, `matcherResult` has this many bytes on either side of the first difference. */
const EXCERPT = 32 * 1024;

const repeats = new WeakMap<TestFile, Repeats>();

/** What a strict check throws. */
export function strictError(file: TestFile, results: Result[], site: Site, cause: StrictCause): Error {
  const shown = shownOf(results);
  return mismatchError(file, strictMessage(shown, file.view, cause), shown, site);
}

/** What fails a test once because it has remastered something. */
export function remasteredError(file: TestFile, results: Result[], site: Site): Error {
  const shown = shownOf(results);
  if (!repeats.has(file)) repeats.set(file, new Repeats());
  const isBack = shown.every(({ change }) => file.runner.leadsBack(change));
  const isExplained = shown.some(({ comparison }) => comparison?.explanation);
  // With no stack, Jest prints no code frame.
  return !isExplained && repeats.get(file)!.isRepeat(results[0]!.claim.test, shown, file.view)
    ? mismatchError(file, briefMessage(shown, file.view, isBack), shown, NO_SITE)
    : mismatchError(file, remasteredMessage(shown, file.view, isBack), shown, site);
}

function shownOf(results: Result[]): Shown[] {
  return results.flatMap(({ plan }) => {
    const { changes = [], compared } = plan ?? {};
    return changes.map((change) => {
      const comparison = (change.basis ?? change).path === compared?.path ? plan?.comparison : undefined;
      let diff: Diff | undefined;
      return { change, comparison, diff: () => (diff ??= diffChange(change, comparison?.expected)) };
    });
  });
}

/** With `matcherResult`, as Jest's own errors have it, so that an editor can open its diff view. */
function mismatchError({ realm }: TestFile, message: string, [first]: Shown[], site: Site): Error {
  const error = realm.error(message, site);
  if (!first) return error;
  const [expected, actual] = contentsOf(first).map((content) => {
    return typeof content === 'string' ? content : content.toString('hex').replace(/.{32}/g, '$&\n');
  });
  return Object.assign(error, { matcherResult: realm.object({ pass: false, message, actual, expected }) });
}

/** Jest keeps these to the end of the run, and copies them out of a worker, so they must not be large. */
function contentsOf({ change, comparison }: Shown): Content[] {
  const [before, after] = sidesOf(change);
  const exact = change.exact ?? false;
  if (Math.max(before?.length ?? 0, after?.length ?? 0) <= LARGE) {
    return [comparison?.expected ?? before, after].map((side) => contentOf(side, exact));
  }
  const texts = [before, after].map((side) => utf8Of(side, exact));
  const sides = texts.map((text, index) => text ?? [before, after][index]!);
  const offset = firstDifference(sides[0]!, sides[1]!);
  return sides.map((bytes, index) => {
    const part = bytes.subarray(Math.max(0, offset - EXCERPT), offset + EXCERPT);
    return texts[index] ? `…${part.toString()}…` : part;
  });
}
