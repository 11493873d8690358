import { sidesOf } from '../model/change';
import type { StrictCause } from '../model/mode';
import { contentOf } from '../review/contentOf';
import { remasteredMessage, strictMessage, type Shown } from '../review/failures';
import type { Result } from '../sandbox/Attempt';
import type { Site } from '../sandbox/Realm';
import type { TestFile } from './TestFile';

/** What a strict check throws. */
export function strictError(file: TestFile, results: Result[], site: Site, cause: StrictCause): Error {
  const shown = shownOf(results);
  return mismatchError(file, strictMessage(shown, file.view, cause), shown, site);
}

/** What fails a test once because it has remastered something. */
export function remasteredError(file: TestFile, results: Result[], site: Site): Error {
  const shown = shownOf(results);
  return mismatchError(file, remasteredMessage(shown, file.view), shown, site);
}

function shownOf(results: Result[]): Shown[] {
  return results.flatMap(({ plan }) => {
    const { changes = [], comparison, compared } = plan ?? {};
    return changes.map((change) => {
      const isCompared = (change.basis ?? change).path === compared?.path;
      return { change, comparison: isCompared ? comparison : undefined };
    });
  });
}

/** With `matcherResult`, as Jest's own errors have it, so that an editor can open its diff view. */
function mismatchError({ realm }: TestFile, message: string, [first]: Shown[], site: Site): Error {
  const error = realm.error(message, site);
  if (!first) return error;
  const [before, after] = sidesOf(first.change);
  const [expected, actual] = [first.comparison?.expected ?? before, after].map((side) => {
    const content = contentOf(side, first.change.exact ?? false);
    if (typeof content !== 'string') return content.toString('hex').replace(/.{32}/g, '$&\n');
    return first.change.exact ? content : content.slice(0, -1);
  });
  return Object.assign(error, { matcherResult: realm.object({ pass: false, message, actual, expected }) });
}
